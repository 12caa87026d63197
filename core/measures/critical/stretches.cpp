#include "core/measures/critical/stretches.hpp"

#include <numeric>

namespace roadspan {
namespace {

/// `ways` has the number of those at each vertex.
std::vector<VertexId> roots_of_spurs(const Graph& graph, const std::function<bool(ArcId)>& is_spur,
                                     std::span<const ArcId> ways) {
  std::vector<VertexId> root(graph.vertex_count());
  std::iota(root.begin(), root.end(), 0);
  std::vector<VertexId> open;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    for (open.assign(ways[vertex] > 0 && ways[vertex] < graph.degree(vertex) ? 1 : 0, vertex);
         !open.empty();) {
      const VertexId tail = open.back();
      open.pop_back();
      for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
        if (const VertexId head = graph.arcs[arc].head; is_spur(arc) && root[head] != vertex) {
          root[head] = vertex;
          open.push_back(head);
        }
      }
    }
  }
  return root;
}

}  // namespace

Stretches::Stretches(const Graph& graph, const std::function<bool(ArcId)>& is_spur)
    : of_arc_(graph.arcs.size(), no_stretch), around_(graph.vertex_count(), no_stretch) {
  std::vector<ArcId> ways(graph.vertex_count(), 0);
  bool has_spurs = false;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      ways[vertex] += is_spur(arc) ? 0 : 1;
    }
    has_spurs = has_spurs || ways[vertex] < graph.degree(vertex);
  }
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    for (ArcId first = graph.first_arc[vertex]; ways[vertex] != 2 && first < graph.first_arc[vertex + 1];
         ++first) {
      if (of_arc_[first] != no_stretch || is_spur(first)) {
        continue;
      }
      for (ArcId arc = first; arc != no_arc;) {
        const auto [head, twin, weight] = graph.arcs[arc];
        of_arc_[arc] = of_arc_[twin] = count();
        arcs_.push_back(arc);
        around_[head] = ways[head] == 2 ? count() : no_stretch;
        arc = ways[head] == 2 ? graph.next_around(head, twin) : no_arc;
        while (arc != no_arc && has_spurs && is_spur(arc)) {
          arc = graph.next_around(head, arc);
        }
      }
      first_.push_back(static_cast<std::uint32_t>(arcs_.size()));
    }
  }
  if (has_spurs) {
    root_ = roots_of_spurs(graph, is_spur, ways);
  }
}

const Graph& TrialGraph::without(StretchId stretch) {
  for (const ArcId arc : closed_) {
    const ArcId twin = open_.arcs[arc].twin;
    graph_.arcs[arc] = open_.arcs[arc];
    graph_.arcs[twin] = open_.arcs[twin];
  }
  closed_ = stretches_.arcs_of(stretch);
  for (const ArcId arc : closed_) {
    graph_.arcs[arc].weight = graph_.arcs[open_.arcs[arc].twin].weight = closed;
  }
  return graph_;
}

}  // namespace roadspan
