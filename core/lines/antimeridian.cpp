#include "core/lines/antimeridian.hpp"

#include <algorithm>
#include <utility>

namespace roadspan {

double cut_at_antimeridian(Lines& lines, const Crs& crs) {
  if (crs.period == 0) {
    return 0;
  }
  const Box extent = box_of(lines.points);
  double west = crs.middle - crs.period / 2;
  // Pacific layers run from 0 to 360, and keep their numbers.
  if (extent.high.x > west + crs.period && extent.low.x >= crs.middle) {
    west = crs.middle;
  } else if (extent.low.x < west && extent.high.x <= crs.middle) {
    west = crs.middle - crs.period;
  }
  const double east = west + crs.period;
  if (!crs.wraps(extent.low.x, extent.high.x) && extent.low.x >= west && extent.high.x <= east) {
    return west;
  }

  const Lines whole{nullptr, {}, std::exchange(lines.lines, {}), std::exchange(lines.points, {})};
  for (const Line& line : whole.lines) {
    lines.start_line(line.road);
    for (Point point : whole.points_of(line)) {
      point.x = crs.near(point.x, west + crs.period / 2);
      if (lines.lines.back().size > 0 && crs.wraps(lines.points.back().x, point.x)) {
        const Point last = lines.points.back();
        // Working from the east side gives the same cut for both directions of a road.
        const Point eastern = std::max(last, point);
        const Point western = std::min(last, point);
        const double span = (east - eastern.x) + (western.x - west);
        const double y = span > 0 ? along(eastern, western, (east - eastern.x) / span).y : eastern.y;
        lines.add_point({last == eastern ? east : west, y});
        lines.end_line();
        lines.start_line(line.road);
        lines.add_point({last == eastern ? west : east, y});
      }
      lines.add_point(point);
    }
    lines.end_line();
  }
  return west;
}

}  // namespace roadspan
