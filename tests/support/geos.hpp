// GEOS as an oracle.
#pragma once

#include <geos_c.h>

#include <memory>
#include <vector>

#include "tests/support/lines.hpp"

namespace roadspan::testing {

inline GEOSContextHandle_t geos() {
  static const std::unique_ptr<GEOSContextHandle_HS, decltype(&GEOS_finish_r)> context(GEOS_init_r(),
                                                                                       GEOS_finish_r);
  return context.get();
}

struct DestroyGeometry {
  void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(geos(), geometry); }
};
using GeosGeometry = std::unique_ptr<GEOSGeometry, DestroyGeometry>;

inline GEOSCoordSequence* geos_points(const Polyline& points) {
  GEOSCoordSequence* sequence = GEOSCoordSeq_create_r(geos(), points.size(), 2);
  for (unsigned index = 0; index < points.size(); ++index) {
    GEOSCoordSeq_setXY_r(geos(), sequence, index, points[index].x, points[index].y);
  }
  return sequence;
}

inline GeosGeometry geos_lines(const Lines& lines) {
  std::vector<GEOSGeometry*> parts;
  for (const Line& line : lines.lines) {
    const std::span<const Point> points = lines.points_of(line);
    parts.push_back(GEOSGeom_createLineString_r(geos(), geos_points({points.begin(), points.end()})));
  }
  return GeosGeometry(GEOSGeom_createCollection_r(geos(), GEOS_MULTILINESTRING, parts.data(), parts.size()));
}

inline GeosGeometry geos_polygon(const Polygon& polygon) {
  std::vector<GEOSGeometry*> rings;
  for (const Polyline& ring : polygon) {
    rings.push_back(GEOSGeom_createLinearRing_r(geos(), geos_points(ring)));
  }
  return GeosGeometry(GEOSGeom_createPolygon_r(geos(), rings.front(), rings.data() + 1, rings.size() - 1));
}

/// The lines of a collection; its points are left out.
inline std::vector<Polyline> polylines_of(const GeosGeometry& geometry) {
  std::vector<Polyline> polylines;
  for (int index = 0; index < GEOSGetNumGeometries_r(geos(), geometry.get()); ++index) {
    const GEOSGeometry* part = GEOSGetGeometryN_r(geos(), geometry.get(), index);
    if (GEOSGeomTypeId_r(geos(), part) != GEOS_LINESTRING) {
      continue;
    }
    Polyline& points = polylines.emplace_back(GEOSGeomGetNumPoints_r(geos(), part));
    for (unsigned point = 0; point < points.size(); ++point) {
      GEOSCoordSeq_getXY_r(geos(), GEOSGeom_getCoordSeq_r(geos(), part), point, &points[point].x,
                           &points[point].y);
    }
  }
  return polylines;
}

}  // namespace roadspan::testing
