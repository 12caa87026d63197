// Straight segments between shared vertices: the form in which lines are noded. Only the few lines that some
// rule may change ever take it.
#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "core/geometry/segment_index.hpp"
#include "core/graph/graph.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

/// A road's level. The inside of a ramp, whose two ends differ in level, has a level of its own.
using Level = std::int32_t;

/// A road in one direction: twice its id, plus one against its drawing.
using Lane = std::uint32_t;
inline constexpr Lane no_lane = std::numeric_limits<Lane>::max();

inline Lane lane_of(RoadId road, bool is_against_drawing = false) {
  return 2 * road + (is_against_drawing ? 1 : 0);
}

inline RoadId road_of(Lane lane) {
  return lane == no_lane ? no_road : lane / 2;
}

inline double rate_of(std::span<const Road> roads, Lane lane) {
  return lane % 2 == 0 ? roads[lane / 2].rate : roads[lane / 2].back_rate;
}

/// The lane with the lower rate, and then the lower id. `no_lane` always loses.
Lane cheaper_lane(std::span<const Road> roads, Lane a, Lane b);

/// Whether `test` holds for the road of each direction that is open.
template <typename Roads, typename Test>
bool is_only(const Roads& roads, Lane forward, Lane backward, const Test& test) {
  return (forward == no_lane || test(roads[road_of(forward)])) &&
         (backward == no_lane || test(roads[road_of(backward)]));
}

struct Segment {
  VertexId from;
  VertexId to;
  Lane forward;   ///< The cheapest that runs this way, or `no_lane`.
  Lane backward;  ///< The same, the other way.
  Level level = 0;
  Level from_level = 0;
  Level to_level = 0;

  bool has(VertexId vertex) const { return from == vertex || to == vertex; }
  bool is_off_the_ground() const { return level != 0 || from_level != 0 || to_level != 0; }

  bool is_ferry(std::span<const Road> roads) const {
    return is_only(roads, forward, backward, [](const Road& road) { return road.is_ferry; });
  }

  bool has_guessed_level(std::span<const Road> roads) const {
    return is_only(roads, forward, backward, [](const Road& road) { return road.has_guessed_level; });
  }

  Segment reversed() const { return {to, from, backward, forward, level, to_level, from_level}; }
  auto identity() const { return std::tie(from, to, level, from_level, to_level); }
  bool has_length() const { return from != to; }
};

/// What is known of a vertex, as bits.
using Marks = std::uint8_t;
namespace mark {
inline constexpr Marks line_end = 1;  ///< A line ends here in the data.
inline constexpr Marks cut = 2;       ///< A line stops here only because a region does.
inline constexpr Marks any_end = line_end | cut;
inline constexpr Marks barrier = 4;
inline constexpr Marks flyover = 8;  ///< Lines were joined here although one may pass over the other.
}  // namespace mark

struct Arrangement {
  std::vector<Point> points;
  std::vector<Marks> marks;  ///< For each point.
  std::vector<Segment> segments;

  bool has(VertexId vertex, Marks any_of) const { return (marks[vertex] & any_of) != 0; }

  VertexId add_point(Point point) {
    points.push_back(point);
    marks.push_back(0);
    return static_cast<VertexId>(points.size() - 1);
  }

  SegmentIndex index(double closeness, const StageProgress& progress) const;
};

/// Drops segments of no length, and makes one of those that share their vertices and levels, with the
/// cheapest lane in each direction. Leaves them sorted by vertex, so that neighbours stay together.
void merge_repeated_segments(std::vector<Segment>& segments, std::span<const Road> roads,
                             const StageProgress& progress = {});

struct Split {
  std::uint32_t segment;
  VertexId vertex;
};

/// Makes each segment pass through the vertices listed for it.
void split_segments(Arrangement& arrangement, std::vector<Split> splits);

}  // namespace roadspan
