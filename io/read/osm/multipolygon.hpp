#pragma once

#include <vector>

#include "core/geometry/point.hpp"

namespace roadspan {

/// What the ways of a relation enclose, by OSM's rules, whatever their order and roles. None if the ways
/// cross or do not close. The points are in degrees.
std::vector<Polygon> assemble_multipolygon(const std::vector<std::vector<Point>>& ways);

}  // namespace roadspan
