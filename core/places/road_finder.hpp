// The point of the roads that suits a place best. docs/graph.md has the rules.
#pragma once

#include <functional>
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

using EdgeTest = std::function<bool(ArcId)>;

/// A network that places may land on.
struct Ground {
  const Network& network;
  const ChainIndex& index;
  EdgeTest is_allowed;  ///< Null for all.
  EdgeTest is_wanted;   ///< A place goes a little out of its way for such an edge.
};

struct Landing {
  Cut cut{no_arc};
  double offset = closed;  ///< If it found no road.
  std::uint8_t ground = 0;
  bool splits_road = false;
  bool is_left_out = true;
};

class RoadFinder {
 public:
  /// Of grounds that are equally near, the first wins. A place is moved no farther than `max_offset`, and
  /// ignores all that is out of `range`.
  RoadFinder(std::vector<Ground> grounds, double max_offset, double range);

  /// From any thread.
  Landing land(const Place& place) const;

 private:
  struct Spot : NearestRoad {
    const Ground* ground = nullptr;

    ArcId edge() const { return ground->index.edges[item]; }
  };

  Spot best_road(const Place& place) const;

  std::vector<Ground> grounds_;
  const Ruler& ruler_;
  double longest_move_;
  double max_offset_;
  double range_;
  bool some_take_places_;
};

}  // namespace roadspan
