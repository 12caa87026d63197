#pragma once

#include <cmath>
#include <numbers>
#include <string>

#include "core/base/units.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// A coordinate reference system as a plain value, with the facts that measuring needs.
struct Crs {
  enum class Kind { unknown, geographic, projected };

  Kind kind = Kind::unknown;
  std::string wkt;
  std::string name;
  double unit = 1;  ///< In degrees if geographic, in metres if projected.
  double semi_major_axis = 0;
  double flattening = 0;
  /// Where x repeats round the globe, as in degrees and Mercator: the width of one turn, and its middle.
  double period = 0;
  double middle = 0;
  double epoch = 0;  ///< In a dynamic CRS, the year in which the coordinates held. 0 if it is not stated.

  bool is_known() const { return kind != Kind::unknown; }

  Unit length_unit() const { return is_known() ? Unit::metres : Unit::layer_units; }

  /// Good for tolerances, not for measuring.
  double rough_metres_per_unit() const { return kind == Kind::geographic ? 111'000 * unit : unit; }

  /// Whether the short way between two values of x crosses the edge of the map.
  bool wraps(double from_x, double to_x) const { return period > 0 && std::abs(to_x - from_x) > period / 2; }

  /// The value that stands for the same meridian as `x` and is nearest to `anchor`.
  double near(double x, double anchor) const {
    return wraps(anchor, x) ? x - period * std::round((x - anchor) / period) : x;
  }
};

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
