// Splits segments wherever they cross, touch or overlap, until they meet only at their vertices.
#pragma once

#include <cstdint>
#include <exception>

#include "core/noding/arrangement.hpp"

namespace roadspan {

struct NodingRules {
  /// The usual magnitude of a coordinate. Points closer than about 2^-43 of it differ only by rounding.
  double scale = 1;
  bool heeds_levels = false;
  std::uint64_t max_crossings = 0;
  std::uint64_t most_contacts = 0;  ///< Touches and near passes cost memory too.
  std::size_t most_segments = 0;
};

/// Thrown as soon as a limit is passed, and before much memory is used.
struct TooTangled : std::exception {};

/// There would be more segments than their ids can count.
struct TooLarge : std::exception {};

/// The median magnitude of the coordinates, which a stray point does not move.
double typical_magnitude(std::span<const Point> points);

/// The limit on crossings when the user sets none.
std::uint64_t default_max_crossings(std::size_t segment_count);

/// How near two things must be for noding, or snapping by `reach`, to matter. Infinite if a stray point is so
/// far away that a margin for its rounding would make everything a neighbour of everything else.
double crowding_margin(const Box& extent, double reach, const NodingRules& rules);

/// Makes one vertex of those that differ only by rounding, as `node` does.
void merge_rounded_vertices(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules);

/// Afterwards no two segments cross and no vertex lies inside a segment, except where levels or a ferry keep
/// them apart. A crossing is rounded to a representable point, which bends its segments, so this repeats
/// until nothing moves.
void node(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules,
          const StageProgress& progress);

}  // namespace roadspan
