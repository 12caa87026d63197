#pragma once

#include <cmath>
#include <string>

#include "core/base/units.hpp"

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

}  // namespace roadspan
