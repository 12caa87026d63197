#include "io/gdal/geometry.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace roadspan {

std::vector<Point> vertices_of(const OGRGeometry& geometry) {
  struct Collector : OGRDefaultConstGeometryVisitor {
    using OGRDefaultConstGeometryVisitor::visit;
    std::vector<Point> points;
    void visit(const OGRPoint* point) override { points.push_back({point->getX(), point->getY()}); }
  } collector;
  geometry.accept(&collector);
  return std::move(collector.points);
}

bool holds_other_lines(const OGRGeometry* rival, const OGRGeometry* chosen) {
  if (rival == nullptr || rival->IsEmpty() != 0 || rival->getDimension() != 1) {
    return false;
  }
  if (chosen == nullptr) {
    return true;
  }
  const auto is_near = [](Point a, Point b) {
    const bool could_be_degrees = magnitude(a) <= 360;
    return magnitude(a - b) <= (could_be_degrees ? 1e-5 : 0.5);
  };
  return !std::ranges::equal(vertices_of(*chosen), vertices_of(*rival), is_near);
}

std::unique_ptr<OGRGeometry> line_geometry(std::span<const Point> points, const Crs& crs, bool as_parts) {
  const auto line_through = [](std::span<const Point> stretch) {
    return stretch.size() == 1 ? curve_through(std::array{stretch[0], stretch[0]}) : curve_through(stretch);
  };
  if (!as_parts) {
    return line_through(points);
  }
  auto parts = std::make_unique<OGRMultiLineString>();
  std::vector<Point> part;
  const auto extend = [&](Point point) {
    if (part.empty() || part.back() != point) {
      part.push_back(point);
    }
  };
  for (const Point point : points) {
    if (!part.empty() && crs.wraps(part.back().x, point.x)) {
      // A path that was measured in another CRS has no vertex on this one's antimeridian.
      const Point last = part.back();
      const Point next{crs.near(point.x, last.x), point.y};
      const double antimeridian = crs.middle + std::copysign(crs.period / 2, last.x - point.x);
      const double share =
          next.x == last.x ? 0 : std::clamp((antimeridian - last.x) / (next.x - last.x), 0.0, 1.0);
      const Point cut = along(last, next, share);
      extend(cut);
      parts->addGeometryDirectly(line_through(part).release());
      part = {{crs.near(cut.x, point.x), cut.y}};
    }
    extend(point);
  }
  parts->addGeometryDirectly(line_through(part).release());
  return parts;
}

std::unique_ptr<OGRMultiPolygon> to_geometry(const std::vector<Polygon>& polygons) {
  auto geometry = std::make_unique<OGRMultiPolygon>();
  for (const Polygon& polygon : polygons) {
    auto part = std::make_unique<OGRPolygon>();
    for (const std::vector<Point>& points : polygon) {
      part->addRingDirectly(curve_through<OGRLinearRing>(points).release());
    }
    geometry->addGeometryDirectly(part.release());
  }
  return geometry;
}

}  // namespace roadspan
