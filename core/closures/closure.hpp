#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/geometry/point.hpp"

namespace roadspan {

/// One feature of the layer that says what is closed, in the CRS of the roads.
struct Closure {
  std::int64_t fid = 0;
  std::string name;                       ///< Empty if the layer gives none.
  std::vector<Point> points;              ///< Each closes its nearest road, at that spot.
  std::vector<std::vector<Point>> lines;  ///< Each closes the roads that it crosses, or lies along.
  std::vector<Polygon> polygons;          ///< Each is valid, and closes the road inside it. They may overlap.
};

}  // namespace roadspan
