#pragma once

#include <algorithm>

#include "core/network/network.hpp"

namespace roadspan {

/// The road of an arc's edge, even if the arc itself is closed.
inline const Road& road_of_edge(const Network& network, ArcId arc) {
  const RoadId own = network.road_of_arc[arc];
  return network.roads[own != no_road ? own : network.road_of_arc[network.graph.arcs[arc].twin]];
}

/// Whether nobody could start or stop on an arc's edge. A network of nothing but ferries is measured like any
/// other.
inline bool is_at_sea(const Network& network, ArcId arc) {
  return road_of_edge(network, arc).is_ferry && !network.has_only_ferries &&
         road_of_edge(network, network.graph.arcs[arc].twin).is_ferry;
}

/// The point that lies a share of the way along an arc.
inline Point point_along(const Network& network, ArcId arc, double share) {
  const Point tail = network.points[network.graph.tail(arc)];
  const Point head = network.points[network.graph.arcs[arc].head];
  return network.survey->crs().wraps(tail.x, head.x) ? (share < 0.5 ? tail : head) : along(tail, head, share);
}

}  // namespace roadspan
