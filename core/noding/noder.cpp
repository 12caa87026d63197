#include "core/noding/noder.hpp"

#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <mutex>
#include <optional>
#include <tuple>
#include <utility>

#include "core/base/parallel.hpp"
#include "core/geometry/orientation.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/graph/components.hpp"

namespace roadspan {
namespace {

/// 256 units in the last place: well above the error of a computed crossing, and under a micrometre on Earth.
constexpr double relative_tolerance = 0x1p-44;
/// A knot that will not settle is given twice the tolerance after this many rounds, and so on.
constexpr int rounds_per_doubling = 4;
constexpr int most_rounds = 36;
/// More than all those rounds can move a segment.
constexpr double relative_drift = 4096 * relative_tolerance;
constexpr double stray_magnitude = 256;

struct SegmentCrossing {
  Point point;
  std::uint32_t first;
  std::uint32_t second;
};

struct Conflicts {
  std::vector<std::pair<VertexId, VertexId>> merges;
  std::vector<Split> touches;
  std::vector<SegmentCrossing> crossings;
};

/// A count that threads share, and that may not pass its limit.
class Allowance {
 public:
  explicit Allowance(std::uint64_t limit) : limit_(limit) {}

  void spend() {
    if (spent_.fetch_add(1, std::memory_order_relaxed) >= limit_) {
      throw TooTangled();
    }
  }

 private:
  std::uint64_t limit_;
  std::atomic<std::uint64_t> spent_ = 0;
};

double tolerance_at(Point point, double share, const NodingRules& rules) {
  return share * std::max(rules.scale, magnitude(point));
}

bool segments_cross(const std::vector<Point>& points, const Segment& a, const Segment& b) {
  return !a.has(b.from) && !a.has(b.to) &&
         cross_properly(points[a.from], points[a.to], points[b.from], points[b.to]);
}

Point crossing_point(const std::vector<Point>& points, Segment a, Segment b) {
  if (squared(points[a.to] - points[a.from]) > squared(points[b.to] - points[b.from])) {
    std::swap(a, b);
  }
  Point point = along(points[a.from], points[a.to],
                      crossing_share(points[a.from], points[a.to], points[b.from], points[b.to]));
  // A crossing with an upright or level segment keeps that segment's coordinate exactly.
  const Box box = box_of(points[b.from], points[b.to]);
  return {std::clamp(point.x, box.low.x, box.high.x), std::clamp(point.y, box.low.y, box.high.y)};
}

/// The lowest id survives, so an input point wins over a computed one.
void merge_vertices(Arrangement& arrangement, const std::vector<std::pair<VertexId, VertexId>>& merges) {
  if (merges.empty()) {
    return;
  }
  DisjointSets sets(arrangement.points.size());
  for (const auto& [a, b] : merges) {
    sets.join(a, b);
  }
  for (Segment& segment : arrangement.segments) {
    for (VertexId* vertex : {&segment.from, &segment.to}) {
      arrangement.marks[sets.find(*vertex)] |= arrangement.marks[*vertex];
      *vertex = sets.find(*vertex);
    }
  }
}

class Noder {
 public:
  Noder(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules)
      : arrangement_(arrangement),
        roads_(roads),
        rules_(rules),
        crossings_(rules.max_crossings),
        touches_(rules.most_contacts) {}

  /// False if there was nothing to resolve.
  bool resolve_conflicts(double tolerance_share, const StageProgress& progress) {
    tolerance_share_ = tolerance_share;
    arrangement_.index(2 * tolerance({}), progress.part(0, 0.1))
        .for_each_close_pair([&](std::uint32_t a, std::uint32_t b) { examine(a, b); },
                             progress.part(0.1, 0.6));
    return apply_findings(progress.part(0.6, 1));
  }

  /// Resolves only the touches of every `stride`th vertex. False if there were none.
  bool resolve_some_touches(const SegmentIndex& index, std::size_t stride, const StageProgress& progress) {
    std::vector<const Segment*> owner(arrangement_.points.size() / stride + 1);
    for (const Segment& segment : arrangement_.segments) {
      for (const VertexId vertex : {segment.from, segment.to}) {
        if (vertex % stride == 0) {
          owner[vertex / stride] = &segment;
        }
      }
    }
    Chunks{owner.size(), 256}.for_each(
        progress.part(0, 0.6), [&](std::size_t, std::size_t begin, std::size_t end) {
          for (std::size_t slot = begin; slot < end; ++slot) {
            if (const auto vertex = static_cast<VertexId>(slot * stride); owner[slot] != nullptr) {
              const Point point = arrangement_.points[vertex];
              index.near(point, tolerance(point),
                         [&](std::uint32_t near) { examine_vertex(vertex, *owner[slot], near); });
            }
          }
        });
    return apply_findings(progress.part(0.6, 1));
  }

