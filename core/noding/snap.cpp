#include "core/noding/snap.hpp"

#include <algorithm>
#include <atomic>

#include "core/noding/noder.hpp"

namespace roadspan {
namespace {

/// A snap that gives an average end more neighbours or long links than this no longer mends gaps. Links that
/// are short for the snap are not counted, since near copies of a road need many.
constexpr std::uint64_t most_neighbours_per_end = 256;
constexpr std::uint64_t most_long_links_per_end = 12;
constexpr double long_link_share = 0.01;

/// The place on a segment that is nearest to a line end.
struct Foot {
  VertexId end;
  std::uint32_t segment;
  VertexId vertex;  ///< `no_vertex` if it lies inside the segment.
  Point point;
  Level level;
  double distance = 0;
  Lane outward = no_lane;  ///< Of the link, from the end to here.
  Lane inward = no_lane;
};

Foot foot_on(const Arrangement& arrangement, VertexId end, std::uint32_t index, const Metric& metric,
             bool vertices_only) {
  const Segment& segment = arrangement.segments[index];
  const Point from = arrangement.points[segment.from];
  const Point to = arrangement.points[segment.to];
  double share = nearest_share(arrangement.points[end], from, to, metric);
  share = vertices_only ? std::round(share) : share;
  const Point point = along(from, to, share);
  if (point == from) {
    return {end, index, segment.from, point, segment.from_level};
  }
  return point == to ? Foot{end, index, segment.to, point, segment.to_level}
                     : Foot{end, index, no_vertex, point, segment.level};
}

/// The lane by which one arrives at the foot, or leaves it. Where the segment has none, the other serves.
Lane lane_at(const Arrangement& arrangement, std::span<const Road> roads, const Foot& foot, bool arrives) {
  const Segment& segment = arrangement.segments[foot.segment];
  if (foot.vertex == no_vertex || segment.forward == no_lane || segment.backward == no_lane) {
    return cheaper_lane(roads, segment.forward, segment.backward);
  }
  return (foot.vertex == segment.to) == arrives ? segment.forward : segment.backward;
}

/// Whether a line's end, of which `start` is the place on its own segment, may join the segment of `foot`.
bool may_join(const Arrangement& arrangement, std::span<const Road> roads, const SnapRules& rules,
              const Foot& start, const Foot& foot) {
  if (!rules.heeds_levels || (rules.ends_join_all_levels && arrangement.has(start.end, mark::line_end))) {
    return true;
  }
  return start.level == foot.level && !arrangement.segments[start.segment].has_guessed_level(roads) &&
         !arrangement.segments[foot.segment].has_guessed_level(roads);
}

/// Of the feet on the segments near an end, adds those that no road leads away from toward the end.
void add_links(const Arrangement& arrangement, VertexId end, const std::vector<std::uint32_t>& nearby,
               std::span<const Road> roads, const Ruler& ruler, const SnapRules& rules,
               std::vector<Foot>& links) {
  const Metric metric = ruler.metric_at(arrangement.points[end]);
  std::vector<Foot> feet;
  std::vector<Foot> own;
  std::vector<std::pair<VertexId, Level>> passed;
  std::vector<Point> barriers;
  for (const std::uint32_t index : nearby) {
    const Segment& segment = arrangement.segments[index];
    const Foot foot =
        foot_on(arrangement, end, index, metric, rules.vertices_only || segment.is_ferry(roads));
    (foot.vertex == end ? own : feet).push_back(foot);
    for (const auto& stop : {std::pair(segment.from, segment.from_level), {segment.to, segment.to_level}}) {
      if (stop.first != foot.vertex) {
        passed.push_back(stop);
      }
      if (arrangement.has(stop.first, mark::barrier)) {
        barriers.push_back(arrangement.points[stop.first]);
      }
    }
  }
  std::sort(passed.begin(), passed.end());
  for (Foot& foot : feet) {
    const auto start = std::find_if(own.begin(), own.end(), [&](const Foot& candidate) {
      return may_join(arrangement, roads, rules, candidate, foot);
    });
    const auto lies_between = [&](Point barrier) {
      return metric.dot(arrangement.points[end] - barrier, foot.point - barrier) <= 0;
    };
    if (start == own.end() || std::any_of(barriers.begin(), barriers.end(), lies_between) ||
        std::binary_search(passed.begin(), passed.end(), std::pair(foot.vertex, foot.level))) {
      continue;
    }
    foot.distance = ruler.distance(arrangement.points[end], foot.point);
    if (foot.distance <= rules.distance * (1 + 1e-9)) {
      foot.outward = lane_at(arrangement, roads, foot, false);
      foot.inward = lane_at(arrangement, roads, foot, true);
      for (const Foot& other : own) {
        if (may_join(arrangement, roads, rules, other, foot)) {
          foot.outward = cheaper_lane(roads, foot.outward, lane_at(arrangement, roads, other, true));
          foot.inward = cheaper_lane(roads, foot.inward, lane_at(arrangement, roads, other, false));
        }
      }
      foot.level = start->level;
      links.push_back(foot);
    }
  }
}

/// The links of `ends`, sorted. The limits are those for `end_count` ends.
std::vector<Foot> find_links(const Arrangement& arrangement, const SegmentIndex& index,
                             std::span<const VertexId> ends, std::uint64_t end_count,
                             std::span<const Road> roads, const Ruler& ruler, const SnapRules& rules,
                             const StageProgress& progress) {
  const std::uint64_t most_neighbours = 1'000'000 + most_neighbours_per_end * end_count;
  std::atomic<std::uint64_t> neighbours = 0;
  std::atomic<std::uint64_t> long_links = 0;
  return collect<Foot>({ends.size(), 1024}, progress, [&](std::size_t position, std::vector<Foot>& links) {
    const VertexId end = ends[position];
    const Point point = arrangement.points[end];
    bool has_stranger = false;
    std::vector<std::uint32_t> nearby;
    index.near(point, rules.reach, [&](std::uint32_t near) {
      const Segment& segment = arrangement.segments[near];
      if (is_near_segment(point, arrangement.points[segment.from], arrangement.points[segment.to],
                          rules.reach)) {
        nearby.push_back(near);
        has_stranger = has_stranger || !segment.has(end);
      }
    });
    if (!has_stranger) {
      return;
    }
    std::sort(nearby.begin(), nearby.end());
    const auto before = std::ssize(links);
    add_links(arrangement, end, nearby, roads, ruler, rules, links);
    long_links += std::count_if(links.begin() + before, links.end(), [&](const Foot& link) {
      return link.distance > long_link_share * rules.distance;
    });
    if ((neighbours += nearby.size()) > most_neighbours || long_links > most_long_links_per_end * end_count) {
      throw TooTangled();
    }
  });
}

double reach_at_edge_of_map(const Metadata& metadata, const SnapRules& rules) {
  return rules.reach + metadata.crs().period * 1e-14;
}

}  // namespace

bool snap_line_ends(Arrangement& arrangement, std::span<const Road> roads, const Ruler& ruler,
                    const SnapRules& rules, const StageProgress& progress) {
  if (rules.distance == 0 || arrangement.segments.empty()) {
    return false;
  }
  Flags is_end(arrangement.points.size(), 0);
  for (const Segment& segment : arrangement.segments) {
    is_end[segment.from] = arrangement.has(segment.from, mark::any_end);
    is_end[segment.to] = arrangement.has(segment.to, mark::any_end);
  }
  const std::vector<VertexId> ends = flagged(is_end);
  const SegmentIndex index = arrangement.index(2 * rules.reach, progress.part(0, 0.2));

  // A sample of the ends, with room for chance, shows a snap that is far too large in a fraction of the time.
  constexpr std::size_t sample_stride = 128;
  std::vector<VertexId> sample;
  for (std::size_t position = sample_stride; position < ends.size(); position += sample_stride) {
    sample.push_back(ends[position]);
  }
  find_links(arrangement, index, sample, sample_stride + 2 * rules.end_count / sample_stride, roads, ruler,
             rules, {});
  const std::vector<Foot> links =
      find_links(arrangement, index, ends, rules.end_count, roads, ruler, rules, progress.part(0.2, 1));
  if (links.empty()) {
    return false;
  }
  std::vector<Split> splits;
  for (const Foot& link : links) {
    const VertexId foot = link.vertex == no_vertex ? arrangement.add_point(link.point) : link.vertex;
    splits.push_back({link.segment, foot});
    arrangement.marks[foot] |= arrangement.marks[link.end] & mark::any_end;
    arrangement.segments.push_back(
        {link.end, foot, link.outward, link.inward, link.level, link.level, link.level});
  }
  split_segments(arrangement, std::move(splits));
  merge_repeated_segments(arrangement.segments, roads);
  return true;
}

bool is_on_edge_of_map(Point point, const Metadata& metadata, const SnapRules& rules) {
  const double period = metadata.crs().period;
  const double reach = reach_at_edge_of_map(metadata, rules);
  return period > 0 && (point.x <= metadata.west + reach || point.x >= metadata.west + period - reach);
}

void join_across_antimeridian(Arrangement& arrangement, const Metadata& metadata, const SnapRules& rules) {
  struct Stop {
    double y;
    VertexId vertex;
    Lane lane;
  };
  const double period = metadata.crs().period;
  if (period == 0) {
    return;
  }
  const double reach = reach_at_edge_of_map(metadata, rules);
  std::vector<Stop> west;
  std::vector<Stop> east;
  for (const Segment& segment : arrangement.segments) {
    for (const VertexId vertex : {segment.from, segment.to}) {
      const Point point = arrangement.points[vertex];
      if (is_on_edge_of_map(point, metadata, rules)) {
        (point.x < metadata.west + period / 2 ? west : east)
            .push_back({point.y, vertex, std::min(segment.forward, segment.backward)});
      }
    }
  }
  const auto southward = [](const Stop& a, const Stop& b) { return a.y < b.y; };
  std::stable_sort(west.begin(), west.end(), southward);
  constexpr double same_place = 1e-6;
  for (const Stop& from : east) {
    auto to = std::lower_bound(west.begin(), west.end(), Stop{from.y - reach, 0, 0}, southward);
    for (; to != west.end() && to->y <= from.y + reach; ++to) {
      if (metadata.ruler->distance(arrangement.points[from.vertex], arrangement.points[to->vertex]) <=
          std::max(rules.distance, same_place)) {
        arrangement.segments.push_back({from.vertex, to->vertex, from.lane, from.lane});
      }
    }
  }
}

}  // namespace roadspan
