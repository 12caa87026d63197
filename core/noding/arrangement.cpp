#include "core/noding/arrangement.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/base/large_vector.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/noding/barriers.hpp"

namespace roadspan {
namespace {

/// Above every level that a road can have.
constexpr Level first_ramp_level = 1 << 16;

auto identity_of(const Segment& segment) {
  return std::tie(segment.from, segment.to, segment.level, segment.from_level, segment.to_level);
}

Segment reversed(const Segment& segment) {
  return {segment.to,    segment.from,     segment.backward,  segment.forward,
          segment.level, segment.to_level, segment.from_level};
}

Segment rising(const Segment& segment) {
  return segment.from < segment.to ? segment : reversed(segment);
}

/// Segments are sorted in buckets, each for this many vertices.
constexpr VertexId bucket_width = 8192;

/// Sorts a bucket, and merges its repeats toward the front. Returns how many are left.
std::size_t merge_bucket(std::span<Segment> bucket, std::span<const Road> roads,
                         std::vector<Segment>& sorted) {
  if (bucket.size() < bucket_width / 16) {
    sorted.assign(bucket.begin(), bucket.end());
    std::sort(sorted.begin(), sorted.end(),
              [](const Segment& a, const Segment& b) { return a.from < b.from; });
  } else {
    std::array<std::uint32_t, bucket_width> next{};
    for (const Segment& segment : bucket) {
      ++next[segment.from % bucket_width];
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
    sorted.resize(bucket.size());
    for (const Segment& segment : bucket) {
      sorted[next[segment.from % bucket_width]++] = segment;
    }
  }
  const auto comes_first = [](const Segment& a, const Segment& b) { return identity_of(a) < identity_of(b); };
  std::size_t count = 0;
  for (auto run = sorted.begin(); run != sorted.end();) {
    const auto end =
        std::find_if(run, sorted.end(), [&](const Segment& next) { return next.from != run->from; });
    if (end - run > 2) {
      std::sort(run, end, comes_first);
    } else if (end - run == 2 && comes_first(run[1], run[0])) {
      std::swap(run[0], run[1]);
    }
    for (; run != end; ++run) {
      if (count > 0 && identity_of(bucket[count - 1]) == identity_of(*run)) {
        bucket[count - 1].forward = cheaper_lane(roads, bucket[count - 1].forward, run->forward);
        bucket[count - 1].backward = cheaper_lane(roads, bucket[count - 1].backward, run->backward);
      } else if (run->from != run->to) {
        bucket[count++] = *run;
      }
    }
  }
  return count;
}

/// `merge_repeated_segments` for the `count` segments that `emit(source, put)` gives for all sources.
template <typename Emit>
std::vector<Segment> merged_segments(std::size_t count, std::size_t source_count, std::size_t vertex_count,
                                     std::span<const Road> roads, const Pace& pace, const Emit& emit) {
  std::vector<Segment> segments = large_vector<Segment>(count, count / 8);
  const std::vector<std::size_t> starts =
      deal_into_buckets<Segment>(source_count, vertex_count / bucket_width + 1, segments, pace.part(0.1, 0.6),
                                 [&](std::size_t source, const auto& put) {
                                   emit(source, [&](const Segment& segment) {
                                     put(std::min(segment.from, segment.to) / bucket_width, rising(segment));
                                   });
                                 });
  std::vector<std::size_t> sizes(starts.size() - 1);
  Chunks{sizes.size(), 8}.for_each(pace.part(0.6, 1), [&](std::size_t, std::size_t begin, std::size_t end) {
    std::vector<Segment> spare;
    for (std::size_t bucket = begin; bucket < end; ++bucket) {
      sizes[bucket] = merge_bucket(
          std::span(segments).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]), roads, spare);
    }
  });
  std::size_t kept = 0;
  for (std::size_t bucket = 0; bucket < sizes.size(); kept += sizes[bucket++]) {
    if (kept != starts[bucket]) {
      std::copy_n(segments.data() + starts[bucket], sizes[bucket], segments.data() + kept);
    }
  }
  segments.resize(kept);
  return segments;
}

bool is_cut(const Lines& lines, std::uint32_t point) {
  return std::binary_search(lines.cuts.begin(), lines.cuts.end(), point);
}

/// The levels of lines, given the vertex of each of their points.
class LineLevels {
 public:
  LineLevels(const Lines& lines, std::span<const VertexId> vertex_of_point)
      : lines_(lines), vertex_of_point_(vertex_of_point) {
    for (const Line& line : lines.lines) {
      if (lines.roads[line.road].from_level != lines.roads[line.road].to_level) {
        ramps_.try_emplace(ends_of(line), first_ramp_level + static_cast<Level>(ramps_.size()));
      }
    }
  }

