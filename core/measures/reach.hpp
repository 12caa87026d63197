// How well a set of stations serves a network, given a finished search from them all. Everything is exact.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/search.hpp"

namespace roadspan {

struct ServedRoads {
  std::span<const VertexId> vertices;
  /// The length of an edge that meets one of them; or nothing if it is no road, as a ferry is none.
  std::function<std::optional<double>(ArcId)> length_of;
};

/// The worst-served of all points of the roads. On a one-way road, that may be the very end of an edge, as
/// reached along it.
Position worst_anywhere(const Distances& distances, const ServedRoads& roads);

struct CostSpread {
  std::vector<double> percentiles;
  double covered = 0;
};

/// For each share, the least cost within which that much of the road length lies; and the share that lies
/// within `within`. Not a number if the roads have no length.
CostSpread spread_of_costs(const Distances& distances, const ServedRoads& roads,
                           std::span<const double> shares, double within);

/// For each of the vertices, the station from which the search reached it.
PagedArray<VertexId> nearest_stations(const Search& search, std::span<const VertexId> vertices);

}  // namespace roadspan
