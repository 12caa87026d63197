#include "core/network/places.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace roadspan {
namespace {

/// Places that are all this far from the roads would land on the few outermost vertices, and give a number
/// that means nothing.
constexpr double other_region_distance = 100 * far_place_distance;

void check_some_are_near(const std::vector<PlaceOnRoad>& places, Unit unit) {
  const auto nearest =
      std::min_element(places.begin(), places.end(),
                       [](const PlaceOnRoad& a, const PlaceOnRoad& b) { return a.offset < b.offset; });
  if (nearest != places.end() && nearest->vertex != no_vertex && nearest->offset > other_region_distance) {
    throw Error(
        nearest->place.source,
        fmt::format("even its nearest point is {} from the roads", describe_cost(nearest->offset, unit)),
        "Check that it covers the same area, and assign it the right CRS with `ogr2ogr -a_srs`");
  }
}

}  // namespace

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

std::vector<PlaceOnRoad> put_on_roads(Arrangement& arrangement, std::span<const Place> places,
                                      const Lines& lines, double range) {
  if (places.empty()) {
    return {};
  }
  const Ruler& ruler = *lines.survey->ruler;
  const BoxTree tree = arrangement.index(0);
  std::vector<PlaceOnRoad> placed;
  std::vector<Split> splits;
  std::map<std::pair<std::uint32_t, Point>, VertexId> feet;
  for (const Place& place : places) {
    const NearestRoad road = nearest_road(arrangement, tree, ruler, place.point, range);
    if (road.squared_distance == closed) {
      placed.push_back({place, no_vertex, closed});
      continue;
    }
    // A place that stands on a junction must not land a rounding error along a one-way street.
    const Segment& segment = arrangement.segments[road.segment];
    VertexId vertex = no_vertex;
    for (const VertexId end : {segment.from, segment.to}) {
      if (magnitude(arrangement.points[end] - road.point) <= 1e-12 * magnitude(road.point)) {
        vertex = end;
      }
    }
    if (vertex == no_vertex) {
      const auto [foot, is_new] = feet.try_emplace({road.segment, road.point});
      if (is_new) {
        foot->second = arrangement.add_point(road.point);
        splits.push_back({road.segment, foot->second});
      }
      vertex = foot->second;
    }
    placed.push_back({place, vertex, ruler.distance(place.point, road.point)});
  }
  check_some_are_near(placed, ruler.unit());
  split_segments(arrangement, std::move(splits));
  return placed;
}

}  // namespace roadspan
