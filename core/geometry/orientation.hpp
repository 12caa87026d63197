// Predicates that are right whatever the rounding.
#pragma once

#include "core/geometry/point.hpp"

namespace roadspan {

/// The slow part of `orientation`, from GEOS.
int robust_orientation(Point a, Point b, Point c);

/// 1 if a, b, c turn left, -1 if they turn right, 0 if they lie in line.
inline int orientation(Point a, Point b, Point c) {
  const double left = (b.x - a.x) * (c.y - a.y);
  const double right = (b.y - a.y) * (c.x - a.x);
  if (std::abs(left - right) > 1e-15 * (std::abs(left) + std::abs(right))) {
    return left > right ? 1 : -1;
  }
  return robust_orientation(a, b, c);
}

/// Whether segments ab and cd cross at one point inside both.
inline bool cross_properly(Point a, Point b, Point c, Point d) {
  return orientation(a, b, c) * orientation(a, b, d) < 0 && orientation(c, d, a) * orientation(c, d, b) < 0;
}

/// For segments that cross properly: the share of the way from `a` to `b` at which they do.
double crossing_share(Point a, Point b, Point c, Point d);

/// Orders the directions from `centre` anticlockwise, starting from east.
bool comes_first_around(Point centre, Point a, Point b);

}  // namespace roadspan
