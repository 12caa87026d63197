#include "core/network/put_on_roads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/text.hpp"
#include "core/network/nearest_road.hpp"

namespace roadspan {
namespace {

/// How far a place may go to reach the part that is measured, and how much farther to avoid a tunnel.
constexpr double longest_move_metres = 200;

/// Places that are all this far from the roads would land on the few outermost vertices, and give a number
/// that means nothing.
constexpr double other_region_distance = 100 * far_place_distance;

/// A geocoder leaves what it cannot find at 0,0, in the layer's coordinates or in degrees.
bool is_at_origin(Point point, const Ruler& ruler) {
  return ruler.crs().is_known() && (point == Point{} || magnitude(ruler.ground({&point, 1}).front()) < 1e-6);
}

struct Landing {
  NearestRoad road;
  double offset = closed;
  bool is_left_out = true;
};

class RoadFinder {
 public:
  RoadFinder(const Arrangement& arrangement, std::span<const ComponentId> component, const Flags& is_measured,
             std::span<const Road> roads, const Survey& survey, const PlaceChoice& choice,
             std::optional<double> max_offset)
      : arrangement_(arrangement),
        component_(component),
        is_measured_(is_measured),
        roads_(roads),
        ruler_(*survey.ruler),
        choice_(choice),
        tree_(arrangement.boxes()),
        longest_move_(longest_move_metres * survey.default_snap / Survey{}.default_snap),
        max_offset_(max_offset ? *max_offset : default_max_offset(arrangement.points, ruler_)),

        some_take_places_(std::any_of(arrangement.segments.begin(), arrangement.segments.end(),
                                      [&](const Segment& segment) { return takes_places(segment); })) {}

  double max_offset() const { return max_offset_; }

  Landing land(const Place& place) const {
    const Point point = place.point;
    try {
      const NearestRoad road = best_road(point, place.goes_on_any_road);
      if (road.squared_distance == closed) {
        return {};
      }
      const double offset = ruler_.distance(point, road.point);
      const bool is_not_geocoded = offset > far_place_distance && is_at_origin(point, ruler_);
      return {road, offset, offset > max_offset_ || is_not_geocoded};
    } catch (const Error&) {
      return {};  // It is so far away that the roads' projection cannot measure there.
    }
  }

 private:
  bool takes_places(const Segment& segment) const {
    return !segment.is_only(roads_, [](const Road& road) { return road.is_ferry || !road.takes_places; });
  }

  bool is_measured(const Segment& segment) const {
    const ComponentId part = component_[segment.from];
    return part == component_[segment.to] && is_measured_[part];
  }

  bool is_underground(const Segment& segment) const {
    return segment.is_only(roads_, [](const Road& road) { return road.from_level < 0 && road.to_level < 0; });
  }

  NearestRoad best_road(Point point, bool goes_on_any_road) const {
    NearestRoad best;
    const auto move_to = [&](double range, const auto& suits) {
      const NearestRoad road =
          nearest_road(arrangement_, tree_, ruler_, point, range, [&](const Segment& segment) {
            return suits(segment) && (!some_take_places_ ||
                                      (goes_on_any_road ? !segment.is_ferry(roads_) : takes_places(segment)));
          });
      best = road.squared_distance == closed ? best : road;
    };
    move_to(choice_.range, [](const Segment&) { return true; });
    if (best.squared_distance == closed) {
      return best;
    }
    if (!is_measured(arrangement_.segments[best.segment])) {
      move_to(std::min(longest_move_, max_offset_),
              [&](const Segment& segment) { return is_measured(segment); });
    }
    if (!goes_on_any_road && is_underground(arrangement_.segments[best.segment])) {
      move_to(std::min(std::sqrt(best.squared_distance) + longest_move_, max_offset_),
              [&](const Segment& segment) { return is_measured(segment) && !is_underground(segment); });
    }
    return best;
  }

  const Arrangement& arrangement_;
  std::span<const ComponentId> component_;
  const Flags& is_measured_;
  std::span<const Road> roads_;
  const Ruler& ruler_;
  const PlaceChoice& choice_;
  BoxTree tree_;
  double longest_move_;
  double max_offset_;
  bool some_take_places_;
};

/// How far the ends, or the landmarks, are from the roads.
struct Offsets {
  std::string file;
  std::size_t kept = 0;
  std::size_t kept_far = 0;
  std::size_t left_out = 0;
  double least = closed;
  double most_kept = 0;

