#include "core/noding/arrangement.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/noding/merged_edges.hpp"

namespace roadspan {

SegmentIndex Arrangement::index(double closeness, const StageProgress& progress) const {
  const auto ends_of = [&](std::size_t index) {
    return std::array{points[segments[index].from], points[segments[index].to]};
  };
  return {segments.size(), ends_of, closeness, progress};
}

Lane cheaper_lane(std::span<const Road> roads, Lane a, Lane b) {
  if (a == no_lane || b == no_lane || rate_of(roads, a) == rate_of(roads, b)) {
    return std::min(a, b);
  }
  return rate_of(roads, a) < rate_of(roads, b) ? a : b;
}

void merge_repeated_segments(std::vector<Segment>& segments, std::span<const Road> roads,
                             const StageProgress& progress) {
  std::size_t vertex_count = 0;
  for (const Segment& segment : segments) {
    vertex_count = std::max(vertex_count, std::size_t{segment.from} + 1);
  }
  segments = merged_edges<Segment>(segments.size(), segments.size(), vertex_count, roads, progress,
                                   [&](std::size_t index, const auto& put) { put(segments[index]); });
}

void split_segments(Arrangement& arrangement, std::vector<Split> splits) {
  const std::vector<Point>& points = arrangement.points;
  std::vector<Segment>& segments = arrangement.segments;
  tbb::parallel_sort(splits.begin(), splits.end(), [](Split a, Split b) { return a.segment < b.segment; });
  std::vector<std::pair<double, VertexId>> stops;
  for (auto split = splits.begin(); split != splits.end();) {
    const std::uint32_t index = split->segment;
    const Segment whole = segments[index];
    stops.clear();
    for (; split != splits.end() && split->segment == index; ++split) {
      if (split->vertex != whole.from && split->vertex != whole.to) {
        stops.emplace_back(
            dot(points[split->vertex] - points[whole.from], points[whole.to] - points[whole.from]),
            split->vertex);
      }
    }
    std::sort(stops.begin(), stops.end());
    stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
    // The original slot keeps the part that is still to be split.
    for (const auto& [position, vertex] : stops) {
      Segment piece = segments[index];
      piece.to = segments[index].from = vertex;
      piece.to_level = segments[index].from_level = whole.level;
      segments.push_back(piece);
    }
  }
}

}  // namespace roadspan
