#include "core/lines/oddities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/ranges.h>
#include <set>
#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/geometry/spatial_order.hpp"

namespace roadspan {
namespace {

constexpr std::size_t sample_size = 4096;
constexpr double least_stray_metres = 10'000;
/// A stray lies this many widths of all the rest away from them.
constexpr double stray_widths = 3;
/// More roads than this, far from the rest, are another town or an island.
constexpr std::size_t most_far_roads = 20;
/// A step to 0,0 is stray if it is this many times as long as the usual one.
constexpr double stray_steps = 100;

template <typename Item, typename Take>
std::vector<double> sorted_sample(const std::vector<Item>& items, const Take& take) {
  std::vector<double> sample;
  for (std::size_t index = 0; index < items.size(); index += items.size() / sample_size + 1) {
    sample.push_back(take(items[index]));
  }
  std::sort(sample.begin(), sample.end());
  return sample;
}

/// The box of most of the points, on the turn of the globe where they lie.
struct Bulk {
  const Crs& crs;
  Box box;

  explicit Bulk(const Lines& lines) : crs(lines.metadata->crs()) {
    const std::vector<double> plain = sorted_sample(lines.points, [](Point point) { return point.x; });
    const double middle = plain[plain.size() / 2];
    const std::vector<double> x =
        sorted_sample(lines.points, [&](Point point) { return crs.near(point.x, middle); });
    const std::vector<double> y = sorted_sample(lines.points, [](Point point) { return point.y; });
    const std::size_t low = (x.size() + 5) / 10;
    const std::size_t high = x.size() - 1 - low;
    box = {{x[low], y[low]}, {x[high], y[high]}};
  }

  double width() const { return magnitude(box.high - box.low); }

