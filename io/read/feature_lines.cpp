#include "io/read/feature_lines.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "core/geometry/orientation.hpp"

namespace roadspan {
namespace {

/// Chords of this angle fall short of their arc by one part in 8 million.
constexpr double degrees_per_chord = 0.1;
/// Beyond this, a coordinate is a marker for missing data.
constexpr double greatest_coordinate = 1e15;
constexpr std::size_t most_points = 1U << 30;

void add_lines(const OGRGeometry& geometry, const FeatureRules& rules, std::int64_t fid, Lines& lines) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type == wkbLineString) {
    const OGRLineString& line = *geometry.toLineString();
    lines.start_line(static_cast<RoadId>(lines.roads.size()));
    for (int index = 0, count = line.getNumPoints(); index < count; ++index) {
      const Point point{line.getX(index), line.getY(index)};
      check_coordinates(point, rules.own_crs, rules.file, fid);
      lines.add_point(point);
    }
    lines.end_line();
  } else if (OGR_GT_IsCurve(type) != 0) {
    const std::unique_ptr<OGRGeometry> chords(geometry.getLinearGeometry(degrees_per_chord));
    if (!chords || (chords->IsEmpty() && !geometry.IsEmpty())) {
      throw Error(rules.file, fmt::format("the curve of feature {} is not valid", fid),
                  "Correct or remove it");
    }
    add_lines(*chords, rules, fid, lines);
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) {
      add_lines(*part, rules, fid, lines);
    }
  }
}

bool segment_meets(const Box& box, Point a, Point b) {
  int sides = 0;
  for (const Point corner : {box.low, box.high, Point{box.low.x, box.high.y}, Point{box.high.x, box.low.y}}) {
    sides += box.meets(box_of(a, b)) ? orientation(a, b, corner) : 1;
  }
  return std::abs(sides) < 4;
}

bool lines_meet(const Box& box, const Lines& lines, std::size_t first_line, const Crs& crs) {
  for (const Line& line : std::span(lines.lines).subspan(first_line)) {
    const std::span<const Point> points = lines.points_of(line);
    for (std::size_t index = 1; index < points.size(); ++index) {
      const Point a = points[index - 1];
      const Point b = points[index];
      if (segment_meets(box, a, {crs.near(b.x, a.x), b.y}) ||
          (crs.wraps(a.x, b.x) && segment_meets(box, {crs.near(a.x, b.x), a.y}, b))) {
        return true;
      }
    }
  }
  return false;
}

/// Makes one line of parts that follow on from each other, since a ramp's two levels are those of its ends.
void join_parts(Lines& lines, std::size_t first_line) {
  if (lines.lines.size() == first_line + 1) {
    return;
  }
  const RoadId road = lines.lines[first_line].road;
  std::vector<std::vector<Point>> parts;
  for (const Line& line : std::span(lines.lines).subspan(first_line)) {
    parts.emplace_back(lines.points_of(line).begin(), lines.points_of(line).end());
  }
  lines.points.resize(lines.lines[first_line].first);
  lines.lines.resize(first_line);
  for (const std::vector<Point>& part : parts) {
    if (lines.lines.size() == first_line || lines.points.back() != part.front()) {
      lines.start_line(road);
    }
    for (const Point point : part) {
      lines.add_point(point);
    }
  }
}

}  // namespace

void check_coordinates(Point point, const Crs& crs, const std::string& file, std::int64_t fid) {
  if (!(std::abs(point.x) <= greatest_coordinate && std::abs(point.y) <= greatest_coordinate)) {
    throw Error(
        file,
        fmt::format("feature {} has the coordinates ({}, {}), which are no place", fid, point.x, point.y),
        "Correct or remove that feature");
  }
  if (crs.kind == Crs::Kind::geographic &&
      (std::abs(point.x) > crs.period || std::abs(point.y) > crs.period / 4)) {
    throw Error(file,
                fmt::format("feature {} has the point ({}, {}), which is out of range for degrees in {}", fid,
                            point.x, point.y, crs.name),
                "If the coordinates are projected, name their CRS with --crs (for roads) or `ogr2ogr -a_srs` "
                "(for any layer); if latitude comes first, swap them");
  }
}

std::uint32_t CollectedRoads::group_id(const std::string& value) {
  const auto [entry, is_new] = group_ids.try_emplace(value, groups.size());
  if (is_new) {
    groups.push_back(value);
  }
  return entry->second;
}

void CollectedRoads::append(CollectedRoads other) {
  skipped.points += other.skipped.points;
  skipped.polygons += other.skipped.polygons;
  skipped.empty += other.skipped.empty;
  skipped.outside_box += other.skipped.outside_box;
  doubts.add(other.doubts);
  std::vector<std::uint32_t> own_group;
  for (const std::string& value : other.groups) {
    own_group.push_back(group_id(value));
  }
  if (lines.roads.empty()) {
    lines = std::move(other.lines);
    return;
  }
  if (lines.points.size() + other.lines.points.size() > most_points) {
    throw std::length_error(
        "the lines have more than 2^30 points; split them with `roadspan batch` or --bbox");
  }
  for (Road& road : other.lines.roads) {
    road.group = own_group.empty() ? 0 : own_group[road.group];
  }
  for (Line& line : other.lines.lines) {
    line.first += static_cast<std::uint32_t>(lines.points.size());
    line.road += static_cast<RoadId>(lines.roads.size());
  }
  lines.roads.insert(lines.roads.end(), other.lines.roads.begin(), other.lines.roads.end());
  lines.lines.insert(lines.lines.end(), other.lines.lines.begin(), other.lines.lines.end());
  lines.points.insert(lines.points.end(), other.lines.points.begin(), other.lines.points.end());
}

void collect_feature(const OGRFeature& feature, const FeatureRules& rules, CollectedRoads& collected) {
  Lines& lines = collected.lines;
  const std::size_t first_line = lines.lines.size();
  const std::size_t first_point = lines.points.size();
  const OGRGeometry* geometry = feature.GetGeometryRef();
  if (geometry != nullptr) {
    add_lines(*geometry, rules, feature.GetFID(), lines);
  }
  if (lines.lines.size() == first_line) {
    const int dimension = geometry == nullptr || geometry->IsEmpty() ? 1 : geometry->getDimension();
    ++(dimension == 0   ? collected.skipped.points
       : dimension == 1 ? collected.skipped.empty
                        : collected.skipped.polygons);
    return;
  }
  if (!rules.to_common_crs.apply(std::span(lines.points).subspan(first_point))) {
    throw Error(rules.file,
                fmt::format("feature {} cannot be brought from {} into {}, the CRS of the first input",
                            feature.GetFID(), rules.own_crs.name, rules.common_crs.name),
                "Check the layer's CRS, or put first an input whose CRS covers them all");
  }
  if (rules.options.bbox && !lines_meet(*rules.options.bbox, lines, first_line, rules.common_crs)) {
    lines.lines.resize(first_line);
    lines.points.resize(first_point);
    ++collected.skipped.outside_box;
    return;
  }
  Road& road = lines.roads.emplace_back(rules.attributes.read(feature, collected.doubts));
  road.source = rules.source;
  if (road.from_level != road.to_level) {
    join_parts(lines, first_line);
  }
  if (!rules.options.group_field.empty()) {
    road.group = collected.group_id(rules.attributes.group_of(feature));
  }
}

}  // namespace roadspan