 private:
  bool apply_findings(const StageProgress& progress) {
    Conflicts all;
    for (const Conflicts& some : found_) {
      all.merges.insert(all.merges.end(), some.merges.begin(), some.merges.end());
      all.touches.insert(all.touches.end(), some.touches.begin(), some.touches.end());
      all.crossings.insert(all.crossings.end(), some.crossings.begin(), some.crossings.end());
    }
    found_.clear();
    if (all.merges.empty() && all.touches.empty() && all.crossings.empty()) {
      return false;
    }
    if (arrangement_.segments.size() + all.touches.size() + 2 * all.crossings.size() > rules_.most_segments) {
      throw TooLarge();
    }
    add_crossing_points(all.crossings, all.touches);
    progress(0.3);
    split_segments(arrangement_, std::move(all.touches));
    merge_vertices(arrangement_, all.merges);
    merge_repeated_segments(arrangement_.segments, roads_, progress.part(0.6, 1));
    return true;
  }

  double tolerance(Point point) const { return tolerance_at(point, tolerance_share_, rules_); }

  /// Whether the segment joins others only at a shared vertex, or where a line ends.
  bool joins_only_at_ends(const Segment& segment) const {
    return segment.is_ferry(roads_) || (rules_.heeds_levels && segment.has_guessed_level(roads_));
  }

  /// Whether `vertex`, of the segment `owner`, touches the segment at `index`.
  bool examine_vertex(VertexId vertex, const Segment& owner, std::uint32_t index) {
    const Segment& segment = arrangement_.segments[index];
    const std::vector<Point>& points = arrangement_.points;
    const double near = tolerance(points[vertex]);
    if (segment.has(vertex) ||
        !is_near_segment(points[vertex], points[segment.from], points[segment.to], near)) {
      return false;
    }
    touches_.spend();
    // Merging within twice the tolerance ensures that a split makes both pieces shorter than the whole.
    for (const VertexId end : {segment.from, segment.to}) {
      if (squared(points[end] - points[vertex]) <= 4 * near * near) {
        found_.local().merges.emplace_back(vertex, end);
        return true;
      }
    }
    if (arrangement_.has(vertex, mark::line_end)
            ? !segment.is_ferry(roads_)
            : !joins_only_at_ends(segment) && !joins_only_at_ends(owner)) {
      found_.local().touches.push_back({index, vertex});
    }
    return true;
  }

  void examine(std::uint32_t first, std::uint32_t second) {
    const Segment& a = arrangement_.segments[first];
    const Segment& b = arrangement_.segments[second];
    bool touch = examine_vertex(a.from, a, second);
    touch = examine_vertex(a.to, a, second) || touch;
    touch = examine_vertex(b.from, b, first) || touch;
    touch = examine_vertex(b.to, b, first) || touch;
    if (!touch && (!rules_.heeds_levels || a.level == b.level) && segments_cross(arrangement_.points, a, b) &&
        !joins_only_at_ends(a) && !joins_only_at_ends(b)) {
      crossings_.spend();
      found_.local().crossings.push_back({crossing_point(arrangement_.points, a, b), first, second});
    }
  }

  /// Crossings in one cell of a grid as fine as the tolerance share a vertex, so that many lines through one
  /// place do not make a vertex for each pair.
  void add_crossing_points(const std::vector<SegmentCrossing>& crossings, std::vector<Split>& splits) {
    const double side = tolerance({});
    std::vector<Point> cells(crossings.size());
    std::transform(crossings.begin(), crossings.end(), cells.begin(), [&](const SegmentCrossing& crossing) {
      return Point{std::floor(crossing.point.x / side), std::floor(crossing.point.y / side)};
    });
    VertexId vertex = no_vertex;
    Point cell;
    for (const std::uint32_t index : spatial_order(cells)) {
      const SegmentCrossing& crossing = crossings[index];
      if (vertex == no_vertex || cells[index] != cell) {
        vertex = arrangement_.add_point(crossing.point);
        cell = cells[index];
      }
      // The least point stands for its cell, since the order within one depends on the threads.
      arrangement_.points[vertex] = std::min(arrangement_.points[vertex], crossing.point);
      if (arrangement_.segments[crossing.first].has_guessed_level(roads_) ||
          arrangement_.segments[crossing.second].has_guessed_level(roads_)) {
        arrangement_.marks[vertex] |= mark::flyover;
      }
      splits.push_back({crossing.first, vertex});
      splits.push_back({crossing.second, vertex});
    }
  }

