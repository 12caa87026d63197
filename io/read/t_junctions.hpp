#pragma once

#include "core/lines/lines.hpp"
#include "io/gdal/projection.hpp"

namespace roadspan {

/// Reprojection straightens each segment anew, which pulls it away from a vertex that lay on it. This adds
/// such vertices to the segments that they touched, within `tolerance`, in the CRS that they came from.
void keep_t_junctions(Lines& lines, const Reprojection& to_own_crs, const Crs& own_crs, double tolerance);

}  // namespace roadspan
