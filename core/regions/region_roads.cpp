#include "core/regions/region_roads.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/geometry/spatial_order.hpp"
#include "core/places/road_finder.hpp"

namespace roadspan {
namespace {

constexpr std::uint32_t segments_in_run = 32;

std::vector<Line> runs_in_spatial_order(const Lines& lines) {
  std::vector<Line> runs;
  std::vector<Point> starts;
  for (const Line& line : lines.lines) {
    for (std::uint32_t offset = 0; offset + 1 < line.size; offset += segments_in_run) {
      runs.push_back({line.first + offset, std::min(segments_in_run + 1, line.size - offset), line.road});
      starts.push_back(lines.points[line.first + offset]);
    }
  }
  std::vector<Line> ordered;
  ordered.reserve(runs.size());
  for (const std::uint32_t index : spatial_order(starts)) {
    ordered.push_back(runs[index]);
  }
  return ordered;
}

/// Copies the roads that the part's lines name, which come in rising order, and renumbers them.
void adopt_roads(Lines& part, const Lines& whole) {
  RoadId last = no_road;
  for (Line& line : part.lines) {
    if (line.road != last) {
      last = line.road;
      part.roads.push_back(whole.roads[last]);
    }
    line.road = static_cast<RoadId>(part.roads.size() - 1);
  }
}

}  // namespace

LineIndex::LineIndex(const Lines& lines)
    : lines_(lines),
      runs_(runs_in_spatial_order(lines)),
      tree_(runs_.size(), [&](std::size_t index) { return box_of(lines.points_of(runs_[index])); }) {}

Lines LineIndex::clipped_to(const Area& area) const {
  std::vector<Run> near;
  tree_.query(area.box(), [&](std::uint32_t index) { near.push_back(runs_[index]); });
  std::sort(near.begin(), near.end(), [](const Run& a, const Run& b) { return a.first < b.first; });
  Lines part{lines_.metadata};
  for (std::size_t index = 0; index < near.size();) {
    Run stretch = near[index++];
    for (; index < near.size() && near[index].first == stretch.first + stretch.size - 1; ++index) {
      stretch.size += near[index].size - 1;
    }
    area.clip(lines_.points_of(stretch), stretch.road, part);
  }
  adopt_roads(part, lines_);
  return part;
}

Lines subset_of(const Lines& lines, const std::vector<Line>& chosen) {
  Lines part{lines.metadata};
  for (const Line& line : chosen) {
    part.start_line(line.road);
    for (const Point point : lines.points_of(line)) {
      part.add_point(point);
    }
  }
  adopt_roads(part, lines);
  return part;
}

std::vector<std::vector<Place>> places_by_group(std::span<const Place> places, const Lines& lines) {
  const std::vector<Line> runs = runs_in_spatial_order(lines);
  const auto points_of = [&](std::size_t run) { return lines.points_of(runs[run]); };
  const BoxTree tree(runs.size(), [&](std::size_t run) { return box_of(points_of(run)); });
  const Metadata& metadata = *lines.metadata;
  const auto group_of = [&](std::uint32_t run) { return lines.roads[runs[run].road].group; };
  std::vector<std::vector<Place>> by_group(metadata.groups.size());
  for (const Place& place : places) {
    if (!place.has_point()) {
      continue;
    }
    const Metric metric = metadata.ruler->metric_at(place.point);
    NearestRoad road = nearest_road(tree, points_of, metadata.crs(), metric, place.point, closed,
                                    [](std::uint32_t) { return true; });
    const double range = std::sqrt(road.squared_distance) + metadata.default_snap;
    std::set<std::uint32_t> served;
    while (road.squared_distance != closed) {
      const std::uint32_t group = group_of(road.item);
      served.insert(group);
      by_group[group].push_back(place);
      road = nearest_road(tree, points_of, metadata.crs(), metric, place.point, range,
                          [&](std::uint32_t run) { return !served.contains(group_of(run)); });
    }
  }
  return by_group;
}

}  // namespace roadspan
