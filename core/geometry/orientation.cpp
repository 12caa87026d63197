#include "core/geometry/orientation.hpp"

#include <geos_c.h>
#include <tbb/enumerable_thread_specific.h>

#include <memory>

namespace roadspan {

int robust_orientation(Point a, Point b, Point c) {
  using Context = std::unique_ptr<GEOSContextHandle_HS, decltype(&GEOS_finish_r)>;
  // MinGW may free a thread_local before it runs its destructor, so the owners are kept apart.
  static tbb::enumerable_thread_specific<Context> owners(
      [] { return Context(GEOS_init_r(), GEOS_finish_r); });
  thread_local auto* const context = owners.local().get();
  // A left turn is +1, although the header of GEOS says otherwise.
  return GEOSOrientationIndex_r(context, a.x, a.y, b.x, b.y, c.x, c.y);
}

double crossing_share(Point a, Point b, Point c, Point d) {
  const auto height = [&](Point point) {
    using Wide = long double;
    return std::abs((Wide{d.x} - c.x) * (Wide{point.y} - c.y) - (Wide{d.y} - c.y) * (Wide{point.x} - c.x));
  };
  const long double both = height(a) + height(b);
  return both > 0 ? static_cast<double>(height(a) / both) : 0.5;
}

bool comes_first_around(Point centre, Point a, Point b) {
  const auto is_upper = [&](Point point) {
    return point.y > centre.y || (point.y == centre.y && point.x > centre.x);
  };
  return is_upper(a) != is_upper(b) ? is_upper(a) : orientation(centre, a, b) > 0;
}

}  // namespace roadspan
