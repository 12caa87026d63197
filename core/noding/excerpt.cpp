// In a clean layer, nearly every chain is already an edge. The rules for joining work on a copy of the rest.
#include <algorithm>
#include <numeric>

#include "core/base/large_vector.hpp"
#include "core/geometry/orientation.hpp"
#include "core/graph/paged_array.hpp"
#include "core/noding/chains.hpp"

namespace roadspan {
namespace {

/// For two segments that share one end. Only their far ends can come near.
bool are_close_around(Point shared, Point a, Point b, double margin) {
  const Point first = a - shared;
  const Point second = b - shared;
  const double aside = dot(first, second) > 0 ? cross(first, second) : HUGE_VAL;
  return std::min(aside * aside / std::max(squared(first), squared(second)),
                  std::min(squared(first), squared(second))) <= margin * margin;
}

bool are_close(Point a, Point b, Point c, Point d, double margin) {
  if (const bool shares_a = a == c || a == d; shares_a || b == c || b == d) {
    const Point shared = shares_a ? a : b;
    return are_close_around(shared, shares_a ? b : a, c == shared ? d : c, margin);
  }
  return is_near_segment(a, c, d, margin) || is_near_segment(b, c, d, margin) ||
         is_near_segment(c, a, b, margin) || is_near_segment(d, a, b, margin) || cross_properly(a, b, c, d);
}

/// Whether a segment comes close to those of a chain from its point `first` on.
bool is_close_to(Point a, Point b, const ChainPoints& chain, std::uint32_t first, double margin) {
  const Box box = box_of(a, b).grown(margin);
  Point c = chain[first];
  for (std::uint32_t index = first + 1; index < chain.size(); ++index) {
    const Point d = chain[index];
    if (box.meets(box_of(c, d)) && are_close(a, b, c, d, margin)) {
      return true;
    }
    c = d;
  }
  return false;
}

bool are_close(const ChainPoints& first, const ChainPoints& second, double margin) {
  const Box box = second.box().grown(margin);
  Point a = first[0];
  for (std::uint32_t index = 1; index < first.size(); ++index) {
    const Point b = first[index];
    if (box.meets(box_of(a, b)) && is_close_to(a, b, second, 0, margin)) {
      return true;
    }
    a = b;
  }
  return false;
}

/// A bit for each of east, north, west and south, in which every step of a chain moves by more than the
/// margin.
using Headings = std::uint8_t;

Headings opposite_of(Headings headings) {
  return (headings << 2 | headings >> 2) & 15;
}

/// Also widens the box to hold the chain.
Headings steady_headings(const ChainPoints& chain, double margin, Box& box) {
  Box steps;
  Point last = chain[0];
  box.add(last);
  for (std::uint32_t index = 1; index < chain.size(); ++index) {
    const Point point = chain[index];
    steps.add(point - std::exchange(last, point));
    box.add(point);
  }
  const auto bit = [&](double step, int place) {
    return static_cast<int>(std::signbit(margin - step)) << place;
  };
  return bit(steps.low.x, 0) | bit(steps.low.y, 1) | bit(-steps.high.x, 2) | bit(-steps.high.y, 3);
}

bool is_close_to_itself(const ChainPoints& chain, double margin) {
  for (std::uint32_t index = 1; index + 1 < chain.size(); ++index) {
    if (is_close_to(chain[index - 1], chain[index], chain, index, margin)) {
      return true;
    }
  }
  return false;
}

/// Most pairs of chains are ruled out so, with no look at their points: they leave a junction opposite ways.
bool lead_apart(const Chain& a, Headings of_a, const Chain& b, Headings of_b) {
  const bool in_line = (a.to == b.from) | (a.from == b.to);
  const bool back_to_back = (a.from == b.from) | (a.to == b.to);
  return (of_a & ((in_line ? of_b : 0) | (back_to_back ? opposite_of(of_b) : 0))) != 0;
}

/// Drops the junctions that no chain uses, given in rising order, and renumbers the rest in their order.
void drop_junctions(ChainSet& set, std::span<const VertexId> unused) {
  std::vector<VertexId> new_id = large_vector<VertexId>(set.junctions.size());
  VertexId count = 0;
  for (VertexId vertex = 0; vertex < new_id.size(); ++vertex) {
    if (vertex - count == unused.size() || unused[vertex - count] != vertex) {
      set.junctions[count] = set.junctions[vertex];
      new_id[vertex] = count++;
    }
  }
  set.junctions.resize(count);
  for_indices(set.chains.size(), [&](std::size_t index) {
    Chain& chain = set.chains[index];
    chain.from = new_id[chain.from];
    chain.to = new_id[chain.to];
  });
}

/// Takes the flagged chains out of the set. The result starts with the junctions `taken`, and then has the
/// bends.
Arrangement take_segments(ChainSet& set, const Flags& chains, std::vector<VertexId>& taken) {
  const std::vector<std::uint32_t> chosen = flagged(chains);
  PagedArray<VertexId> own_id(set.junctions.size(), no_vertex);
  for (const std::uint32_t index : chosen) {
    own_id.at(set.chains[index].from) = own_id.at(set.chains[index].to) = 0;
  }
  taken = own_id.written();
  Arrangement part{.segments = std::move(set.raised)};
  for (const VertexId junction : taken) {
    own_id.at(junction) = part.add_point(set.junctions[junction]);
    part.marks.back() = set.marks[junction];
  }
  for (Segment& segment : part.segments) {
    segment.from = own_id[segment.from];
    segment.to = own_id[segment.to];
  }
  for (const std::uint32_t index : chosen) {
    const Chain& chain = set.chains[index];
    const ChainPoints points = set.points_of(chain);
    VertexId from = own_id[chain.from];
    for (std::uint32_t next = 1; next < points.size() && std::min(chain.forward, chain.backward) != no_lane;
         ++next) {
      const VertexId to = next + 1 == points.size() ? own_id[chain.to] : part.add_point(points[next]);
      part.segments.push_back({std::exchange(from, to), to, chain.forward, chain.backward});
    }
  }
  std::erase_if(set.chains, [&](const Chain& chain) { return chains[&chain - set.chains.data()] != 0; });
  return part;
}

}  // namespace

Flags crowded_chains(const ChainSet& set, double margin, const StageProgress& progress) {
  Flags crowded(set.chains.size(), margin == HUGE_VAL ? 1 : 0);
  if (margin == HUGE_VAL) {
    return crowded;
  }
  const auto points_at = [&](std::size_t index) { return set.points_of(set.chains[index]); };
  const auto box_at = [&](std::size_t index) { return points_at(index).box().grown(margin / 2); };
  std::vector<Headings> headings(crowded.size());
  const auto inspect = [&](std::size_t index) {
    prefetch_bend(set.bends, set.chains[std::min(index + 16, crowded.size() - 1)].first_bend);
    Box box;
    const Headings own = steady_headings(points_at(index), margin, box);
    crowded[index] = own == 0 && is_close_to_itself(points_at(index), margin);
    headings[index] = own;
    return box.grown(margin / 2);
  };
  const BoxTree tree(crowded.size(), inspect, progress.part(0, 0.3));
  if (is_congested(tree, crowded.size(), box_at)) {
    return Flags(crowded.size(), 1);
  }
  const auto examine = [&](std::uint32_t first, std::uint32_t second) {
    if (!lead_apart(set.chains[first], headings[first], set.chains[second], headings[second]) &&
        !(is_raised(crowded[first]) && is_raised(crowded[second])) &&
        are_close(points_at(first), points_at(second), margin)) {
      raise_flag(crowded[first]);
      raise_flag(crowded[second]);
    }
  };
  tree.for_each_meeting_pair(examine, progress.part(0.3, 1));
  return crowded;
}

void change_segments(ChainSet& set, std::span<const Road> roads, Flags chains, const Flags& junctions,
                     const std::function<void(Arrangement&)>& change) {
  for_indices(chains.size(), [&](std::size_t index) {
    chains[index] |= junctions[set.chains[index].from] | junctions[set.chains[index].to];
  });
  std::vector<VertexId> id_in_set;
  Arrangement part = take_segments(set, chains, id_in_set);
  release(set.marks);
  merge_repeated_segments(part.segments, roads);
  change(part);

  Flags is_used(part.points.size(), 0);
  for (const Segment& segment : part.segments) {
    is_used[segment.from] = is_used[segment.to] = 1;
  }
  std::vector<VertexId> unused;
  for (VertexId vertex = 0; vertex < part.points.size(); ++vertex) {
    if (vertex == id_in_set.size()) {
      id_in_set.push_back(static_cast<VertexId>(set.junctions.size()));
      set.junctions.insert(set.junctions.end(), is_used[vertex], part.points[vertex]);
    } else if (!is_used[vertex]) {
      unused.push_back(id_in_set[vertex]);
    }
  }
  for (const Segment& segment : part.segments) {
    set.chains.push_back({id_in_set[segment.from], id_in_set[segment.to], segment.forward, segment.backward});
  }
  if (!unused.empty()) {
    drop_junctions(set, unused);
  }
}

}  // namespace roadspan
