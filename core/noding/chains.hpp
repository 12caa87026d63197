// Lines as junctions and the chains between them. Most points of a road only mark a bend: they get no number,
// and stay in the array that they were read into.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/noding/arrangement.hpp"

namespace roadspan {

using BendId = std::uint32_t;
inline constexpr BendId no_bend = std::numeric_limits<BendId>::max();

/// A longer run of bends gets a junction, so that whatever looks along one chain takes constant time.
inline constexpr std::size_t most_bends_in_chain = 31;

/// Bends lie in the order of the input, so a pass over the chains asks for them ahead.
inline void prefetch_bend(const std::vector<Point>& bends, BendId bend) {
  __builtin_prefetch(bends.data() + (bend == no_bend ? 0 : bend));
}

/// The points of a chain, from one of its junctions to the other.
class ChainPoints {
 public:
  ChainPoints(Point tail, Point head, const Point* bends, BendId first, BendId last)
      : tail_(tail),
        head_(head),
        bends_(bends),
        first_(first),
        step_(first <= last ? 1 : -1),
        size_(first == no_bend ? 2 : 3 + (last - first) * step_) {}

  std::uint32_t size() const { return size_; }
  BendId bend_at(std::uint32_t index) const { return first_ + (index - 1) * step_; }
  Point operator[](std::uint32_t index) const {
    return index == 0 ? tail_ : index + 1 == size_ ? head_ : bends_[bend_at(index)];
  }

  Box box() const {
    Box box = box_of(tail_, head_);
    for (std::uint32_t index = 1; index + 1 < size_; ++index) {
      box.add(bends_[bend_at(index)]);
    }
    return box;
  }

  /// Appends its points from index `first` on.
  void append_to(std::vector<Point>& points, std::uint32_t first = 0) const {
    for (std::uint32_t index = first; index < size_; ++index) {
      points.push_back((*this)[index]);
    }
  }

 private:
  Point tail_;
  Point head_;
  const Point* bends_;
  BendId first_;
  BendId step_;  ///< Which wraps round for a step back.
  std::uint32_t size_;
};

/// A stretch of one road between two junctions. Only those with no bend can lie on several roads.
struct Chain {
  VertexId from;
  VertexId to;
  Lane forward;                 ///< The cheapest that runs this way, or `no_lane`.
  Lane backward;                ///< The same, the other way.
  BendId first_bend = no_bend;  ///< Next to `from`. The bends lie together, in rising or in falling order.
  BendId last_bend = no_bend;

  Chain reversed() const { return {to, from, backward, forward, last_bend, first_bend}; }
  auto identity() const { return std::tie(from, to, first_bend); }
  bool has_length() const { return from != to || first_bend != no_bend; }
};

struct ChainSet {
  std::vector<Point> junctions;  ///< Along a space-filling curve.
  std::vector<Marks> marks;      ///< For each.
  std::vector<Point> bends;
  std::vector<Chain> chains;  ///< By junction, so that neighbours are together.
  /// The segments that are off the ground. Among the chains, one with no lane holds the place of each.
  std::vector<Segment> raised;

  ChainPoints points_of(const Chain& chain) const {
    return {junctions[chain.from], junctions[chain.to], bends.data(), chain.first_bend, chain.last_bend};
  }
};

/// The junctions are the lines' ends, the points that are used twice, barriers, the points that `is_wanted`
/// names if it is given, and a few others. Takes the lines' points. Without `keeps_levels`, everything is on
/// the ground.
ChainSet chain_lines(Lines& lines, bool keeps_levels, const std::function<bool(Point)>& is_wanted,
                     const StageProgress& progress);

/// Flags the chains that come within `margin` of another or of themselves, except at a shared junction.
/// Noding and snapping cannot change the others. It flags all if there are too many to tell, or the margin is
/// infinite.
Flags crowded_chains(const ChainSet& set, double margin, const StageProgress& progress);

/// Lets `change` work on the segments of the flagged chains, and of those that meet a flagged junction, and
/// puts back what became of them. A junction that is left with no segment there is dropped, and so are the
/// marks.
void change_segments(ChainSet& set, std::span<const Road> roads, Flags chains, const Flags& junctions,
                     const std::function<void(Arrangement&)>& change);

}  // namespace roadspan
