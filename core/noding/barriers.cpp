#include "core/noding/barriers.hpp"

#include <algorithm>
#include <bit>

#include "core/geometry/spatial_order.hpp"

namespace roadspan {

void mark_barriers(Arrangement& arrangement, std::span<const Point> barriers) {
  if (barriers.empty()) {
    return;
  }
  // A small region shares the barriers of its whole input.
  const Box extent = extent_of(arrangement.points);
  std::vector<Point> sorted;
  std::copy_if(barriers.begin(), barriers.end(), std::back_inserter(sorted), [&](Point barrier) {
    return extent.meets({barrier, barrier});
  });
  std::sort(sorted.begin(), sorted.end());

  // One bit for each hash spares nearly every vertex the search.
  const auto hash_bits = static_cast<int>(std::bit_width(sorted.size())) + 6;
  const auto slot_of = [&](Point point) { return hash_of(point) >> (64 - hash_bits); };
  std::vector<bool> may_be_barrier(std::size_t{1} << hash_bits);
  for (const Point barrier : sorted) {
    may_be_barrier[slot_of(barrier)] = true;
  }
  for_indices(arrangement.points.size(), [&](std::size_t vertex) {
    const Point point = arrangement.points[vertex];
    if (may_be_barrier[slot_of(point)] && std::binary_search(sorted.begin(), sorted.end(), point)) {
      arrangement.marks[vertex] |= mark::barrier;
    }
  });
}

void split_at_barriers(Arrangement& arrangement) {
  std::vector<bool> is_taken(arrangement.points.size());
  for (Segment& segment : arrangement.segments) {
    for (VertexId* vertex : {&segment.from, &segment.to}) {
      if (arrangement.has(*vertex, mark::barrier) && is_taken[*vertex]) {
        *vertex = arrangement.add_point(arrangement.points[*vertex]);
        arrangement.marks.back() = mark::barrier;
      } else {
        is_taken[*vertex] = true;
      }
    }
  }
}

}  // namespace roadspan
