#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/geometry/box_tree.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

/// The roads that are open only to those who have business there. They are no part of the network.
struct PrivateWays {
  Lines lines;               ///< With no metadata, and in spatial order.
  BoxTree tree;              ///< Of the lines.
  std::vector<Point> gates;  ///< The barriers that let the same people through. Sorted.
};

/// Takes the private roads out of the lines. Null if there are none, and no gates.
std::shared_ptr<const PrivateWays> take_private_ways(Lines& lines, std::vector<Point> gates);

}  // namespace roadspan
