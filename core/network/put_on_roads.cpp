#include "core/network/put_on_roads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/text.hpp"
#include "core/geometry/spatial_order.hpp"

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
  Cut cut{};
  bool splits_road = false;
  double offset = closed;
  bool is_left_out = true;
};

class RoadFinder {
 public:
  RoadFinder(const Network& network, const PlaceChoice& choice, std::optional<double> max_offset,
             std::span<const ComponentId> measured)
      : network_(network),
        ruler_(*network.metadata->ruler),
        choice_(choice),
        index_(network),
        is_measured_(network.component_length.size(), choice.measures_all_parts ? 1 : 0),
        longest_move_(longest_move_metres * network.metadata->default_snap / Metadata{}.default_snap),
        max_offset_(max_offset ? *max_offset : default_max_offset(ruler_, network.points, network.bends)),
        some_take_places_(std::ranges::any_of(index_.edges, [&](ArcId edge) { return takes_places(edge); })) {
    is_measured_[0] |= measured.empty() ? 1 : 0;
    for (const ComponentId part : measured) {
      is_measured_[part] = 1;
    }
  }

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
      Landing landing{{index_.edges[road.item], road.index, road.point},
                      true,
                      offset,
                      offset > max_offset_ || is_not_geocoded};
      // A place that stands on a junction must not land a rounding error along a one-way street.
      const ChainPoints points = network_.points_of(landing.cut.edge);
      for (const std::uint32_t end : {road.index, road.index + 1}) {
        if (magnitude(points[end] - road.point) <= 1e-12 * magnitude(road.point)) {
          landing.cut = {landing.cut.edge, end, points[end]};
          landing.splits_road = false;
        }
      }
      return landing;
    } catch (const Error&) {
      return {};  // It is so far away that the roads' projection cannot measure there.
    }
  }

 private:
  bool takes_places(ArcId edge) const {
    return !network_.is_only(edge, [](const Feature& road) { return road.is_ferry || !road.takes_places; });
  }

  bool is_measured(ArcId edge) const {
    const ComponentId part = network_.component[network_.graph.tail(edge)];
    return part == network_.component[network_.graph.arcs[edge].head] && is_measured_[part];
  }

  bool is_underground(ArcId edge) const {
    return network_.is_only(edge, [](const Feature& road) { return road.is_underground; });
  }

  NearestRoad best_road(Point point, bool goes_on_any_road) const {
    NearestRoad best;
    const auto move_to = [&](double range, const auto& suits) {
      const auto points_of = [&](std::uint32_t item) { return network_.points_of(index_.edges[item]); };
      const NearestRoad road =
          nearest_road(index_.tree, points_of, ruler_, point, range, [&](std::uint32_t item) {
            const ArcId edge = index_.edges[item];
            return suits(edge) && (!some_take_places_ ||
                                   (goes_on_any_road ? !network_.is_at_sea(edge) : takes_places(edge)));
          });
      best = road.squared_distance == closed ? best : road;
    };
    move_to(choice_.range, [](ArcId) { return true; });
    if (best.squared_distance == closed) {
      return best;
    }
    if (!is_measured(index_.edges[best.item])) {
      move_to(std::min(longest_move_, max_offset_), [&](ArcId edge) { return is_measured(edge); });
    }
    if (!goes_on_any_road && is_underground(index_.edges[best.item])) {
      move_to(std::min(std::sqrt(best.squared_distance) + longest_move_, max_offset_),
              [&](ArcId edge) { return is_measured(edge) && !is_underground(edge); });
    }
    return best;
  }

  const Network& network_;
  const Ruler& ruler_;
  const PlaceChoice& choice_;
  ChainIndex index_;
  Flags is_measured_;  ///< For each component.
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
        "Check that it covers the same area, and that both layers have the right CRS; " +
            mention(OptionId::crs) + ", " + mention(OptionId::places_crs) + " and their like can give them");
  }
}

void check_enough_ends(const Offsets& ends, double max_offset, Unit unit) {
  if (ends.kept < 2 && ends.kept + ends.left_out >= 2) {
    throw NothingToMeasure("too-few-ends", ends.file,
                           fmt::format("fewer than two of its points lie within {} of the roads",
                                       describe_cost(max_offset, unit)),
                           "Check that it covers the same area and has the right CRS, or raise " +
                               mention(OptionId::max_offset));
  }
}

