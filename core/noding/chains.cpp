#include "core/noding/chains.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include <array>
#include "core/geometry/spatial_order.hpp"
#include "core/noding/merged_edges.hpp"

namespace roadspan {
namespace {

/// A Bloom filter that counts to two. It knows every point that was added twice, and takes about one in 200
/// of the others for such a point, whatever the order in which threads add them.
class RepeatFilter {
 public:
  explicit RepeatFilter(std::size_t count)
      : shift_(64 - std::max<int>(10, static_cast<int>(std::bit_width(count / 5)))),
        words_(large_vector<Word>(std::size_t{1} << (64 - shift_))) {}

  void add(std::span<const Point> points, const StageProgress& progress) {
    for_each_word(points, progress, [](std::size_t, Word& word, std::uint64_t bits) {
      raise_bits(word.twice, raise_bits(word.once, bits) & bits);
    });
  }

  /// For each point.
  Flags may_repeat(std::span<const Point> points, const StageProgress& progress) {
    Flags flags = large_vector<std::uint8_t>(points.size());
    for_each_word(points, progress,
                  [out = flags.data()](std::size_t index, const Word& word, std::uint64_t bits) {
                    out[index] = (bits & ~word.twice) == 0;
                  });
    return flags;
  }

 private:
  struct Word {
    std::uint64_t once = 0;
    std::uint64_t twice = 0;
  };

  template <typename Visit>
  void for_each_word(std::span<const Point> points, const StageProgress& progress, const Visit& visit) {
    Chunks{points.size()}.for_each(progress, [&](std::size_t, std::size_t begin, std::size_t end) {
      // Each word is fetched some turns before it is needed.
      constexpr std::size_t lookahead = 32;
      std::array<std::uint64_t, lookahead> hashes{};
      Word* const words = words_.data();
      const int shift = shift_;
      for (std::size_t index = begin; index < end + lookahead; ++index) {
        std::uint64_t& hash = hashes[index % lookahead];
        const auto bit = [&](int first) { return std::uint64_t{1} << (hash >> first) % 64; };
        if (index >= begin + lookahead) {
          visit(index - lookahead, words[hash >> shift], bit(16) | bit(22) | bit(28));
        }
        hash = hash_of(points[std::min(index, end - 1)]);
        __builtin_prefetch(words + (hash >> shift));
      }
    });
  }

