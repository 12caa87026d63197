// Where a border runs between cells.
//
// A gate is the line between the centres of two neighbouring cells with different owners, and the gates are
// sides of the squares between centres. A border passes through its gates in turn, well clear of their ends.
// In each square it is one straight line, from gate to gate, or to the one point there at which borders meet.
// Such lines cannot cross, wherever they pass the gates, so borders are placed and simplified one by one.
#pragma once

#include <span>
#include <vector>

#include "core/areas/road_raster.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// In grid coordinates.
struct BorderPoint {
  Point point;
  GridCell cell;             ///< At the south or west end of its gate.
  GridCell step;             ///< To the other end.
  bool is_on_frame = false;  ///< It is at the edge of the map, and a border may not stray from it.
  bool is_meeting = false;   ///< It is where three or four borders meet, and has no gate.
};

/// Where the roads of two neighbouring cells are equally remote, or the corridor ends. Their order does not
/// matter.
BorderPoint gate_point(const RoadRaster& raster, RasterReader& reader, GridCell one, GridCell other);

/// In the square that has this cell at its south-west corner.
BorderPoint meeting_point(const RoadRaster& raster, RasterReader& reader, GridCell corner);

/// The ends, and those points between that keep the border in its gates and within a quarter of a cell.
std::vector<Point> simplify_border(std::span<const BorderPoint> border);

}  // namespace roadspan
