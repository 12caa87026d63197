// The ground that each station serves, as polygons. docs/algorithm.md has the method and its limits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/geometry/point.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

inline constexpr std::uint32_t no_owner = UINT32_MAX;

/// Every road of a network, in pieces, each with the station that serves it within the target, or no_owner.
struct OwnedRoads {
  std::vector<Point> points;
  std::vector<std::uint32_t> first_point{0};
  std::vector<std::uint32_t> owner;
};

/// For each owner below `owner_count`, its polygons (none if it has no road).
///
/// An owner's polygons are valid together, with shells anticlockwise and holes clockwise. No two owners
/// overlap, and a border that they share has the same vertices in both. No segment may jump the antimeridian.
std::vector<std::vector<Polygon>> service_areas(const OwnedRoads& roads, std::size_t owner_count,
                                                const Metadata& metadata, const StageProgress& progress = {});

}  // namespace roadspan