  Arrangement& arrangement_;
  std::span<const Road> roads_;
  const NodingRules& rules_;
  Allowance crossings_;
  Allowance touches_;
  double tolerance_share_ = relative_tolerance;
  tbb::enumerable_thread_specific<Conflicts> found_;
};

/// Where many segments overlap, splitting each at every vertex on it is quadratic. Split at a few vertices,
/// most of their pieces are the same, and merge; so this goes from few vertices to all. False if none touch.
bool thin_out_overlaps(Arrangement& arrangement, std::span<const Road> roads, NodingRules rules,
                       const StageProgress& progress) {
  constexpr int bits_per_pass = 2;
  const int passes = 1 + static_cast<int>(std::bit_width(arrangement.points.size())) / bits_per_pass;
  rules.most_contacts *= 1U << bits_per_pass;
  bool has_changed = false;
  std::optional<SegmentIndex> index;
  for (int pass = 0; pass < passes; ++pass) {
    const StageProgress own = progress.part(1.0 * pass / passes, (pass + 1.0) / passes);
    if (!index) {
      index = arrangement.index(0, own.part(0, 0.3));
    }
    const std::size_t stride = std::size_t{1} << bits_per_pass * (passes - 1 - pass);
    if (Noder(arrangement, roads, rules).resolve_some_touches(*index, stride, own.part(0.3, 1))) {
      has_changed = true;
      index.reset();
    }
  }
  return has_changed;
}

}  // namespace

double typical_magnitude(std::span<const Point> points) {
  constexpr std::size_t sample_size = 101;
  std::vector<double> sample{std::numeric_limits<float>::min()};
  for (std::size_t index = 0; index < points.size(); index += 1 + points.size() / sample_size) {
    if (magnitude(points[index]) > sample.front()) {
      sample.push_back(magnitude(points[index]));
    }
  }
  std::sort(sample.begin(), sample.end());
  return sample[sample.size() / 2];
}

std::uint64_t default_max_crossings(std::size_t segment_count) {
  return std::max<std::uint64_t>(5'000'000, 4 * segment_count);
}

double crowding_margin(const Box& extent, double reach, const NodingRules& rules) {
  const double largest = std::max({rules.scale, magnitude(extent.low), magnitude(extent.high)});
  return largest > stray_magnitude * rules.scale ? HUGE_VAL : reach + relative_drift * largest;
}

void merge_rounded_vertices(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules) {
  const std::vector<Point>& points = arrangement.points;
  const auto distance_at = [&](Point point) { return 2 * tolerance_at(point, relative_tolerance, rules); };
  Allowance contacts(rules.most_contacts);
  std::mutex mutex;
  std::vector<std::pair<VertexId, VertexId>> merges;
  const std::vector<VertexId> order = spatial_order(points);
  const BoxTree tree(points.size(), [&](std::size_t rank) {
    return box_of(points[order[rank]], points[order[rank]]).grown(distance_at(points[order[rank]]));
  });
  tree.for_each_meeting_pair([&](std::uint32_t first, std::uint32_t second) {
    const auto [a, b] = std::minmax(order[first], order[second]);
    if (std::sqrt(squared(points[a] - points[b])) <= distance_at(points[a])) {
      contacts.spend();
      const std::lock_guard lock(mutex);
      merges.emplace_back(a, b);
    }
  });
  if (!merges.empty()) {
    merge_vertices(arrangement, merges);
    merge_repeated_segments(arrangement.segments, roads);
  }
}

void node(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules,
          const StageProgress& progress) {
  std::optional<Noder> noder(std::in_place, arrangement, roads, rules);
  bool has_changed = false;
  try {
    has_changed = noder->resolve_conflicts(relative_tolerance, progress.part(0, 0.4));
  } catch (const TooTangled&) {
    noder.emplace(arrangement, roads, rules);
    has_changed = thin_out_overlaps(arrangement, roads, rules, progress.part(0.4, 0.5));
    if (!has_changed) {
      throw;
    }
  }
  for (int round = 1; has_changed; ++round) {
    if (round > most_rounds) {
      throw TooTangled();
    }
    has_changed =
        noder->resolve_conflicts(std::ldexp(relative_tolerance, round / rounds_per_doubling),
                                 progress.part(1 - std::ldexp(1, -round), 1 - std::ldexp(1, -round - 1)));
  }
}

}  // namespace roadspan
