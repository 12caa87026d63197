#include "io/read/polygons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "io/gdal/geometry.hpp"
#include "io/gdal/session.hpp"
#include "io/read/feature_lines.hpp"

namespace roadspan {
namespace {

using Geometry = std::unique_ptr<OGRGeometry>;

void add_polygons(const OGRGeometry* geometry, std::vector<Polygon>& polygons) {
  if (geometry == nullptr || geometry->IsEmpty()) {
    return;
  }
  const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
  if (type == wkbCurvePolygon) {
    add_polygons(Geometry(geometry->getLinearGeometry(0.5)).get(), polygons);
  } else if (OGR_GT_IsSubClassOf(type, wkbPolygon) != 0) {
    Polygon& polygon = polygons.emplace_back();
    for (const OGRLinearRing* ring : *geometry->toPolygon()) {
      std::vector<Point>& points = polygon.emplace_back();
      for (int index = 0; index < ring->getNumPoints(); ++index) {
        points.push_back({ring->getX(index), ring->getY(index)});
      }
      while (!points.empty() && (points.size() < 4 || points.back() != points.front()) &&
             std::isfinite(points.front().x + points.front().y)) {
        points.push_back(points.front());
      }
    }
    std::erase(polygon, std::vector<Point>{});
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry->toGeometryCollection()) {
      add_polygons(part, polygons);
    }
  }
}

/// Each part is repaired alone: repairing them together would make a hole of their overlap.
std::vector<Polygon> repaired(const std::vector<Polygon>& polygons, const PolygonSource& source) {
  const std::array<const char*, 2> options{"METHOD=STRUCTURE", nullptr};
  std::vector<Polygon> parts;
  for (const Polygon& polygon : polygons) {
    const Geometry part(to_geometry({polygon})->MakeValid(options.data()));
    if (!part) {
      throw source.unusable("has rings that cannot be repaired");
    }
    add_polygons(part.get(), parts);
  }
  std::vector<Polygon> united;
  add_polygons(parts.empty() ? nullptr : Geometry(to_geometry(parts)->UnionCascaded()).get(), united);
  return united;
}

/// The x that parts the points west of the antimeridian from those east of it: the far side of the widest
/// empty stretch. Infinity if that stretch is the one across the antimeridian.
double divide_between_sides(std::span<const Point> points, const Crs& crs) {
  double divide = std::numeric_limits<double>::infinity();
  const Box extent = box_of(points);
  if (points.empty() || !crs.wraps(extent.low.x, extent.high.x)) {
    return divide;
  }
  std::vector<Point> sorted(points.begin(), points.end());
  std::sort(sorted.begin(), sorted.end());
  double widest = crs.period - (extent.high.x - extent.low.x);
  for (std::size_t index = 1; index < sorted.size(); ++index) {
    if (const double width = sorted[index].x - sorted[index - 1].x; width > widest) {
      widest = width;
      divide = sorted[index].x;
    }
  }
  return divide;
}

}  // namespace

Error PolygonSource::unusable(const std::string& cause) const {
  return {"bad-geometry", file, fmt::format("feature {} {}", fid, cause), "Correct or remove that feature"};
}

std::vector<Polygon> polygons_of(const OGRGeometry* geometry, const Crs& crs, const PolygonSource& source) {
  const GdalScope scope;
  std::vector<Polygon> polygons;
  add_polygons(geometry, polygons);
  for (const Polygon& polygon : polygons) {
    for (const std::vector<Point>& ring : polygon) {
      for (const Point point : ring) {
        check_coordinates(point, crs, source.file, source.fid, "");
      }
    }
  }
  return polygons;
}

std::vector<Polygon> valid_polygons(std::vector<Polygon> polygons, const PolygonSource& source) {
  const GdalScope scope;
  if (!polygons.empty() && to_geometry(polygons)->IsValid() == 0) {
    polygons = repaired(polygons, source);
  }
  return polygons;
}

std::vector<Polygon> clipped(const std::vector<Polygon>& polygons, const Box& box) {
  const GdalScope scope;
  const Polygon window{{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low}};
  std::vector<Polygon> inside;
  add_polygons(Geometry(to_geometry(polygons)->Intersection(to_geometry({window}).get())).get(), inside);
  return inside;
}

std::vector<Polygon> without(const std::vector<Polygon>& polygons, const std::vector<Polygon>& holes) {
  const GdalScope scope;
  std::vector<Polygon> rest;
  add_polygons(Geometry(to_geometry(polygons)->Difference(to_geometry(holes).get())).get(), rest);
  return rest;
}

std::vector<Polygon> convex_hull(std::span<const Point> points, const Crs& crs) {
  const GdalScope scope;
  const double divide = divide_between_sides(points, crs);
  std::array<std::vector<Point>, 2> sides;
  for (const Point point : points) {
    sides.at(point.x < divide ? 0 : 1).push_back(point);
  }
  std::vector<Polygon> hull;
  for (const std::vector<Point>& side : sides) {
    add_polygons(Geometry(curve_through(side)->ConvexHull()).get(), hull);
  }
  return hull;
}

}  // namespace roadspan
