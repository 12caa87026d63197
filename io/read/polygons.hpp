// The polygons of a region: read, repaired, and brought into the CRS of the roads.
#pragma once

#include <ogr_geometry.h>

#include <optional>

#include "core/base/diagnostics.hpp"
#include "core/geometry/crs.hpp"
#include "core/geometry/point.hpp"
#include "io/gdal/projection.hpp"

namespace roadspan {

/// The feature that polygons came from.
struct PolygonSource {
  const std::string& file;
  std::int64_t fid;

  Error unusable(const std::string& cause) const;
};

/// The polygons of a feature as they stand, with their rings closed. Throws if a coordinate is no place.
std::vector<Polygon> polygons_of(const OGRGeometry* geometry, const Crs& crs, const PolygonSource& source);

/// Whether an edge spans over half the globe, and may have been meant to cross the antimeridian.
bool has_wide_edge(const std::vector<Polygon>& polygons, const Crs& crs);
Warning wide_edge_warning(const std::string& name, const std::string& file);

/// Repaired, and with their parts united. None if they have no area.
std::vector<Polygon> valid_polygons(std::vector<Polygon> polygons, const PolygonSource& source);

/// One polygon, repaired, with no union. None if it has no area.
std::vector<Polygon> valid_parts(Polygon polygon, const PolygonSource& source);

/// What lies in the box, of polygons that are valid.
std::vector<Polygon> clipped(const std::vector<Polygon>& polygons, const Box& box);

/// What lies in both, which must be valid.
std::vector<Polygon> common_part(const std::vector<Polygon>& polygons, const std::vector<Polygon>& others);

/// What lies outside the holes. Both must be valid.
std::vector<Polygon> without(const std::vector<Polygon>& polygons, const std::vector<Polygon>& holes);

/// The smallest convex polygon round the points, or none if they lie in a line. Points on both sides of the
/// antimeridian get one for each side.
std::vector<Polygon> convex_hull(std::span<const Point> points, const Crs& crs);

class RegionProjection {
 public:
  /// `extent` is that of the roads, in `to`.
  RegionProjection(const Crs& from, const Crs& to, const Box& extent);

  /// Valid polygons, or none if all lie far from the roads. An edge that would bend by more than a metre gets
  /// more vertices. Throws Error if the feature has no usable area.
  std::vector<Polygon> apply(std::vector<Polygon> polygons, const PolygonSource& source) const;

  /// The same, but neither repaired nor united. Throws Error if they have no place in the CRS.
  std::vector<Polygon> traced(std::vector<Polygon> polygons, const PolygonSource& source) const;

  /// The same for a line.
  std::vector<Point> traced_line(const std::vector<Point>& line, const PolygonSource& source) const;

 private:
  /// In `base_`. Nothing if the polygons can be projected whole.
  std::optional<std::vector<Polygon>> near_part(const std::vector<Polygon>& polygons,
                                                const PolygonSource& source) const;

  /// What a ring in `base_` encloses of the surroundings, in whichever turns of the globe it is drawn.
  std::vector<Polygon> near_inside(std::vector<Point> ring, const PolygonSource& source) const;

  Box surroundings(int turns) const;

  Crs to_;
  Reprojection direct_;
  Crs base_;  ///< The geographic CRS under the regions' own, which has the same poles. Unknown if nothing
              ///< needs cutting.
  Reprojection into_base_;
  Reprojection out_of_base_;
  Box surroundings_;
};

}  // namespace roadspan
