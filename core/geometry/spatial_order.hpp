#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/point.hpp"

namespace roadspan {

struct KeyedIndex {
  std::uint32_t key;
  std::uint32_t index;
};

/// A stable radix sort.
void sort_by_key(std::span<KeyedIndex> items);

/// The indices of the points along a Hilbert curve, with equal points next to each other. The curve is
/// refined wherever points crowd, so a stray point far away does not spoil the order of the rest.
std::vector<std::uint32_t> spatial_order(std::span<const Point> points);

}  // namespace roadspan
