#include "core/noding/noder.hpp"

#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <atomic>
#include <tuple>
#include <utility>

#include "core/geometry/orientation.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/graph/disjoint_sets.hpp"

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

struct Crossing {
  Point point;
  std::uint32_t first;
  std::uint32_t second;
};

struct Conflicts {
  std::vector<std::pair<VertexId, VertexId>> merges;
  std::vector<Split> touches;
  std::vector<Crossing> crossings;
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

/// Touches and near passes cost memory too, but a low --max-crossings is not meant to forbid them.
std::uint64_t contact_limit(const Arrangement& arrangement, const NodingRules& rules) {
  return std::max(rules.max_crossings, default_max_crossings(arrangement.segments.size()));
}

template <typename Visit>
void for_each_close_pair(const Arrangement& arrangement, double margin, const NodingRules& rules,
                         const Visit& visit) {
  std::atomic<double> done = 0;
  arrangement.index(margin).for_each_meeting_pair(visit,
                                                  [&](double share) { rules.progress(done += share); });
}

bool has_vertex(const Segment& segment, VertexId vertex) {
  return segment.from == vertex || segment.to == vertex;
}

bool segments_cross(const std::vector<Point>& points, const Segment& a, const Segment& b) {
  return !has_vertex(a, b.from) && !has_vertex(a, b.to) &&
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

class Noder {
 public:
  Noder(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules)
      : arrangement_(arrangement),
        roads_(roads),
        rules_(rules),
        crossings_(rules.max_crossings),
        touches_(contact_limit(arrangement, rules)) {}

  /// False if there was nothing to resolve.
  bool resolve_conflicts(double tolerance_share) {
    tolerance_share_ = tolerance_share;
    for_each_close_pair(arrangement_, tolerance({}), rules_,
                        [&](std::uint32_t a, std::uint32_t b) { examine(a, b); });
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
    add_crossing_points(all.crossings, all.touches);
    split_segments(arrangement_, std::move(all.touches));
    merge_vertices(all.merges);
    return true;
  }

 private:
  double tolerance(Point point) const { return tolerance_share_ * std::max(rules_.scale, magnitude(point)); }

  /// Whether the segment joins others only at a shared vertex, or where a line ends.
  bool is_aloof(const Segment& segment) const {
    return segment.is_ferry(roads_) || (rules_.heeds_levels && segment.has_guessed_level(roads_));
  }

  /// Whether `vertex`, of the segment `owner`, touches the segment at `index`.
  bool examine_vertex(VertexId vertex, const Segment& owner, std::uint32_t index) {
    const Segment& segment = arrangement_.segments[index];
    const std::vector<Point>& points = arrangement_.points;
    const double near = tolerance(points[vertex]);
    if (has_vertex(segment, vertex) ||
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
    if (arrangement_.has(vertex, mark::line_end) ? !segment.is_ferry(roads_)
                                                 : !is_aloof(segment) && !is_aloof(owner)) {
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
        !is_aloof(a) && !is_aloof(b)) {
      crossings_.spend();
      found_.local().crossings.push_back({crossing_point(arrangement_.points, a, b), first, second});
    }
  }

  /// Crossings in one cell of a grid as fine as the tolerance share a vertex, so that many lines through one
  /// place do not make a vertex for each pair.
  void add_crossing_points(const std::vector<Crossing>& crossings, std::vector<Split>& splits) {
    const double side = tolerance({});
    std::vector<Point> cells(crossings.size());
    std::transform(crossings.begin(), crossings.end(), cells.begin(), [&](const Crossing& crossing) {
      return Point{std::floor(crossing.point.x / side), std::floor(crossing.point.y / side)};
    });
    VertexId vertex = no_vertex;
    Point cell;
    for (const std::uint32_t index : spatial_order(cells)) {
      const Crossing& crossing = crossings[index];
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

  /// The lowest id survives, so an input point wins over a computed one.
  void merge_vertices(const std::vector<std::pair<VertexId, VertexId>>& merges) {
    if (merges.empty()) {
      return;
    }
    DisjointSets sets(arrangement_.points.size());
    for (const auto& [a, b] : merges) {
      sets.join(a, b);
    }
    for (Segment& segment : arrangement_.segments) {
      for (VertexId* vertex : {&segment.from, &segment.to}) {
        arrangement_.marks[sets.find(*vertex)] |= arrangement_.marks[*vertex];
        *vertex = sets.find(*vertex);
      }
    }
  }

  Arrangement& arrangement_;
  std::span<const Road> roads_;
  const NodingRules& rules_;
  Allowance crossings_;
  Allowance touches_;
  double tolerance_share_ = 0;
  tbb::enumerable_thread_specific<Conflicts> found_;
};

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

std::vector<Segment> take_calm_segments(Arrangement& arrangement, double reach, const NodingRules& rules) {
  const std::vector<Point>& points = arrangement.points;
  std::vector<Segment>& segments = arrangement.segments;
  // Rounding, and so drift, follows the largest coordinates. A margin for those of a far stray point would
  // make every segment a neighbour of all others.
  const Box extent = box_of(points);
  const double largest = std::max({rules.scale, magnitude(extent.low), magnitude(extent.high)});
  if (largest > stray_magnitude * rules.scale) {
    return {};
  }
  const double margin = reach + relative_drift * largest;
  const auto comes_near = [&](const Segment& a, const Segment& b) {
    const auto is_near = [&](VertexId vertex) {
      return !has_vertex(b, vertex) && is_near_segment(points[vertex], points[b.from], points[b.to], margin);
    };
    return is_near(a.from) || is_near(a.to);
  };
  std::vector<std::atomic<bool>> crowded(segments.size());
  Allowance contacts(contact_limit(arrangement, rules));
  try {
    for_each_close_pair(arrangement, margin / 2, rules, [&](std::uint32_t first, std::uint32_t second) {
      const Segment& a = segments[first];
      const Segment& b = segments[second];
      if (comes_near(a, b) || comes_near(b, a) || segments_cross(points, a, b) ||
          (a.from == b.from && a.to == b.to)) {
        contacts.spend();
        crowded[first].store(true, std::memory_order_relaxed);
        crowded[second].store(true, std::memory_order_relaxed);
      }
    });
  } catch (const TooTangled&) {
    return {};  // Whether that is an error is for noding and snapping to say.
  }
  std::vector<Segment> calm = std::exchange(segments, {});
  std::size_t calm_count = 0;
  for (std::size_t index = 0; index < calm.size(); ++index) {
    if (crowded[index]) {
      segments.push_back(calm[index]);
    } else {
      calm[calm_count++] = calm[index];
    }
  }
  calm.resize(calm_count);
  return calm;
}

void node(Arrangement& arrangement, std::span<const Road> roads, const NodingRules& rules) {
  Noder noder(arrangement, roads, rules);
  for (int round = 0; noder.resolve_conflicts(std::ldexp(relative_tolerance, round / rounds_per_doubling));
       ++round) {
    merge_repeated_segments(arrangement.segments, roads);
    if (round == most_rounds) {
      throw TooTangled();
    }
  }
}

}  // namespace roadspan