  /// At its first point, inside, and at its last point.
  std::array<Level, 3> of(const Line& line) const {
    const Road& road = lines_.roads[line.road];
    if (road.from_level == road.to_level) {
      return {road.from_level, road.from_level, road.from_level};
    }
    const Level inside = ramps_.at(ends_of(line));
    return {is_cut(lines_, line.first) ? inside : road.from_level, inside,
            is_cut(lines_, line.first + line.size - 1) ? inside : road.to_level};
  }

 private:
  std::pair<VertexId, VertexId> ends_of(const Line& line) const {
    return std::minmax(vertex_of_point_[line.first], vertex_of_point_[line.first + line.size - 1]);
  }

  const Lines& lines_;
  std::span<const VertexId> vertex_of_point_;
  std::map<std::pair<VertexId, VertexId>, Level> ramps_;
};

}  // namespace

BoxTree Arrangement::boxes() const {
  return {segments.size(), [&](std::size_t index) {
            return box_of(points[segments[index].from], points[segments[index].to]);
          }};
}

SegmentIndex Arrangement::index(double closeness, const Pace& pace) const {
  const auto ends_of = [&](std::size_t index) {
    return std::array{points[segments[index].from], points[segments[index].to]};
  };
  return {segments.size(), ends_of, closeness, pace};
}

Arrangement arrange(Lines& lines, bool keeps_levels, const Pace& pace) {
  NumberedPoints numbered = number_points(lines.points, pace.part(0, 0.6));
  release(lines.points);
  const std::span<const VertexId> vertex_of_point = numbered.number_of_point;
  Arrangement arrangement{std::move(numbered.distinct)};
  arrangement.marks = large_vector<Marks>(arrangement.points.size(), arrangement.points.size() / 16);
  mark_barriers(arrangement, lines.survey->barriers);
  std::size_t segment_count = 0;
  for (const Line& line : lines.lines) {
    segment_count += line.size - 1;
    for (const std::uint32_t end : {line.first, line.first + line.size - 1}) {
      arrangement.marks[vertex_of_point[end]] |= is_cut(lines, end) ? mark::cut : mark::line_end;
    }
  }

  const LineLevels levels(lines, vertex_of_point);
  const auto emit = [&](std::size_t source, const auto& put) {
    const Line& line = lines.lines[source];
    const Passage passage = lines.roads[line.road].passage;
    const Lane forward = passage == Passage::backward ? no_lane : lane_of(line.road);
    const Lane backward = passage == Passage::forward ? no_lane : lane_of(line.road, true);
    const auto [first, inside, last] = keeps_levels ? levels.of(line) : std::array<Level, 3>{};
    const auto vertices = vertex_of_point.subspan(line.first, line.size);
    for (std::size_t index = 1; index < vertices.size(); ++index) {
      put(Segment{vertices[index - 1], vertices[index], forward, backward, inside,
                  index == 1 ? first : inside, index + 1 == vertices.size() ? last : inside});
    }
  };
  arrangement.segments = merged_segments(segment_count, lines.lines.size(), arrangement.points.size(),
                                         lines.roads, pace.part(0.6, 1), emit);
  return arrangement;
}

Lane cheaper_lane(std::span<const Road> roads, Lane a, Lane b) {
  if (a == no_lane || b == no_lane || rate_of(roads, a) == rate_of(roads, b)) {
    return std::min(a, b);
  }
  return rate_of(roads, a) < rate_of(roads, b) ? a : b;
}

void merge_repeated_segments(std::vector<Segment>& segments, std::span<const Road> roads, const Pace& pace) {
  std::size_t vertex_count = 0;
  for (const Segment& segment : segments) {
    vertex_count = std::max(vertex_count, std::size_t{segment.from} + 1);
  }
  segments = merged_segments(segments.size(), segments.size(), vertex_count, roads, pace,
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

void drop_points(Arrangement& arrangement, std::span<const VertexId> unused) {
  if (unused.empty()) {
    return;
  }
  std::vector<VertexId> new_id = large_vector<VertexId>(arrangement.points.size());
  VertexId count = 0;
  for (VertexId vertex = 0; vertex < new_id.size(); ++vertex) {
    if (vertex - count == unused.size() || unused[vertex - count] != vertex) {
      arrangement.points[count] = arrangement.points[vertex];
      arrangement.marks[count] = arrangement.marks[vertex];
      new_id[vertex] = count++;
    }
  }
  arrangement.points.resize(count);
  arrangement.marks.resize(count);
  for_indices(arrangement.segments.size(), [&](std::size_t index) {
    Segment& segment = arrangement.segments[index];
    segment.from = new_id[segment.from];
    segment.to = new_id[segment.to];
  });
}

}  // namespace roadspan
