#pragma once

#include <cmath>
#include <numbers>

#include "core/geometry/crs.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// In metres, for the share of a line that lies before one of its points. In degrees it is that on WGS 84,
/// and good to a part in a million for points within a few kilometres.
inline double rough_distance(Point a, Point b, const Crs& crs) {
  const Point step = Point{crs.near(b.x, a.x), b.y} - a;
  if (crs.kind != Crs::Kind::geographic) {
    return std::sqrt(squared(step)) * crs.rough_metres_per_unit();
  }
  constexpr double equator_radius = 6'378'137;
  constexpr double eccentricity_squared = 0.00669437999014;
  const double radians = crs.unit * std::numbers::pi / 180;
  const double latitude = radians * (a.y + b.y) / 2;
  const double flatness = 1 - eccentricity_squared * std::pow(std::sin(latitude), 2);
  return equator_radius / std::sqrt(flatness) * radians *
         std::hypot(step.x * std::cos(latitude), step.y * (1 - eccentricity_squared) / flatness);
}

}  // namespace roadspan
