// Straight segments between shared vertices: the form in which lines are noded.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/box_tree.hpp"
#include "core/graph/graph.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

/// A road's level. The inside of a ramp, whose two ends differ in level, has a level of its own.
using Level = std::int32_t;

struct Segment {
  VertexId from;
  VertexId to;
  RoadId forward;   ///< The cheapest road that runs this way, or `no_road`.
  RoadId backward;  ///< The same, the other way.
  Level level = 0;
  Level from_level = 0;
  Level to_level = 0;

  RoadId any_road() const { return std::min(forward, backward); }
};

struct Arrangement {
  std::vector<Point> points;
  Flags is_line_end;  ///< For each point.
  std::vector<Segment> segments;

  VertexId add_point(Point point) {
    points.push_back(point);
    is_line_end.push_back(0);
    return static_cast<VertexId>(points.size() - 1);
  }

  /// A tree over the segments' boxes, each grown by `margin`.
  BoxTree index(double margin) const;
};

/// One vertex for each distinct point, numbered along a space-filling curve, and no repeated segment.
Arrangement arrange(const Lines& lines);

/// Of two roads, the one with the lower rate, and then the lower id. `no_road` always loses.
RoadId cheaper_road(std::span<const Road> roads, RoadId a, RoadId b);

/// Drops segments of no length, and makes one of those that share their vertices and levels, with the
/// cheapest road in each direction. Leaves them sorted by vertex, so that neighbours stay together.
void merge_repeated_segments(std::vector<Segment>& segments, std::span<const Road> roads);

struct Split {
  std::uint32_t segment;
  VertexId vertex;
};

/// Makes each segment pass through the vertices listed for it.
void split_segments(Arrangement& arrangement, std::vector<Split> splits);

/// Renumbers the points that segments use, in the same order, and drops the rest.
void drop_unused_points(Arrangement& arrangement);

}  // namespace roadspan
