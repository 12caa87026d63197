// Distances to points along edges, the slow and obvious way.
#pragma once

#include <vector>

#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {

/// A point strictly inside an edge.
struct EdgePoint {
  const Edge* edge;
  double share;
};

/// The middles of `steps` equal pieces of each edge between two of the case's vertices.
inline std::vector<EdgePoint> points_along_edges(const RoadCase& road, int steps) {
  const auto holds = [&](VertexId vertex) {
    return std::binary_search(road.vertices.begin(), road.vertices.end(), vertex);
  };
  std::vector<EdgePoint> points;
  for (const Edge& edge : road.sketch.edges) {
    for (int step = 0; step < steps && holds(edge.from) && holds(edge.to); ++step) {
      points.push_back({&edge, (step + 0.5) / steps});
    }
  }
  return points;
}

/// From the vertex to the point, or going backward, from the point to the vertex.
inline double distance_to(const RoadCase& road, const Position& vertex, const EdgePoint& point,
                          Direction direction) {
  const Edge& edge = *point.edge;
  const bool is_forward = direction == Direction::forward;
  return std::min(road.distance(vertex, {edge.from}, direction) +
                      point.share * (is_forward ? edge.forward : edge.backward),
                  road.distance(vertex, {edge.to}, direction) +
                      (1 - point.share) * (is_forward ? edge.backward : edge.forward));
}

inline double distance_between(const RoadCase& road, const EdgePoint& from, const EdgePoint& to) {
  const Edge& edge = *from.edge;
  const double round =
      std::min(from.share * edge.backward + distance_to(road, {edge.from}, to, Direction::forward),
               (1 - from.share) * edge.forward + distance_to(road, {edge.to}, to, Direction::forward));
  if (from.edge != to.edge) {
    return round;
  }
  return from.share == to.share ? 0
                                : std::min(round, std::abs(to.share - from.share) *
                                                      (to.share > from.share ? edge.forward : edge.backward));
}

inline double greatest_open_cost(const RoadCase& road) {
  double greatest = 0;
  for (const Arc& arc : road.graph.arcs) {
    greatest = arc.weight == closed ? greatest : std::max(greatest, arc.weight);
  }
  return greatest;
}

}  // namespace roadspan::testing
