#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// The indices of the points along a Hilbert curve, with equal points next to each other. The curve is
/// refined wherever points crowd, so a stray point far away does not spoil the order of the rest.
std::vector<std::uint32_t> spatial_order(std::span<const Point> points);

struct NumberedPoints {
  std::vector<Point> distinct;  ///< In that order, with some room to spare.
  std::vector<std::uint32_t> number_of_point;
};

NumberedPoints number_points(std::span<const Point> points, const StageProgress& progress = {});

/// As `box_of`, on every thread.
Box extent_of(std::span<const Point> points);

}  // namespace roadspan
