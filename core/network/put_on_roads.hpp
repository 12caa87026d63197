#pragma once

#include <optional>

#include "core/network/network.hpp"

namespace roadspan {

struct NearestRoad {
  std::uint32_t item = 0;
  std::uint32_t index = 0;  ///< Of its point that starts the segment.
  Point point;
  double squared_distance = closed;
};

/// The nearest point within `range` on a line that `accept(item)` allows. `tree` holds the boxes of the
/// lines, and `points_of(item)` gives their points.
template <typename PointsOf, typename Accept>
NearestRoad nearest_road(const BoxTree& tree, const PointsOf& points_of, const Ruler& ruler, Point point,
                         double range, const Accept& accept) {
  const Metric metric = ruler.metric_at(point);
  NearestRoad nearest;
  const auto look_from = [&](Point eye) {
    tree.approach(eye, metric, std::min(range * range, nearest.squared_distance), [&](std::uint32_t item) {
      const auto points = points_of(item);
      for (std::uint32_t index = 0, end = accept(item) ? points.size() - 1 : 0; index < end; ++index) {
        const Point from = points[index];
        const Point to = points[index + 1];
        const Point foot = along(from, to, nearest_share(eye, from, to, metric));
        const double distance = metric.squared(foot - eye);
        if (distance < nearest.squared_distance && distance <= range * range &&
            !ruler.crs().wraps(from.x, to.x)) {
          nearest = {item, index, foot, distance};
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

/// The diagonal of the extent of the roads' points, of which there must be some in the first list.
double default_max_offset(const Ruler& ruler, std::span<const Point> points,
                          std::span<const Point> more = {});

/// Sets the network's places and landmarks. Each gets a vertex at the nearest point of the road that suits it
/// best, unless it is too far from the roads. They are drawn to the `measured` parts, or else to the largest.
/// docs/graph.md describes the rules.
void put_on_roads(Network& network, const PlaceChoice& choice, std::optional<double> max_offset,
                  Warnings& warnings, std::span<const ComponentId> measured = {});

}  // namespace roadspan
