#include "core/noding/levels.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

namespace roadspan {
namespace {

Flags overpass_vertices(const Arrangement& arrangement, bool ends_join_all_levels) {
  if (std::none_of(arrangement.segments.begin(), arrangement.segments.end(),
                   std::mem_fn(&Segment::is_off_the_ground))) {
    return {};
  }
  std::vector<Level> some_level(arrangement.points.size());
  for (const Segment& segment : arrangement.segments) {
    some_level[segment.from] = segment.from_level;
    some_level[segment.to] = segment.to_level;
  }
  Flags overpass(arrangement.points.size(), 0);
  const auto meet = [&](VertexId vertex, Level level) {
    overpass[vertex] |=
        level != some_level[vertex] && !(ends_join_all_levels && arrangement.has(vertex, mark::line_end));
  };
  for (const Segment& segment : arrangement.segments) {
    meet(segment.from, segment.from_level);
    meet(segment.to, segment.to_level);
  }
  return overpass;
}

}  // namespace

std::size_t count_overpasses(const Arrangement& arrangement, bool ends_join_all_levels) {
  const Flags overpass = overpass_vertices(arrangement, ends_join_all_levels);
  std::size_t count = 0;
  for (VertexId vertex = 0; vertex < arrangement.points.size(); ++vertex) {
    count += arrangement.has(vertex, mark::flyover) || (!overpass.empty() && overpass[vertex]) ? 1 : 0;
  }
  return count;
}

void separate_overpasses(Arrangement& arrangement, bool ends_join_all_levels) {
  const Flags overpass = overpass_vertices(arrangement, ends_join_all_levels);
  if (overpass.empty()) {
    return;
  }
  std::map<std::pair<VertexId, Level>, VertexId> copies;
  std::vector<bool> is_taken(overpass.size());
  const auto part = [&](VertexId& vertex, Level level) {
    if (overpass[vertex]) {
      const auto [copy, is_new] = copies.try_emplace({vertex, level}, vertex);
      if (is_new && is_taken[vertex]) {
        copy->second = arrangement.add_point(arrangement.points[vertex]);
        arrangement.marks.back() = arrangement.marks[vertex];
      }
      is_taken[vertex] = true;
      vertex = copy->second;
    }
  };
  for (Segment& segment : arrangement.segments) {
    part(segment.from, segment.from_level);
    part(segment.to, segment.to_level);
  }
}

bool flatten_levels(Arrangement& arrangement) {
  bool changed = false;
  for (Segment& segment : arrangement.segments) {
    if (segment.is_off_the_ground()) {
      segment.level = segment.from_level = segment.to_level = 0;
      changed = true;
    }
  }
  return changed;
}

void split_at_barriers(Arrangement& arrangement) {
  std::vector<bool> is_taken(arrangement.points.size());
  for (Segment& segment : arrangement.segments) {
    for (VertexId* vertex : {&segment.from, &segment.to}) {
      if (arrangement.has(*vertex, mark::barrier) && is_taken[*vertex]) {
        *vertex = arrangement.add_point(arrangement.points[*vertex]);
      } else {
        is_taken[*vertex] = true;
      }
    }
  }
}

}  // namespace roadspan
