#include "core/graph/trip.hpp"

namespace roadspan {

Trip trip_along(const Graph& graph, std::span<const VertexId> path) {
  Trip trip{path.front()};
  for (std::size_t index = 1; index < path.size(); ++index) {
    trip.arcs.push_back(lightest_arc(graph, path[index - 1], path[index]));
  }
  return trip;
}

Trip trip_found(const Graph& graph, std::vector<VertexId> path, Direction direction) {
  if (direction == Direction::backward) {
    std::reverse(path.begin(), path.end());
  }
  return trip_along(graph, path);
}

double cost_of(const Graph& graph, const Trip& trip) {
  double cost = 0;
  for (std::size_t index = 0; index < trip.arcs.size(); ++index) {
    cost += trip.share_of(index) * graph.arcs[trip.arcs[index]].weight;
  }
  return cost;
}

}  // namespace roadspan
