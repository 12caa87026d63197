#include "core/measures/separator/piece.hpp"

#include <algorithm>
#include <utility>

#include "core/measures/bounds/solution.hpp"

namespace roadspan {

double horizon(double farthest_mark) {
  return 2 * farthest_mark * (1 + rounding_slack);
}

std::optional<Piece> top_piece(SearchPair& searches, std::span<const Position> ends,
                               const ArcOrder& rotation) {
  const Graph& graph = searches.graph();
  Search& search = searches[0];
  search.start(ends.front());
  const double radius = horizon(farthest_of(search, ends).distance);
  search.extend(radius);

  // A search may leave the ends' component by a one-way road.
  const auto is_in_component = [&](VertexId vertex) {
    return searches.component()[vertex] == searches.component()[ends.front().vertex];
  };
  PagedArray<VertexId> own_id(graph.vertex_count(), no_vertex);
  for (const VertexId vertex : search.distances().reached()) {
    own_id.at(vertex) = search.distances()[vertex] <= radius && is_in_component(vertex) ? 0 : no_vertex;
  }
  for (const Position& end : ends) {
    own_id.at(end.vertex) = own_id.at(end.arc == no_arc ? end.vertex : graph.arcs[end.arc].head) = 0;
  }
  const std::vector<VertexId> near = own_id.written();
  Piece piece;
  auto end = ends.begin();
  for (const VertexId vertex : near) {
    for (; end != ends.end() && *end <= Position{vertex}; ++end) {
      piece.original.push_back(*end);
    }
    piece.marked.resize(piece.original.size(), 1);
    if (piece.original.empty() || piece.original.back() != Position{vertex}) {
      piece.original.push_back({vertex});
      piece.marked.push_back(0);
    }
    own_id.at(vertex) = static_cast<VertexId>(piece.original.size() - 1);
  }

  std::vector<Edge> edges;
  std::vector<ArcId> arc_of_half_edge;
  VertexId next = 0;  // The ends inside a vertex's edges come just before it.
  for (const VertexId vertex : near) {
    for (ArcId id = graph.first_arc[vertex]; id < graph.first_arc[vertex + 1]; ++id) {
      const Arc& arc = graph.arcs[id];
      if (!graph.two_way && arc.weight != graph.arcs[arc.twin].weight && is_in_component(arc.head)) {
        return std::nullopt;
      }
      const bool is_kept = id < arc.twin && own_id[arc.head] != no_vertex && arc.weight != closed;
      VertexId from = own_id[vertex];
      for (double share = 0; is_kept && from != no_vertex;) {
        const bool is_last = piece.original[next].arc != id;
        const double stop = is_last ? 1 : piece.original[next].share;
        const double weight = (stop - std::exchange(share, stop)) * arc.weight;
        edges.push_back({from, is_last ? own_id[arc.head] : next, weight, weight});
        arc_of_half_edge.insert(arc_of_half_edge.end(), {id, arc.twin});
        from = is_last ? no_vertex : next++;
      }
    }
    ++next;
  }
  const auto as_in_graph = [&](VertexId, std::span<HalfEdge> around) {
    std::ranges::sort(around, std::cref(rotation), [&](HalfEdge half) { return arc_of_half_edge[half]; });
  };
  piece.graph = make_graph(next, edges, as_in_graph).graph;
  if (ends.size() == piece.marked.size()) {
    return piece;
  }
  // Otherwise each vertex of a long unmarked road could become a portal.
  MinorEditor editor(piece.graph);
  editor.tidy(piece.marked);
  return piece_from_minor(editor.finish(piece.marked), piece, piece.marked);
}

Piece piece_from_minor(Minor minor, const Piece& parent, const Flags& marked) {
  Piece piece{std::move(minor.graph), {}, {}, parent.stretch, parent.depth};
  piece.marked.reserve(minor.source.size());
  piece.original.reserve(minor.source.size());
  for (const VertexId vertex : minor.source) {
    piece.marked.push_back(marked[vertex]);
    piece.original.push_back(parent.original[vertex]);
  }
  return piece;
}

}  // namespace roadspan
