// How well a set of stations serves a network, given a finished search from them all. Everything is exact.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <cstdint>
#include <limits>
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

/// The share of an edge that lies within a cost.
double share_within(const Span& span, double cost);

/// A vertex from which a station's trips start. It may have several.
struct StationSide {
  VertexId vertex;
  double delay;
  std::uint32_t station;

  auto operator<=>(const StationSide&) const = default;
};

inline constexpr std::uint32_t no_station = std::numeric_limits<std::uint32_t>::max();

/// For each vertex, the station from which the search reached it. Of several at one vertex, it is the first
/// of those with the least delay.
std::vector<std::uint32_t> nearest_stations(const Search& search, std::span<const StationSide> sides);

/// For each vertex, its distance if its nearest station closed; or `closed` if that is more than `limit`.
std::vector<double> distances_without_nearest(const Distances& distances, std::span<const StationSide> sides,
                                              std::span<const std::uint32_t> nearest, double limit);

}  // namespace roadspan
