#include "io/read/overture/segment_rules.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry/crs.hpp"

namespace roadspan {
namespace {

void add_lines(const OGRGeometry& geometry, std::vector<CourseVertex>& course) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (type == wkbLineString) {
    const OGRLineString& line = *geometry.toLineString();
    for (int index = 0; index < line.getNumPoints(); ++index) {
      course.push_back({.point = {line.getX(index), line.getY(index)}, .starts_part = index == 0});
    }
  } else if (type == wkbMultiLineString) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) {
      add_lines(*part, course);
    }
  }
}

/// The nearest one if that is within `tolerance`, and otherwise a new one.
CourseVertex& vertex_at(double share, double tolerance, const Crs& crs, std::vector<CourseVertex>& course) {
  const auto after =
      std::ranges::lower_bound(course.begin() + 1, course.end() - 1, share, {}, &CourseVertex::share);
  const auto before = after - 1;
  const auto nearest = share - before->share < after->share - share ? before : after;
  if (std::abs(nearest->share - share) <= tolerance) {
    return *nearest;
  }
  const Point next{crs.near(after->point.x, before->point.x), after->point.y};
  return *course.insert(
      after, {along(before->point, next, (share - before->share) / (after->share - before->share)), share});
}

}  // namespace

std::vector<CourseVertex> course_of(const FeatureRow& row, const SegmentRules& rules, const Crs& crs) {
  std::vector<CourseVertex> course;
  for (const std::span<const Point> line : row.lines) {
    for (const Point& point : line) {
      course.push_back({.point = point, .starts_part = &point == line.data()});
    }
  }
  if (row.geometry != nullptr) {
    add_lines(*row.geometry, course);
  }
  double length = 0;
  for (std::size_t index = 1; index < course.size(); ++index) {
    length +=
        course[index].starts_part ? 0 : rough_distance(course[index - 1].point, course[index].point, crs);
    course[index].share = length;
  }
  if (!(length > 0 && std::isfinite(length))) {
    return {};
  }
  for (CourseVertex& vertex : course) {
    vertex.share /= length;
  }
  // A connector is nearly always a vertex, whose share depends a little on how length is measured.
  constexpr double connector_metres = 0.5;
  constexpr double connector_share = 0.002;
  constexpr double cut_metres = 0.05;
  constexpr double most_share = 0.01;
  for (const Connector& connector : rules.connectors()) {
    vertex_at(connector.at, std::clamp(connector_metres / length, connector_share, most_share), crs, course)
        .connectors.push_back(&connector);
  }
  for (const double cut : rules.cuts()) {
    vertex_at(cut, std::min(cut_metres / length, most_share), crs, course).is_cut = true;
  }
  return course;
}

}  // namespace roadspan
