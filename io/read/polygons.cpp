#include "io/read/polygons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <utility>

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

void add_repaired(const OGRGeometry& polygon, const PolygonSource& source, std::vector<Polygon>& parts) {
  const std::array<const char*, 2> options{"METHOD=STRUCTURE", nullptr};
  const Geometry part(polygon.MakeValid(options.data()));
  if (!part) {
    throw source.unusable("has rings that cannot be repaired");
  }
  add_polygons(part.get(), parts);
}

/// Repairs each ring alone, and gives the holes to the largest piece of the shell. That spares GEOS a slow
/// union of all the holes. None if it is not enough, as where rings cross each other.
std::vector<Polygon> repaired_by_ring(const Polygon& polygon, const PolygonSource& source) {
  std::vector<Polygon> parts = valid_parts({polygon.front()}, source);
  if (parts.empty()) {
    return {};
  }
  std::ranges::stable_sort(parts, std::greater(), [](const Polygon& part) { return part.front().size(); });
  for (const std::vector<Point>& ring : std::span(polygon).subspan(1)) {
    for (Polygon& hole : valid_parts({ring}, source)) {
      parts.front().push_back(std::move(hole.front()));
      for (std::vector<Point>& island : std::span(hole).subspan(1)) {
        parts.push_back({std::move(island)});
      }
    }
  }
  return to_geometry({parts.front()})->IsValid() != 0 ? parts : std::vector<Polygon>{};
}

