#pragma once

#include <ogr_geometry.h>

#include <optional>
#include <vector>

#include "core/geometry/crs.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// The default snap for coordinates that have no CRS, and could be degrees.
inline constexpr double snap_in_degrees = 1e-8;

/// The curve as chords that keep each of its stored points, and stay well within the default snap of it. So a
/// road that ends anywhere on an arc still meets it. Nothing if the curve is not valid.
std::optional<std::vector<Point>> chords_of(const OGRCurve& curve, const Crs& crs);

}  // namespace roadspan
