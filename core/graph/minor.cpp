#include "core/graph/minor.hpp"

#include <algorithm>
#include <utility>

namespace roadspan {

MinorEditor::MinorEditor(const Graph& graph)
    : arcs_(graph.arcs),
      links_(graph.arcs.size()),
      any_arc_(graph.first_arc.begin(), graph.first_arc.end() - 1),
      degree_(graph.vertex_count()),
      edge_count_(graph.arcs.size() / 2) {
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    degree_[vertex] = graph.degree(vertex);
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      const ArcId next = graph.next_around(vertex, arc);
      links_[arc].next = next;
      links_[next].previous = arc;
    }
  }
}

void MinorEditor::unlink(VertexId vertex, ArcId arc) {
  const Link link = links_[arc];
  links_[link.previous].next = link.next;
  links_[link.next].previous = link.previous;
  links_[arc].next = no_arc;
  any_arc_[vertex] = link.next;
  --degree_[vertex];
}

void MinorEditor::delete_edge(ArcId arc) {
  if (links_[arc].next != no_arc) {
    unlink(tail(arc), arc);
    unlink(arcs_[arc].head, arcs_[arc].twin);
    --edge_count_;
  }
}

void MinorEditor::contract(ArcId arc) {
  const auto [keeper, twin, moved] = arcs_[arc];
  const VertexId absorbed = tail(arc);
  for (ArcId other = links_[arc].next; other != arc; other = links_[other].next) {
    Arc& inward = arcs_[arcs_[other].twin];
    inward.head = keeper;
    inward.weight += moved;
    arcs_[other].weight = inward.weight;
  }
  // Swapping successors joins the two rings into one, in which the edge is a loop.
  std::swap(links_[arc].next, links_[twin].next);
  links_[links_[arc].next].previous = arc;
  links_[links_[twin].next].previous = twin;
  arcs_[twin].head = keeper;
  degree_[keeper] += std::exchange(degree_[absorbed], 0);
  delete_edge(arc);
}

void MinorEditor::collect_arcs(VertexId vertex, std::vector<ArcId>& arcs) const {
  ArcId arc = any_arc_[vertex];
  for (ArcId count = 0; count < degree_[vertex]; ++count, arc = links_[arc].next) {
    arcs.push_back(arc);
  }
}

std::size_t MinorEditor::drop_parallel_edges() {
  const std::size_t before = edge_count_;
  std::vector<ArcId> lightest_to(degree_.size(), no_arc);
  std::vector<ArcId> around;
  for (VertexId vertex = 0; vertex < degree_.size(); ++vertex) {
    around.clear();
    collect_arcs(vertex, around);
    for (ArcId arc : around) {
      const VertexId head = arcs_[arc].head;
      ArcId& lightest = lightest_to[head];
      if (head == vertex) {
        delete_edge(arc);
      } else if (lightest == no_arc) {
        lightest = arc;
      } else {
        if (arcs_[arc].weight < arcs_[lightest].weight) {
          std::swap(arc, lightest);
        }
        delete_edge(arc);
      }
    }
    for (const ArcId arc : around) {
      lightest_to[arcs_[arc].head] = no_arc;
    }
  }
  return before - edge_count_;
}

void MinorEditor::drop_thin_vertices(const Flags& pinned) {
  for (VertexId start = 0; start < degree_.size(); ++start) {
    VertexId vertex = start;
    while (!pinned[vertex] && (degree_[vertex] == 1 || degree_[vertex] == 2)) {
      const ArcId arc = any_arc_[vertex];
      const VertexId neighbour = arcs_[arc].head;
      if (neighbour == vertex) {
        delete_edge(arc);
      } else {
        contract(arc);
      }
      vertex = neighbour;
    }
  }
}

void MinorEditor::tidy(const Flags& pinned) {
  // Each step makes work for the other. Going on only while the graph shrinks by a share keeps this linear.
  do {
    drop_thin_vertices(pinned);
  } while (drop_parallel_edges() > edge_count_ / 32);
  drop_thin_vertices(pinned);
}

Minor MinorEditor::finish(const Flags& pinned) const {
  Minor minor;
  std::vector<VertexId> new_vertex(degree_.size(), no_vertex);
  std::vector<ArcId> kept;
  kept.reserve(2 * edge_count_);
  for (VertexId vertex = 0; vertex < degree_.size(); ++vertex) {
    if (pinned[vertex] || degree_[vertex] > 0) {
      new_vertex[vertex] = static_cast<VertexId>(minor.source.size());
      minor.source.push_back(vertex);
      collect_arcs(vertex, kept);
      minor.graph.first_arc.push_back(static_cast<ArcId>(kept.size()));
    }
  }
  std::vector<ArcId> new_arc(arcs_.size());
  for (ArcId index = 0; index < kept.size(); ++index) {
    new_arc[kept[index]] = index;
  }
  minor.graph.arcs.reserve(kept.size());
  for (const ArcId arc : kept) {
    minor.graph.arcs.push_back({new_vertex[arcs_[arc].head], new_arc[arcs_[arc].twin], arcs_[arc].weight});
  }
  return minor;
}

}  // namespace roadspan
