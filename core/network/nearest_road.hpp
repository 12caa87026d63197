#pragma once

#include <functional>

#include "core/noding/arrangement.hpp"

namespace roadspan {

struct NearestRoad {
  std::uint32_t segment = 0;
  Point point;
  double squared_distance = closed;
};

/// The nearest point within `range` on a segment that `accept` allows. `tree` holds the segments' boxes.
NearestRoad nearest_road(const Arrangement& arrangement, const BoxTree& tree, const Ruler& ruler, Point point,
                         double range, const std::function<bool(const Segment&)>& accept = {});

}  // namespace roadspan
