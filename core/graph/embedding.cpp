#include "core/graph/embedding.hpp"

#include "core/graph/components.hpp"

namespace roadspan {

bool is_plane(const Graph& graph) {
  DisjointSets sets(graph.vertex_count());
  std::size_t parts = graph.vertex_count();
  std::size_t faces = 0;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    faces += graph.degree(vertex) == 0 ? 1 : 0;
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      parts -= sets.join(vertex, graph.arcs[arc].head) ? 1 : 0;
    }
  }
  for_each_face(graph, [&](const std::vector<ArcId>&) { ++faces; });
  // V - E + F is at most 2 in each part, so the sum tells whether all reach it.
  return graph.vertex_count() + faces == graph.arcs.size() / 2 + 2 * parts;
}

}  // namespace roadspan
