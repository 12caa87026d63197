#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/graph/components.hpp"
#include "core/measures/diameter.hpp"
#include "roadspan/core.hpp"

namespace roadspan {
namespace {

void require(bool condition, const char* message) {
  if (!condition) {
    throw std::invalid_argument(message);
  }
}

Certificate certify(VertexId vertex_count, std::span<const Edge> edges, std::span<const VertexId> ends,
                    const SolveOptions& options) {
  require(vertex_count > 0, "the graph has no vertex");
  require(edges.size() < no_arc / 2, "the graph has too many edges");
  require(options.epsilon >= 0 && std::isfinite(options.epsilon), "epsilon must be a number, at least 0");
  for (const Edge& edge : edges) {
    require(edge.from < vertex_count && edge.to < vertex_count, "an edge names a vertex that does not exist");
    require(edge.forward >= 0 && edge.backward >= 0, "an edge's cost is negative or not a number");
  }
  Flags is_end(vertex_count, ends.empty() ? 1 : 0);
  for (const VertexId end : ends) {
    require(end < vertex_count, "an end is not a vertex of the graph");
    is_end[end] = 1;
  }
  const std::vector<VertexId> distinct_ends = flagged(is_end);
  const Graph graph = make_graph(vertex_count, edges).graph;
  const std::vector<ComponentId> component = strong_components(graph).of_vertex;
  require(std::all_of(distinct_ends.begin(), distinct_ends.end(),
                      [&](VertexId end) { return component[end] == component[distinct_ends.front()]; }),
          "the ends cannot all reach each other");
  SearchPair searches(graph, component);
  try {
    const Solution solution = find_diameter(searches, {distinct_ends}, options);
    Certificate certificate{solution.diameter, solution.upper, {solution.trip.start.vertex}};
    for (const Leg& leg : solution.trip.legs) {
      certificate.path.push_back(graph.arcs[leg.arc].head);
    }
    return certificate;
  } catch (const UnsuitableGraph& refusal) {
    throw std::invalid_argument(refusal.reason == UnsuitableGraph::Reason::not_plane
                                    ? "the graph is not planar"
                                    : "an edge costs more one way than the other");
  }
}

}  // namespace

Certificate graph_diameter(VertexId vertex_count, std::span<const Edge> edges, double epsilon,
                           std::span<const VertexId> ends) {
  return certify(vertex_count, edges, ends, {.epsilon = epsilon, .finds_embedding = true});
}

Certificate planar_graph_diameter(VertexId vertex_count, std::span<const Edge> edges, double epsilon,
                                  std::span<const VertexId> ends) {
  return certify(vertex_count, edges, ends,
                 {.epsilon = epsilon, .method = Method::separator, .finds_embedding = true});
}

}  // namespace roadspan