  double distance_to(Point point) const {
    const double x = crs.near(point.x, box.low.x);
    return std::max({box.low.x - x, x - box.high.x, box.low.y - point.y, point.y - box.high.y, 0.0});
  }
};

/// How far from the bulk the first point lies that has a wide empty belt before it. Infinite if there is
/// none.
double far_distance(const Lines& lines, const Bulk& bulk, double least_gap) {
  const auto is_gap = [&](double inner, double outer) {
    return outer - inner > std::max(least_gap, stray_widths * (bulk.width() + inner));
  };
  // Such a belt is wider than a doubling, so the nearest and the farthest point of each doubling show it.
  std::map<int, std::pair<double, double>> rings;
  for (const Point point : lines.points) {
    if (const double distance = bulk.distance_to(point); distance > 0) {
      auto& [nearest, farthest] = rings.try_emplace(std::ilogb(distance), distance, distance).first->second;
      nearest = std::min(nearest, distance);
      farthest = std::max(farthest, distance);
    }
  }
  double inner = 0;
  for (const auto& [exponent, ring] : rings) {
    if (is_gap(inner, ring.first)) {
      return ring.first;
    }
    inner = ring.second;
  }
  return HUGE_VAL;
}

/// Each road but a ferry with the first of its points for which `is_stray(line, index)` holds.
template <typename Test>
std::map<RoadId, Point> roads_with(const Lines& lines, const Test& is_stray) {
  std::map<RoadId, Point> roads;
  for (const Line& line : lines.lines) {
    const std::span<const Point> points = lines.points_of(line);
    for (std::size_t index = 0; index < points.size() && !lines.roads[line.road].is_ferry; ++index) {
      if (is_stray(points, index)) {
        roads.emplace(line.road, points[index]);
      }
    }
  }
  return roads;
}

std::map<RoadId, Point> stray_roads(const Lines& lines) {
  const Crs& crs = lines.metadata->crs();
  const Box extent = extent_of(lines.points);
  const Bulk bulk(lines);
  // With no unit, only a belt that is absurdly wide is a sign.
  const double least_gap =
      crs.is_known() ? least_stray_metres / crs.rough_metres_per_unit() : 50 * bulk.width();
  std::map<RoadId, Point> strays;
  if (bulk.width() > 0 && !bulk.box.grown(std::max(least_gap, stray_widths * bulk.width())).holds(extent)) {
    const double far = far_distance(lines, bulk, least_gap);
    strays = roads_with(
        lines, [&](auto points, std::size_t index) { return bulk.distance_to(points[index]) >= far; });
    if (strays.size() > std::min(most_far_roads, lines.roads.size() / 2)) {
      strays.clear();
    }
  }
  if (crs.is_known() && extent.holds(box_of(Point{}, Point{}))) {
    const std::vector<double> steps = sorted_sample(lines.lines, [&](const Line& line) {
      return magnitude(lines.points[line.first + 1] - lines.points[line.first]);
    });
    const double long_step = std::max(least_gap, stray_steps * steps[(steps.size() - 1) / 2]);
    strays.merge(roads_with(lines, [&](auto points, std::size_t index) {
      const Point neighbour = points[index == 0 ? 1 : index - 1];
      return points[index] == Point{} && magnitude(neighbour) > long_step;
    }));
  }
  return strays;
}

using EndPair = std::pair<std::uint64_t, std::uint64_t>;

/// The points next to the ends tell apart two streets between the same junctions.
EndPair row_of(std::span<const Point> line) {
  const auto number = [](Point end, Point next) { return hash_of(end) ^ std::rotl(hash_of(next), 17); };
  return {number(line.front(), line[1]), number(line.back(), line[line.size() - 2])};
}

/// Whether a good share of a sample of the lines has a twin. It spares nearly every layer the sorting.
bool may_have_twins(const Lines& lines) {
  constexpr int hash_bits = 18;
  std::vector<bool> is_sought(std::size_t{1} << hash_bits);
  std::vector<EndPair> sought;
  for (std::size_t index = 0; index < lines.lines.size(); index += lines.lines.size() / sample_size + 1) {
    const EndPair row = row_of(lines.points_of(lines.lines[index]));
    sought.emplace_back(row.second, row.first);
    is_sought[row.second >> (64 - hash_bits)] = true;
  }
  std::sort(sought.begin(), sought.end());
  const auto twins = collect<std::size_t>({lines.lines.size()}, {}, [&](std::size_t index, auto& found) {
    const EndPair row = row_of(lines.points_of(lines.lines[index]));
    if (is_sought[row.first >> (64 - hash_bits)] && std::binary_search(sought.begin(), sought.end(), row)) {
      found.push_back(index);
    }
  });
  return 8 * twins.size() > sought.size();
}

}  // namespace

void warn_of_stray_points(const Lines& lines, Warnings& warnings) {
  constexpr std::size_t most_named = 5;
  constexpr std::size_t most_listed = 50;
  const std::map<RoadId, Point> strays = stray_roads(lines);
  if (strays.empty()) {
    return;
  }
  std::string names;
  for (auto stray = strays.begin(); stray != std::next(strays.begin(), std::min(strays.size(), most_named));
       ++stray) {
    const Road& road = lines.roads[stray->first];
    names += fmt::format("{}feature {} of {} at ({:.10g}, {:.10g})", names.empty() ? "" : ", ", road.fid,
                         lines.metadata->sources[road.source], stray->second.x, stray->second.y);
  }
  std::set<std::int64_t> fids;
  for (auto stray = strays.begin(); stray != strays.end() && fids.size() < most_listed; ++stray) {
    fids.insert(lines.roads[stray->first].fid);
  }
  warnings.push_back(
      {"stray-point",
       fmt::format("Found {} with a vertex at 0,0 or far outside all the others: {}{}. If that is a mistake, "
                   "it may decide the answer: correct it, or leave {} out with {} \"FID NOT IN ({})\".",
                   counted(strays.size(), "road"), names, strays.size() > most_named ? ", and more" : "",
                   strays.size() > most_listed ? "the first of them" : "it", mention(OptionId::where),
                   fmt::join(fids, ", "))});
}

void warn_of_directed_rows(std::vector<EndPair> rows, const std::string& name, Warnings& warnings) {
  std::sort(rows.begin(), rows.end());
  const std::size_t single = std::count_if(rows.begin(), rows.end(), [&](const EndPair& row) {
    return !std::binary_search(rows.begin(), rows.end(), EndPair(row.second, row.first));
  });
  if (single > 0 && 2 * single < rows.size()) {
    warnings.push_back(
        {"directed-rows",
         fmt::format("Most rows of {} have a reversed twin, so the {} with none may be one-way. All were "
                     "taken for two-way. If each row is one direction, add {}.",
                     name, with_commas(single), mention(OptionId::directed))});
  }
}

void warn_of_directed_rows(const Lines& lines, Warnings& warnings) {
  if (may_have_twins(lines)) {
    std::vector<EndPair> rows(lines.lines.size());
    for_indices(rows.size(),
                [&](std::size_t index) { rows[index] = row_of(lines.points_of(lines.lines[index])); });
    warn_of_directed_rows(std::move(rows), lines.metadata->name, warnings);
  }
}

}  // namespace roadspan
