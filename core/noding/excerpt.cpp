#include "core/noding/excerpt.hpp"

#include <algorithm>

#include "core/base/large_vector.hpp"

namespace roadspan {

Excerpt excerpt_of(const Arrangement& whole, const Flags& segments, const Flags& vertices) {
  Excerpt excerpt;
  excerpt.segment_in_whole =
      collect<std::uint32_t>({segments.size()}, {}, [&](std::size_t index, auto& found) {
        if ((segments[index] | vertices[whole.segments[index].from] | vertices[whole.segments[index].to]) !=
            0) {
          found.push_back(static_cast<std::uint32_t>(index));
        }
      });
  Arrangement& part = excerpt.arrangement;
  Flags is_used = large_vector<std::uint8_t>(whole.points.size());
  part.segments.reserve(excerpt.segment_in_whole.size());
  for (const std::uint32_t index : excerpt.segment_in_whole) {
    const Segment& segment = part.segments.emplace_back(whole.segments[index]);
    is_used[segment.from] = is_used[segment.to] = 1;
  }
  excerpt.vertex_in_whole = flagged(is_used);
  std::vector<VertexId> own_id = large_vector<VertexId>(whole.points.size());
  for (const VertexId vertex : excerpt.vertex_in_whole) {
    own_id[vertex] = part.add_point(whole.points[vertex]);
    part.marks.back() = whole.marks[vertex];
  }
  for (Segment& segment : part.segments) {
    segment.from = own_id[segment.from];
    segment.to = own_id[segment.to];
  }
  return excerpt;
}

void put_back(Arrangement& whole, const Excerpt& excerpt) {
  const Arrangement& part = excerpt.arrangement;
  Flags is_used(part.points.size(), 0);
  for (const Segment& segment : part.segments) {
    is_used[segment.from] = is_used[segment.to] = 1;
  }
  std::vector<VertexId> id_in_whole = excerpt.vertex_in_whole;
  std::vector<VertexId> unused;
  for (VertexId vertex = 0; vertex < part.points.size(); ++vertex) {
    if (vertex >= excerpt.vertex_in_whole.size()) {
      id_in_whole.push_back(is_used[vertex] ? whole.add_point(part.points[vertex]) : no_vertex);
    } else if (!is_used[vertex]) {
      unused.push_back(id_in_whole[vertex]);
    }
    if (is_used[vertex]) {
      whole.marks[id_in_whole[vertex]] = part.marks[vertex];
    }
  }

  const std::vector<std::uint32_t>& slots = excerpt.segment_in_whole;
  for (std::size_t index = 0; index < part.segments.size(); ++index) {
    Segment& segment = index < slots.size() ? whole.segments[slots[index]] : whole.segments.emplace_back();
    segment = part.segments[index];
    segment.from = id_in_whole[segment.from];
    segment.to = id_in_whole[segment.to];
  }
  for (std::size_t index = slots.size(); index > part.segments.size(); --index) {
    whole.segments[slots[index - 1]] = whole.segments.back();
    whole.segments.pop_back();
  }
  drop_points(whole, unused);
}

}  // namespace roadspan
