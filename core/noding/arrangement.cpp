#include "core/noding/arrangement.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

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

std::vector<VertexId> number_points(std::span<const Point> points, std::vector<Point>& distinct) {
  std::vector<VertexId> vertex_of_point(points.size());
  distinct.reserve(points.size());
  for (const std::uint32_t index : spatial_order(points)) {
    if (distinct.empty() || distinct.back() != points[index]) {
      distinct.push_back(points[index]);
    }
    vertex_of_point[index] = static_cast<VertexId>(distinct.size() - 1);
  }
  return vertex_of_point;
}

}  // namespace

BoxTree Arrangement::index(double margin) const {
  return {segments.size(), [&](std::size_t index) {
            return box_of(points[segments[index].from], points[segments[index].to]).grown(margin);
          }};
}

Arrangement arrange(const Lines& lines) {
  Arrangement arrangement;
  const std::vector<VertexId> vertex_of_point = number_points(lines.points, arrangement.points);
  arrangement.marks.assign(arrangement.points.size(), 0);
  mark_barriers(arrangement, lines.survey->barriers);
  arrangement.segments.reserve(lines.points.size() - lines.lines.size());
  std::map<std::pair<VertexId, VertexId>, Level> ramps;
  for (const Line& line : lines.lines) {
    const Road& road = lines.roads[line.road];
    const auto vertices = std::span(vertex_of_point).subspan(line.first, line.size);
    const bool starts_at_cut = std::binary_search(lines.cuts.begin(), lines.cuts.end(), line.first);
    const bool ends_at_cut =
        std::binary_search(lines.cuts.begin(), lines.cuts.end(), line.first + line.size - 1);
    arrangement.marks[vertices.front()] |= starts_at_cut ? mark::cut : mark::line_end;
    arrangement.marks[vertices.back()] |= ends_at_cut ? mark::cut : mark::line_end;
    Level level = road.from_level;
    if (road.from_level != road.to_level) {
      const Level unused = first_ramp_level + static_cast<Level>(ramps.size());
      level = ramps.try_emplace(std::minmax(vertices.front(), vertices.back()), unused).first->second;
    }
    for (std::size_t index = 1; index < vertices.size(); ++index) {
      arrangement.segments.push_back({vertices[index - 1], vertices[index],
                                      road.passage == Passage::backward ? no_lane : lane_of(line.road),
                                      road.passage == Passage::forward ? no_lane : lane_of(line.road, true),
                                      level, index == 1 && !starts_at_cut ? road.from_level : level,
                                      index + 1 == vertices.size() && !ends_at_cut ? road.to_level : level});
    }
  }
  merge_repeated_segments(arrangement.segments, lines.roads);
  return arrangement;
}

Lane cheaper_lane(std::span<const Road> roads, Lane a, Lane b) {
  if (a == no_lane || b == no_lane || rate_of(roads, a) == rate_of(roads, b)) {
    return std::min(a, b);
  }
  return rate_of(roads, a) < rate_of(roads, b) ? a : b;
}

void merge_repeated_segments(std::vector<Segment>& segments, std::span<const Road> roads) {
  std::vector<KeyedIndex> order(segments.size());
  for (std::uint32_t index = 0; index < segments.size(); ++index) {
    order[index] = {std::min(segments[index].from, segments[index].to), index};
  }
  sort_by_key(order);
  std::vector<Segment> sorted(segments.size());
  for_indices(order.size(), [&](std::size_t index) {
    const Segment& segment = segments[order[index].index];
    sorted[index] = segment.from < segment.to ? segment : reversed(segment);
  });

  segments.clear();
  for (auto run = sorted.begin(); run != sorted.end();) {
    const auto end =
        std::find_if(run, sorted.end(), [&](const Segment& next) { return next.from != run->from; });
    std::sort(run, end, [](const Segment& a, const Segment& b) { return identity_of(a) < identity_of(b); });
    for (; run != end; ++run) {
      if (!segments.empty() && identity_of(segments.back()) == identity_of(*run)) {
        segments.back().forward = cheaper_lane(roads, segments.back().forward, run->forward);
        segments.back().backward = cheaper_lane(roads, segments.back().backward, run->backward);
      } else if (run->from != run->to) {
        segments.push_back(*run);
      }
    }
  }
}

void split_segments(Arrangement& arrangement, std::vector<Split> splits) {
  const std::vector<Point>& points = arrangement.points;
  std::vector<Segment>& segments = arrangement.segments;
  std::sort(splits.begin(), splits.end(), [](Split a, Split b) { return a.segment < b.segment; });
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

void drop_unused_points(Arrangement& arrangement) {
  std::vector<VertexId> new_id(arrangement.points.size(), no_vertex);
  for (const Segment& segment : arrangement.segments) {
    new_id[segment.from] = new_id[segment.to] = 0;
  }
  if (std::find(new_id.begin(), new_id.end(), no_vertex) == new_id.end()) {
    return;
  }
  VertexId count = 0;
  for (VertexId vertex = 0; vertex < new_id.size(); ++vertex) {
    if (new_id[vertex] != no_vertex) {
      arrangement.points[count] = arrangement.points[vertex];
      arrangement.marks[count] = arrangement.marks[vertex];
      new_id[vertex] = count++;
    }
  }
  arrangement.points.resize(count);
  arrangement.marks.resize(count);
  for (Segment& segment : arrangement.segments) {
    segment.from = new_id[segment.from];
    segment.to = new_id[segment.to];
  }
}

}  // namespace roadspan
