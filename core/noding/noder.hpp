// Splits segments wherever they cross, touch or overlap, until they meet only at their vertices.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>

#include "core/noding/arrangement.hpp"

namespace roadspan {

struct NodingRules {
  /// The usual magnitude of a coordinate. Points closer than about 2^-43 of it differ only by rounding.
  double scale = 1;
  bool heeds_levels = false;
  std::uint64_t max_crossings = 0;
  /// Told the share done of each pass, from any thread.
  std::function<void(double)> progress = [](double) {};
};

/// Thrown as soon as a limit is passed, and before much memory is used.
struct TooTangled : std::exception {};

/// The median magnitude of the coordinates, which a stray point does not move.
double typical_magnitude(std::span<const Point> points);

/// The limit on crossings when the user sets none.
std::uint64_t default_max_crossings(std::size_t segment_count);

/// Removes and returns the segments that stay more than `reach` from all others, except at shared vertices.
/// Noding and snapping cannot change those, and in a clean layer they are nearly all.
std::vector<Segment> take_calm_segments(Arrangement& arrangement, double reach, const NodingRules& rules);

/// Afterwards no two segments cross and no vertex lies inside a segment, except where levels or a ferry keep
/// them apart. A crossing is rounded to a representable point, which bends its segments, so this repeats
/// until nothing moves.
void node(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules);

}  // namespace roadspan
