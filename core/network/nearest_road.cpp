#include "core/network/nearest_road.hpp"

#include <algorithm>

namespace roadspan {

NearestRoad nearest_road(const Arrangement& arrangement, const BoxTree& tree, const Ruler& ruler, Point point,
                         double range, const std::function<bool(const Segment&)>& accept) {
  const Metric metric = ruler.metric_at(point);
  NearestRoad nearest;
  const auto look_from = [&](Point eye) {
    tree.approach(eye, metric, std::min(range * range, nearest.squared_distance), [&](std::uint32_t index) {
      const Segment& segment = arrangement.segments[index];
      const Point from = arrangement.points[segment.from];
      const Point to = arrangement.points[segment.to];
      if (!ruler.crs().wraps(from.x, to.x) && (!accept || accept(segment))) {
        const Point foot = along(from, to, nearest_share(eye, from, to, metric));
        const double distance = metric.squared(foot - eye);
        if (distance < nearest.squared_distance && distance <= range * range) {
          nearest = {index, foot, distance};
        }
      }
      return nearest.squared_distance;
    });
  };
  look_from(point);
  if (ruler.crs().period > 0) {
    look_from(point + Point{ruler.crs().period, 0});
    look_from(point - Point{ruler.crs().period, 0});
  }
  return nearest;
}

}  // namespace roadspan
