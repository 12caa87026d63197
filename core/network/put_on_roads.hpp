#pragma once

#include <optional>

#include "core/graph/components.hpp"
#include "core/network/places.hpp"
#include "core/noding/arrangement.hpp"

namespace roadspan {

/// The diagonal of the extent of the roads' points, of which there must be some.
double default_max_offset(std::span<const Point> points, const Ruler& ruler);

/// Gives each place a vertex at the nearest point of the road that suits it best, splitting a segment if need
/// be. The result is in the order given, with `no_vertex` for a place that is too far from the roads.
/// `component` is that of each vertex so far, and `is_measured` is for each component. docs/graph.md
/// describes the rules.
std::vector<PlaceOnRoad> put_on_roads(Arrangement& arrangement, std::span<const ComponentId> component,
                                      const Flags& is_measured, std::span<const Road> roads,
                                      const Survey& survey, const PlaceChoice& choice,
                                      std::optional<double> max_offset, Warnings& warnings);

}  // namespace roadspan
