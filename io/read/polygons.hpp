#pragma once

#include <ogr_geometry.h>

#include "core/base/diagnostics.hpp"
#include "core/geometry/crs.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// The feature that polygons came from.
struct PolygonSource {
  const std::string& file;
  std::int64_t fid;

  Error unusable(const std::string& cause) const;
};

/// The polygons of a feature as they stand, with their rings closed. Throws if a coordinate is no place.
std::vector<Polygon> polygons_of(const OGRGeometry* geometry, const Crs& crs, const PolygonSource& source);

/// Repaired, and with their parts united. None if they have no area.
std::vector<Polygon> valid_polygons(std::vector<Polygon> polygons, const PolygonSource& source);

/// What lies in the box, of polygons that are valid.
std::vector<Polygon> clipped(const std::vector<Polygon>& polygons, const Box& box);

/// What lies outside the holes. Both must be valid.
std::vector<Polygon> without(const std::vector<Polygon>& polygons, const std::vector<Polygon>& holes);

/// The smallest convex polygon round the points, or none if they lie in a line. Points on both sides of the
/// antimeridian get one for each side.
std::vector<Polygon> convex_hull(std::span<const Point> points, const Crs& crs);

}  // namespace roadspan
