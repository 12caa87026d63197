// Brings regions into the CRS of the roads. A projection holds only near its own area: a country on the far
// side of the globe comes out inside out, and the whole world as a sliver. So a region that reaches far from
// the roads is first cut to their surroundings, in longitude and latitude.
#pragma once

#include <optional>

#include "io/gdal/projection.hpp"
#include "io/read/polygons.hpp"

namespace roadspan {

class RegionProjection {
 public:
  /// `extent` is that of the roads, in `to`.
  RegionProjection(const Crs& from, const Crs& to, const Box& extent);

  /// Valid polygons, or none if all lie far from the roads. An edge that would bend by more than a metre gets
  /// more vertices. Throws Error if the feature has no usable area.
  std::vector<Polygon> apply(std::vector<Polygon> polygons, const PolygonSource& source) const;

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