/// Whole sentences, each with a space after it.
std::string describe_far_places(const Offsets& offsets, const std::string& layer, double max_offset,
                                Unit unit) {
  std::string text;
  if (offsets.left_out > 0) {
    text += fmt::format("Left out {} of {} at 0,0 or more than {} from the roads; {} sets that limit. ",
                        counted(offsets.left_out, "point"), layer, describe_cost(max_offset, unit),
                        mention(OptionId::max_offset));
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
  const std::string text = describe_far_places(ends, mention(OptionId::places), max_offset, unit) +
                           describe_far_places(landmarks, landmarks.file, max_offset, unit);
  if (!text.empty()) {
    warnings.push_back({"far-ends", text + "Check that the layer's CRS and area match the roads."});
  }
}

std::vector<Landing> land_all(const Network& network, const PlaceChoice& choice,
                              std::optional<double> max_offset, std::span<const ComponentId> measured,
                              Warnings& warnings) {
  const RoadFinder finder(network, choice, max_offset, measured);
  std::vector<Landing> landings(choice.places.size());
  for_indices(landings.size(),
              [&](std::size_t index) { landings[index] = finder.land(choice.places[index]); });
  report_far_places(choice, landings, finder.max_offset(), network.metadata->ruler->unit(), warnings);
  return landings;
}

/// A barrier is a vertex for each of its sides, all at one point.
void add_other_sides(Network& network) {
  std::optional<std::multimap<Point, VertexId>> sides;
  for (PlaceOnRoad& one : network.landmarks) {
    if (one.vertex != no_vertex &&
        std::ranges::binary_search(network.metadata->barriers, network.points[one.vertex])) {
      for (auto [side, end] = (sides ? *sides : sides.emplace(barrier_sides(network)))
                                  .equal_range(network.points[one.vertex]);
           side != end; ++side) {
        one.other_sides.insert(one.other_sides.end(), side->second != one.vertex ? 1 : 0, side->second);
      }
    }
  }
}

}  // namespace

double default_max_offset(const Ruler& ruler, std::span<const Point> points, std::span<const Point> more) {
  const Point anchor = points[points.size() / 2];
  Box box = extent_of(points);
  box.add(extent_of(more));
  if (ruler.crs().wraps(box.low.x, box.high.x)) {
    box = {};
    for (const std::span<const Point> some : {points, more}) {
      for (const Point point : some) {
        box.add(Point{ruler.crs().near(point.x, anchor.x), point.y});
      }
    }
  }
  return std::sqrt(ruler.metric_at(anchor).squared(box.high - box.low));
}

void put_on_roads(Network& network, const PlaceChoice& choice, std::optional<double> max_offset,
                  Warnings& warnings, std::span<const ComponentId> measured) {
  if (choice.has_ends) {
    network.places.emplace();
  }
  if (choice.places.empty()) {
    return;
  }
  const std::vector<Landing> landings = land_all(network, choice, max_offset, measured, warnings);
  std::vector<Cut> cuts;
  for (const Landing& landing : landings) {
    cuts.insert(cuts.end(), landing.is_left_out ? 0 : 1, landing.cut);
  }
  const std::vector<VertexId> vertices = cut_chains(network, cuts);
  auto vertex = vertices.begin();
  for (std::size_t index = 0; index < landings.size(); ++index) {
    const Landing& landing = landings[index];
    PlaceOnRoad placed{choice.places[index], landing.is_left_out ? no_vertex : *vertex++, landing.offset,
                       landing.splits_road && !landing.is_left_out};
    if (placed.place.is_landmark) {
      network.landmarks.push_back(std::move(placed));
    } else if (network.places && !landing.is_left_out) {
      network.places->push_back(std::move(placed));
    }
  }
  add_other_sides(network);
  if (network.places) {
    std::ranges::stable_sort(*network.places, {}, &PlaceOnRoad::vertex);
  }
}

}  // namespace roadspan
