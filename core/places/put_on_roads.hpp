#pragma once

#include <span>

#include "core/network/network.hpp"

namespace roadspan {

/// The diagonal of the extent of the roads' points, of which there must be some in the first list.
double default_max_offset(const Ruler& ruler, std::span<const Point> points,
                          std::span<const Point> more = {});

/// Sets the network's places and landmarks. Each gets a vertex at the nearest point of the road that suits it
/// best, or at the end of a spur from there, unless it is too far from the roads. They are drawn to the
/// `measured` components, or else to the largest. docs/graph.md describes the rules.
void put_on_roads(Network& network, PlaceChoice choice, Warnings& warnings,
                  std::span<const ComponentId> measured = {});

}  // namespace roadspan
