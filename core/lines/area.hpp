// A polygon, indexed for clipping. GEOS's clipping drops or splits a road that runs along a
// boundary, depending on rounding. Here everything within a millimetre of the boundary is inside.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/geometry/box_tree.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

/// About a millimetre, in layer units.
double boundary_tolerance(const Metadata& metadata);

class Area {
 public:
  Area(const std::vector<Polygon>& polygons, const Metadata& metadata);

  const Box& box() const { return box_; }
  bool contains(Point point) const { return side_of(point) != Where::outside; }

  /// Of areas that only share a border, one alone has each point of it in its charge. One that overlaps
  /// another has it as well. This must be one of `all`, or equal to one.
  bool is_in_charge_of(Point point, std::span<const Area> all) const;

  /// False only if all of the box lies on one side of the outline.
  bool is_near_outline(const Box& box) const { return tree_.meets(box); }

  /// Adds the stretches of a line that lie inside, as lines of `road`, and notes where they were cut.
  void clip(std::span<const Point> line, RoadId road, Lines& inside) const;

  /// The segment's ends and, between them, where it meets the boundary. Empty if it comes nowhere near.
  std::vector<Point> cuts(Point from, Point to) const;

 private:
  using Side = std::array<Point, 2>;

  enum class Where { outside, on_outline, inside };

  Where side_of(Point point) const;

  double tolerance_;
  std::vector<Side> sides_;
  Box box_;
  BoxTree tree_;
};

/// Finds the points that lie in an area, without trying them all.
class PointIndex {
 public:
  explicit PointIndex(std::vector<Point> points);

  /// Their indices, rising. A point that is not a number lies in none.
  std::vector<std::uint32_t> within(const Area& area) const;

 private:
  std::vector<Point> points_;
  std::vector<std::uint32_t> order_;  ///< Which keeps neighbours together.
  BoxTree tree_;
};

}  // namespace roadspan