/// Each part is repaired alone: repairing them together would make a hole of their overlap.
std::vector<Polygon> repaired(const std::vector<Polygon>& polygons, const PolygonSource& source) {
  std::vector<Polygon> parts;
  for (const Polygon& polygon : polygons) {
    add_repaired(*to_geometry({polygon}), source, parts);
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

constexpr int most_halvings = 12;
constexpr double surrounding_degrees = 15;
constexpr std::array turns_in_sight{-2, -1, 0, 1, 2};
/// Many projections have no place for a pole.
constexpr double greatest_latitude = 89.99999;

/// Redraws rings in another CRS.
struct Tracer {
  const Reprojection& reprojection;
  const Crs& crs;
  const PolygonSource& source;

  /// On the same side of the antimeridian as `anchor`.
  Point image_of(Point point, const std::optional<Point>& anchor) const {
    if (!reprojection.apply({&point, 1})) {
      throw source.unusable("has no place in " + crs.name);
    }
    return {anchor ? crs.near(point.x, anchor->x) : point.x, point.y};
  }

  /// Appends the image of the edge from `a` to `b` to a ring that ends with the image of `a`.
  void add_edge(Point a, Point b, int halvings, std::vector<Point>& ring) const {
    const double one_metre = 1 / crs.rough_metres_per_unit();
    const Point middle = along(a, b, 0.5);
    const Point middle_image = image_of(middle, ring.back());
    const Point end_image = image_of(b, middle_image);
    // Steps of over a quarter turn are halved, or the short way round might be the wrong one.
    const bool is_long = crs.period > 0 && std::abs(end_image.x - ring.back().x) > crs.period / 4;
    if (halvings == most_halvings ||
        (!is_long && is_near_segment(middle_image, ring.back(), end_image, one_metre))) {
      ring.push_back(end_image);
      return;
    }
    add_edge(a, middle, halvings + 1, ring);
    add_edge(middle, b, halvings + 1, ring);
  }

  /// A ring round a pole ends one turn from where it began.
  std::vector<Point> image_of(const std::vector<Point>& ring, const std::optional<Point>& anchor) const {
    if (reprojection.is_identity()) {
      return ring;
    }
    std::vector<Point> image{image_of(ring.front(), anchor)};
    for (std::size_t index = 1; index < ring.size(); ++index) {
      add_edge(ring[index - 1], ring[index], 0, image);
    }
    return image;
  }

  void trace(Polygon& polygon) const {
    std::optional<Point> shell_centre;
    for (std::vector<Point>& ring : polygon) {
      ring = image_of(ring, shell_centre);
      if (crs.wraps(ring.front().x, ring.back().x)) {
        throw source.unusable("goes round a pole, which " + crs.name + " cannot show");
      }
      ring.back() = ring.front();
      if (!shell_centre) {
        const Box box = box_of(ring);
        shell_centre = along(box.low, box.high, 0.5);
      }
    }
  }
};

/// In longitude and latitude, and at most one turn wide.
Box surroundings_of(const Box& extent, const Crs& crs, const Crs& base) {
  constexpr int steps = 16;
  std::vector<Point> samples;
  for (int row = 0; row <= steps; ++row) {
    for (int column = 0; column <= steps; ++column) {
      samples.push_back({along(extent.low, extent.high, 1.0 * column / steps).x,
                         along(extent.low, extent.high, 1.0 * row / steps).y});
    }
  }
  Reprojection(crs, base).apply(samples);
  std::erase_if(samples, [](Point point) { return !std::isfinite(point.x); });
  const double middle = samples.empty() ? 0 : samples[samples.size() / 2].x;
  Box box;
  for (const Point sample : samples) {
    box.add(Point{base.near(sample.x, middle), sample.y});
  }
  if (box.is_empty()) {
    return box;
  }
  // They keep clear of a pole unless the roads go round it, since a change of datum moves the pole.
  const double pole = greatest_latitude / base.unit;
  const double share = base.wraps(box.low.x, box.high.x) ? 1 : 0.5;
  const Box limit{{middle - base.period / 2, std::lerp(box.low.y, -pole, share)},
                  {middle + base.period / 2, std::lerp(box.high.y, pole, share)}};
  box = box.grown(surrounding_degrees / base.unit);
  return {{std::max(box.low.x, limit.low.x), std::max(box.low.y, limit.low.y)},
          {std::min(box.high.x, limit.high.x), std::min(box.high.y, limit.high.y)}};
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

/// An edge from one side of the map to the other, or along a pole, is plainly meant so.
bool has_wide_edge(const std::vector<Polygon>& polygons, const Crs& crs) {
  const auto is_wide = [&](Point a, Point b) {
    const bool is_polar = crs.kind == Crs::Kind::geographic && std::abs(a.y) * crs.unit > 85;
    return crs.wraps(a.x, b.x) && std::abs(b.x - a.x) < 0.99999 * crs.period && !is_polar;
  };
  return std::any_of(polygons.begin(), polygons.end(), [&](const Polygon& polygon) {
    return std::adjacent_find(polygon.front().begin(), polygon.front().end(), is_wide) !=
           polygon.front().end();
  });
}

Warning wide_edge_warning(const std::string& name, const std::string& file) {
  return {
      "wide-region",
      fmt::format("An edge of \"{}\" in {} spans over half the globe, and was taken "
                  "the long way, as QGIS draws it. If it is meant to cross the antimeridian, split it there.",
                  name, file)};
}

std::vector<Polygon> valid_polygons(std::vector<Polygon> polygons, const PolygonSource& source) {
  const GdalScope scope;
  if (!polygons.empty() && to_geometry(polygons)->IsValid() == 0) {
    polygons = repaired(polygons, source);
  }
  return polygons;
}

std::vector<Polygon> valid_parts(Polygon polygon, const PolygonSource& source) {
  const GdalScope scope;
  std::vector<Polygon> parts;
  parts.push_back(std::move(polygon));
  if (const auto geometry = to_geometry(parts); geometry->IsValid() == 0) {
    parts = parts.front().size() > 1 ? repaired_by_ring(parts.front(), source) : std::vector<Polygon>{};
    if (parts.empty()) {
      add_repaired(*geometry->getGeometryRef(0), source, parts);
    }
  }
  return parts;
}

std::vector<Polygon> common_part(const std::vector<Polygon>& polygons, const std::vector<Polygon>& others) {
  const GdalScope scope;
  std::vector<Polygon> inside;
  add_polygons(Geometry(to_geometry(polygons)->Intersection(to_geometry(others).get())).get(), inside);
  return inside;
}

std::vector<Polygon> clipped(const std::vector<Polygon>& polygons, const Box& box) {
  return common_part(polygons,
                     {{{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low}}});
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

RegionProjection::RegionProjection(const Crs& from, const Crs& to, const Box& extent)
    : to_(to),
      direct_(from, to),
      base_(direct_.is_identity()                ? Crs{}
            : from.kind == Crs::Kind::geographic ? from
                                                 : geographic_base(from)),
      into_base_(from, base_),
      out_of_base_(base_, to),
      surroundings_(base_.is_known() ? surroundings_of(extent, to, base_) : Box{}) {}

Box RegionProjection::surroundings(int turns) const {
  const Point shift{turns * base_.period, 0};
  return {surroundings_.low + shift, surroundings_.high + shift};
}

std::vector<Polygon> RegionProjection::near_inside(std::vector<Point> ring,
                                                   const PolygonSource& source) const {
  if (base_.wraps(ring.front().x, ring.back().x)) {
    const Box box = box_of(ring);
    const double pole = std::copysign(base_.period / 4, box.low.y + box.high.y);
    ring.insert(ring.end(), {{ring.back().x, pole}, {ring.front().x, pole}, ring.front()});
  }
  ring.back() = ring.front();
  const Box bounds = box_of(ring);
  if (std::ranges::none_of(turns_in_sight, [&](int turns) { return surroundings(turns).meets(bounds); })) {
    return {};
  }
  const std::vector<Polygon> whole = valid_polygons({{std::move(ring)}}, source);
  std::vector<Polygon> inside;
  for (const int turns : turns_in_sight) {
    for (Polygon& part : clipped(whole, surroundings(turns))) {
      for (std::vector<Point>& points : part) {
        std::for_each(points.begin(), points.end(), [&](Point& point) { point.x -= turns * base_.period; });
      }
      inside.push_back(std::move(part));
    }
  }
  return valid_polygons(std::move(inside), source);
}

std::optional<std::vector<Polygon>> RegionProjection::near_part(const std::vector<Polygon>& polygons,
                                                                const PolygonSource& source) const {
  const Tracer tracer{into_base_, base_, source};
  const auto is_near = [&](const Polygon& polygon) {
    const std::vector<Point> shell = tracer.image_of(polygon.front(), std::nullopt);
    return !base_.wraps(shell.front().x, shell.back().x) &&
           std::any_of(turns_in_sight.begin(), turns_in_sight.end(),
                       [&](int turns) { return surroundings(turns).holds(box_of(shell)); });
  };
  if (surroundings_.is_empty() || std::all_of(polygons.begin(), polygons.end(), is_near)) {
    return std::nullopt;
  }
  std::vector<Polygon> near;
  for (const Polygon& polygon : polygons) {
    std::vector<Polygon> area = near_inside(tracer.image_of(polygon.front(), std::nullopt), source);
    for (std::size_t hole = 1; hole < polygon.size() && !area.empty(); ++hole) {
      area = without(area, near_inside(tracer.image_of(polygon[hole], std::nullopt), source));
    }
    near.insert(near.end(), area.begin(), area.end());
  }
  return near;
}

std::vector<Polygon> RegionProjection::traced(std::vector<Polygon> polygons,
                                              const PolygonSource& source) const {
  std::optional<std::vector<Polygon>> near = near_part(polygons, source);
  if (near) {
    polygons = std::move(*near);
  }
  for (Polygon& polygon : polygons) {
    Tracer{near ? out_of_base_ : direct_, to_, source}.trace(polygon);
  }
  return polygons;
}

std::vector<Point> RegionProjection::traced_line(const std::vector<Point>& line,
                                                 const PolygonSource& source) const {
  return Tracer{direct_, to_, source}.image_of(line, std::nullopt);
}

std::vector<Polygon> RegionProjection::apply(std::vector<Polygon> polygons,
                                             const PolygonSource& source) const {
  const bool had_any = !polygons.empty();
  polygons = traced(std::move(polygons), source);
  if (had_any && polygons.empty()) {
    return {};
  }
  polygons = valid_polygons(std::move(polygons), source);
  if (polygons.empty()) {
    throw source.unusable("has no area");
  }
  return polygons;
}

}  // namespace roadspan