  void add(const Place& place, const Landing& landing) {
    file = place.source;
    least = std::min(least, landing.offset);
    if (landing.is_left_out) {
      ++left_out;
      return;
    }
    ++kept;
    kept_far += landing.offset > far_place_distance ? 1 : 0;
    most_kept = std::max(most_kept, landing.offset);
  }
};

void check_some_are_near(const Offsets& offsets, Unit unit) {
  if (offsets.least != closed && offsets.least > other_region_distance) {
    throw Error(
        "out-of-range", offsets.file,
        fmt::format("even its nearest point is {} from the roads", describe_cost(offsets.least, unit)),
        "Check that it covers the same area, and that both layers have the right CRS; --crs, --ends-crs "
        "and their like can give them");
  }
}

void check_enough_ends(const Offsets& ends, double max_offset, Unit unit) {
  if (ends.kept < 2 && ends.kept + ends.left_out >= 2) {
    throw NothingToMeasure("too-few-ends", ends.file,
                           fmt::format("fewer than two of its points lie within {} of the roads",
                                       describe_cost(max_offset, unit)),
                           "Check that it covers the same area and has the right CRS, or raise --max-offset");
  }
}

/// Whole sentences, each with a space after it.
std::string describe_far_places(const Offsets& offsets, const std::string& layer, double max_offset,
                                Unit unit) {
  std::string text;
  if (offsets.left_out > 0) {
    text +=
        fmt::format("Left out {} of {} at 0,0 or more than {} from the roads; --max-offset sets that limit. ",
                    counted(offsets.left_out, "point"), layer, describe_cost(max_offset, unit));
  }
  if (offsets.kept_far > 0) {
    text += fmt::format("{} of {} had to move more than {} to reach a road, and one moved {}. ",
                        counted(offsets.kept_far, "point"), layer, describe_cost(far_place_distance, unit),
                        describe_cost(offsets.most_kept, unit));
  }
  return text;
}

void report_far_places(const PlaceChoice& choice, std::span<const Landing> landings, double max_offset,
                       Unit unit, Warnings& warnings) {
  Offsets ends;
  Offsets landmarks;
  for (std::size_t index = 0; index < landings.size(); ++index) {
    if (landings[index].offset != closed || choice.range == closed) {
      const Place& place = choice.places[index];
      (place.is_landmark ? landmarks : ends).add(place, landings[index]);
    }
  }
  check_some_are_near(ends, unit);
  check_some_are_near(landmarks, unit);
  check_enough_ends(ends, max_offset, unit);
  const std::string text = describe_far_places(ends, "--ends-layer", max_offset, unit) +
                           describe_far_places(landmarks, landmarks.file, max_offset, unit);
  if (!text.empty()) {
    warnings.push_back({"far-ends", text + "Check that the layer's CRS and area match the roads."});
  }
}

/// A place that stands on a junction must not land a rounding error along a one-way street.
VertexId vertex_at(const Arrangement& arrangement, const NearestRoad& road) {
  const Segment& segment = arrangement.segments[road.segment];
  for (const VertexId end : {segment.to, segment.from}) {
    if (magnitude(arrangement.points[end] - road.point) <= 1e-12 * magnitude(road.point)) {
      return end;
    }
  }
  return no_vertex;
}

/// A barrier is a vertex for each of its sides, all at one point.
void add_other_sides(const Arrangement& arrangement, std::vector<PlaceOnRoad>& placed) {
  std::multimap<Point, PlaceOnRoad*> at_barriers;
  for (PlaceOnRoad& one : placed) {
    if (one.vertex != no_vertex && arrangement.has(one.vertex, mark::barrier)) {
      at_barriers.emplace(arrangement.points[one.vertex], &one);
    }
  }
  for (VertexId vertex = 0; vertex < arrangement.points.size() && !at_barriers.empty(); ++vertex) {
    if (arrangement.has(vertex, mark::barrier)) {
      for (auto [at, end] = at_barriers.equal_range(arrangement.points[vertex]); at != end; ++at) {
        if (at->second->vertex != vertex) {
          at->second->other_sides.push_back(vertex);
        }
      }
    }
  }
}

}  // namespace

double default_max_offset(std::span<const Point> points, const Ruler& ruler) {
  const Point anchor = points[points.size() / 2];
  Box box;
  for (const Point point : points) {
    box.add(Point{ruler.crs().near(point.x, anchor.x), point.y});
  }
  return std::sqrt(ruler.metric_at(anchor).squared(box.high - box.low));
}

std::vector<PlaceOnRoad> put_on_roads(Arrangement& arrangement, std::span<const ComponentId> component,
                                      const Flags& is_measured, std::span<const Road> roads,
                                      const Survey& survey, const PlaceChoice& choice,
                                      std::optional<double> max_offset, Warnings& warnings) {
  const RoadFinder finder(arrangement, component, is_measured, roads, survey, choice, max_offset);
  std::vector<Landing> landings(choice.places.size());
  for_indices(landings.size(),
              [&](std::size_t index) { landings[index] = finder.land(choice.places[index]); });
  report_far_places(choice, landings, finder.max_offset(), survey.ruler->unit(), warnings);

  std::vector<PlaceOnRoad> placed;
  std::vector<Split> splits;
  std::map<std::pair<std::uint32_t, Point>, VertexId> feet;
  for (const auto& [road, offset, is_left_out] : landings) {
    VertexId vertex = is_left_out ? no_vertex : vertex_at(arrangement, road);
    if (vertex == no_vertex && !is_left_out) {
      const auto [foot, is_new] = feet.try_emplace({road.segment, road.point});
      if (is_new) {
        foot->second = arrangement.add_point(road.point);
        splits.push_back({road.segment, foot->second});
      }
      vertex = foot->second;
    }
    placed.push_back(
        {choice.places[placed.size()], vertex, offset, vertex != no_vertex && vertex >= component.size()});
  }
  split_segments(arrangement, std::move(splits));
  add_other_sides(arrangement, placed);
  return placed;
}

}  // namespace roadspan
