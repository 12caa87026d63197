#include "core/graph/graph.hpp"

#include <algorithm>

#include "core/graph/link_arcs.hpp"

namespace roadspan {

BuiltGraph make_graph(VertexId vertex_count, std::span<const Edge> edges, const Rotation& rotation) {
  const auto tail_of = [&](std::size_t half) {
    return half % 2 == 0 ? edges[half / 2].from : edges[half / 2].to;
  };
  BuiltGraph built = link_arcs(vertex_count, edges.size(), tail_of, rotation);
  for_indices(built.graph.arcs.size(), [&](std::size_t arc) {
    const HalfEdge half = built.half_edge_of_arc[arc];
    built.graph.arcs[arc].weight = half % 2 == 0 ? edges[half / 2].forward : edges[half / 2].backward;
  });
  built.graph.two_way =
      std::all_of(edges.begin(), edges.end(), [](const Edge& edge) { return edge.forward == edge.backward; });
  return built;
}

std::vector<ArcId> edges_in(const Graph& graph) {
  std::vector<ArcId> edges(graph.arcs.size() / 2 + 1);
  std::size_t count = 0;
  for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
    edges[count] = arc;
    count += arc < graph.arcs[arc].twin ? 1 : 0;
  }
  edges.pop_back();
  return edges;
}

std::vector<VertexId> flagged(const Flags& flags) {
  std::vector<VertexId> indices;
  for (VertexId index = 0; index < flags.size(); ++index) {
    if (flags[index]) {
      indices.push_back(index);
    }
  }
  return indices;
}

}  // namespace roadspan
