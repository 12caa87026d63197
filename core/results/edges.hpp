#pragma once

#include <algorithm>

#include "core/network/network.hpp"

namespace roadspan {

/// The road of an arc's edge, the same for both its arcs, though overlapping roads may serve one each.
inline const Road& road_of_edge(const Network& network, ArcId arc) {
  return network.roads[std::min(network.road_of_arc[arc], network.road_of_arc[network.graph.arcs[arc].twin])];
}

/// Whether nobody could start or stop on an arc's edge. A network of nothing but ferries is measured like any
/// other.
inline bool is_at_sea(const Network& network, ArcId arc) {
  const auto is_on_land = [&](ArcId own) {
    return network.road_of_arc[own] != no_road && !network.roads[network.road_of_arc[own]].is_ferry;
  };
  return !is_on_land(arc) && !network.has_only_ferries && !is_on_land(network.graph.arcs[arc].twin);
}

/// The point that lies a share of the way along an arc.
inline Point point_along(const Network& network, ArcId arc, double share) {
  const Point tail = network.points[network.graph.tail(arc)];
  const Point head = network.points[network.graph.arcs[arc].head];
  return network.survey->crs().wraps(tail.x, head.x) ? (share < 0.5 ? tail : head) : along(tail, head, share);
}

}  // namespace roadspan