  int shift_;
  std::vector<Word> words_;
};

bool is_off_the_ground(const Road& road) {
  return road.from_level != 0 || road.to_level != 0;
}

/// For each point of the lines.
Flags junction_flags(const Lines& lines, std::span<const Point> barriers, bool keeps_levels,
                     const std::function<bool(Point)>& is_wanted, const StageProgress& progress) {
  const std::vector<Point>& points = lines.points;
  if (points.size() == 2 * lines.lines.size()) {
    return Flags(points.size(), 1);  // NOLINT(modernize-return-braced-init-list)
  }
  RepeatFilter filter(points.size());
  filter.add(points, progress.part(0, 0.6));
  filter.add(barriers, {});
  Flags is_junction = filter.may_repeat(points, progress.part(0.6, 1));
  for_indices(is_wanted ? points.size() : 0,
              [&](std::size_t index) { is_junction[index] |= is_wanted(points[index]); });
  for_indices(lines.lines.size(), [&](std::size_t index) {
    const Line& line = lines.lines[index];
    std::uint8_t* const own = &is_junction[line.first];
    own[0] = own[line.size - 1] = 1;
    if (keeps_levels && is_off_the_ground(lines.roads[line.road])) {
      std::fill_n(own, line.size, 1);
    }
    for (std::uint32_t next = most_bends_in_chain + 1; next < line.size; next += most_bends_in_chain + 1) {
      own[next] = 1;
    }
  });
  // A spur out and back is one edge, drawn twice.
  for_blocks(points.size() - 2, [&, flags = is_junction.data()](std::size_t begin, std::size_t end) {
    for (const Point* point = &points[begin]; begin < end; ++begin, ++point) {
      if (point[0].x == point[2].x && point[0].y == point[2].y) {
        flags[begin + 1] = 1;
      }
    }
  });
  return is_junction;
}

/// Each time that a line passes a junction, in the order of the lines.
struct Stops {
  std::vector<VertexId> junction;
  std::vector<BendId> bends_before;
  std::vector<std::uint32_t> first_of_line;  ///< And then the end.
};

/// Sets the junctions and the bends.
Stops part_points(Lines& lines, Flags is_junction, ChainSet& set, const StageProgress& progress) {
  const std::size_t count = std::count(is_junction.begin(), is_junction.end(), 1);
  std::vector<Point> at_stops = large_vector<Point>(count);
  Stops stops{{}, large_vector<BendId>(count), large_vector<std::uint32_t>(lines.lines.size() + 1)};
  set.bends = std::move(lines.points);
  std::uint32_t stop = 0;
  for (std::size_t line = 0; line < lines.lines.size(); ++line) {
    // Both places are written to, which costs less than a branch that cannot be predicted.
    const std::uint32_t end = lines.lines[line].first + lines.lines[line].size;
    for (std::uint32_t index = lines.lines[line].first; index < end; ++index) {
      at_stops[stop] = set.bends[index - stop] = set.bends[index];
      stops.bends_before[stop] = index - stop;
      stop += is_junction[index];
    }
    stops.first_of_line[line + 1] = stop;
  }
  release(is_junction);
  truncate_in_place(set.bends, set.bends.size() - count);
  NumberedPoints numbered = number_points(at_stops, progress);
  set.junctions = std::move(numbered.distinct);
  stops.junction = std::move(numbered.number_of_point);
  return stops;
}

bool is_cut(const Lines& lines, std::uint32_t point) {
  return std::binary_search(lines.cuts.begin(), lines.cuts.end(), point);
}

void mark_junctions(const Lines& lines, const Stops& stops, std::span<const Point> barriers, ChainSet& set) {
  set.marks = large_vector<Marks>(set.junctions.size());
  if (!barriers.empty()) {
    RepeatFilter filter(4 * barriers.size());
    filter.add(barriers, {});
    filter.add(barriers, {});
    const Flags may_be_one = filter.may_repeat(set.junctions, {});
    for_indices(set.junctions.size(), [&](std::size_t junction) {
      set.marks[junction] =
          may_be_one[junction] && std::ranges::binary_search(barriers, set.junctions[junction])
              ? mark::barrier
              : 0;
    });
  }
  for (std::size_t index = 0; index < lines.lines.size(); ++index) {
    const Line& line = lines.lines[index];
    set.marks[stops.junction[stops.first_of_line[index]]] |=
        is_cut(lines, line.first) ? mark::cut : mark::line_end;
    set.marks[stops.junction[stops.first_of_line[index + 1] - 1]] |=
        is_cut(lines, line.first + line.size - 1) ? mark::cut : mark::line_end;
  }
}

std::pair<Lane, Lane> lanes_of(const Lines& lines, const Line& line) {
  const Oneway oneway = lines.roads[line.road].oneway;
  return {oneway == Oneway::backward ? no_lane : lane_of(line.road),
          oneway == Oneway::forward ? no_lane : lane_of(line.road, true)};
}

/// The inside of a ramp has a level of its own, above every level that a road can have. Ramps with the same
/// two ends share theirs.
std::vector<Segment> raised_segments(const Lines& lines, const Stops& stops) {
  constexpr Level first_ramp_level = 1 << 16;
  std::map<std::pair<VertexId, VertexId>, Level> ramps;
  std::vector<Segment> segments;
  for (std::size_t index = 0; index < lines.lines.size(); ++index) {
    const Line& line = lines.lines[index];
    const Road& road = lines.roads[line.road];
    if (!is_off_the_ground(road)) {
      continue;
    }
    const auto vertices = std::span(stops.junction).subspan(stops.first_of_line[index], line.size);
    const Level inside = road.from_level == road.to_level
                             ? road.from_level
                             : ramps
                                   .try_emplace(std::minmax(vertices.front(), vertices.back()),
                                                first_ramp_level + static_cast<Level>(ramps.size()))
                                   .first->second;
    const Level first = is_cut(lines, line.first) ? inside : road.from_level;
    const Level last = is_cut(lines, line.first + line.size - 1) ? inside : road.to_level;
    const auto [forward, backward] = lanes_of(lines, line);
    for (std::size_t next = 1; next < line.size; ++next) {
      segments.push_back({vertices[next - 1], vertices[next], forward, backward, inside,
                          next == 1 ? first : inside, next + 1 == line.size ? last : inside});
    }
  }
  return segments;
}

}  // namespace

ChainSet chain_lines(Lines& lines, bool keeps_levels, const std::function<bool(Point)>& is_wanted,
                     const StageProgress& progress) {
  // A small region shares the barriers of its whole input.
  std::vector<Point> barriers;
  const Box extent = lines.metadata->barriers.empty() ? Box() : extent_of(lines.points);
  std::ranges::copy_if(lines.metadata->barriers, std::back_inserter(barriers), [&](Point barrier) {
    return extent.meets({barrier, barrier});
  });

  ChainSet set;
  const Stops stops =
      part_points(lines, junction_flags(lines, barriers, keeps_levels, is_wanted, progress.part(0, 0.25)),
                  set, progress.part(0.3, 0.7));
  mark_junctions(lines, stops, barriers, set);
  if (keeps_levels) {
    set.raised = raised_segments(lines, stops);
  }
  const auto emit = [&](std::size_t index, const auto& put) {
    const Line& line = lines.lines[index];
    const auto [forward, backward] = keeps_levels && is_off_the_ground(lines.roads[line.road])
                                         ? std::pair(no_lane, no_lane)
                                         : lanes_of(lines, line);
    for (std::uint32_t stop = stops.first_of_line[index] + 1; stop < stops.first_of_line[index + 1]; ++stop) {
      const BendId first = stops.bends_before[stop - 1];
      const BendId end = stops.bends_before[stop];
      put(Chain{stops.junction[stop - 1], stops.junction[stop], forward, backward,
                first == end ? no_bend : first, first == end ? no_bend : end - 1});
    }
  };
  set.chains = merged_edges<Chain>(stops.junction.size() - lines.lines.size(), lines.lines.size(),
                                   set.junctions.size(), lines.roads, progress.part(0.7, 1), emit);
  return set;
}

}  // namespace roadspan
