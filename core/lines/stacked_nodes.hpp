// Where data numbers its nodes, two at one spot are still two, as on a bridge and the road beneath it. Lines
// join by position, so such nodes are set a hair apart.
#pragma once

#include <cstddef>
#include <functional>
#include <map>

#include "core/geometry/point.hpp"

namespace roadspan {

/// By index, a new place for each node that has the place of an earlier one. It moves by under 0.1 mm for
/// each of those, which is still more than the noder takes for rounding. A node with no place is not a
/// number.
std::map<std::size_t, Point> unstack_nodes(std::size_t count,
                                           const std::function<Point(std::size_t)>& place_of);

}  // namespace roadspan
