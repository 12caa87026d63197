// A static R-tree that packs boxes in the order given, which should keep neighbours together.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

class BoxTree {
 public:
  /// `box_of_item` gives the box for each index below `count`.
  template <typename BoxOf>
  BoxTree(std::size_t count, const BoxOf& box_of_item) : levels_{std::vector<Box>(count)} {
    for_indices(count, [&](std::size_t index) { levels_[0][index] = box_of_item(index); });
    do {
      std::vector<Box> parents((levels_.back().size() + fanout - 1) / fanout);
      for (std::size_t child = 0; child < levels_.back().size(); ++child) {
        parents[child / fanout].add(levels_.back()[child]);
      }
      levels_.push_back(std::move(parents));
    } while (levels_.back().size() > fanout);
  }

  /// Visits each item whose box meets `box`, in rising order.
  template <typename Visit>
  void query(const Box& box, const Visit& visit) const {
    descend(levels_.size() - 1, 0, {box, 0, 0}, visit);
  }

  /// Visits each pair of items whose boxes meet, the smaller index first, from many threads. After each batch
  /// of pairs it calls `pause` with the share of the items that the batch stood for.
  template <typename Visit, typename Pause>
  void for_each_meeting_pair(const Visit& visit, const Pause& pause) const {
    constexpr std::size_t leaves_in_batch = 64;
    const std::vector<Box>& leaves = levels_[1];
    const auto join_leaves = [&](std::size_t begin, std::size_t end) {
      for (std::size_t leaf = begin; leaf < end; ++leaf) {
        descend(levels_.size() - 1, 0, {leaves[leaf], 1, leaf},
                [&](std::uint32_t other) { join(leaf, other, visit); });
        if ((leaf + 1) % leaves_in_batch == 0) {
          pause(static_cast<double>(leaves_in_batch) / static_cast<double>(leaves.size()));
        }
      }
    };
    for_blocks(leaves.size(), join_leaves, 4 * leaves_in_batch);
  }

  /// Visits the items that might be the nearest to `point`. `visit` returns the least squared distance yet.
  template <typename Visit>
  void approach(Point point, const Metric& metric, double squared_limit, const Visit& visit) const {
    approach(levels_.size() - 1, 0, point, metric.least_scale(), squared_limit, visit);
  }

 private:
  static constexpr std::size_t fanout = 8;

  /// The nodes of one level, from `first` on, that meet a box.
  struct Query {
    Box box;
    std::size_t level;
    std::size_t first;
  };

  std::size_t end_of_group(std::size_t level, std::size_t group) const {
    return std::min((group + 1) * fanout, levels_[level].size());
  }

  template <typename Visit>
  void descend(std::size_t level, std::size_t group, const Query& query, const Visit& visit) const {
    static_assert(fanout == 1 << 3);
    const std::size_t first = std::max(group * fanout, query.first >> 3 * (level - query.level));
    for (std::size_t node = first, end = end_of_group(level, group); node < end; ++node) {
      if (!levels_[level][node].meets(query.box)) {
        continue;
      }
      if (level == query.level) {
        visit(static_cast<std::uint32_t>(node));
      } else {
        descend(level - 1, node, query, visit);
      }
    }
  }

  template <typename Visit>
  void join(std::size_t leaf, std::size_t other, const Visit& visit) const {
    const std::vector<Box>& boxes = levels_[0];
    for (std::size_t a = leaf * fanout; a < end_of_group(0, leaf); ++a) {
      if (!boxes[a].meets(levels_[1][other])) {
        continue;
      }
      unsigned meeting = 0;
      for (std::size_t b = std::max(a + 1, other * fanout), end = end_of_group(0, other); b < end; ++b) {
        meeting |= static_cast<unsigned>(boxes[a].meets(boxes[b])) << b % fanout;
      }
      for (; meeting != 0; meeting &= meeting - 1) {
        visit(static_cast<std::uint32_t>(a),
              static_cast<std::uint32_t>(other * fanout + __builtin_ctz(meeting)));
      }
    }
  }

  template <typename Visit>
  void approach(std::size_t level, std::size_t group, Point point, double scale, double& best,
                const Visit& visit) const {
    std::vector<std::pair<double, std::size_t>> nodes;
    for (std::size_t node = group * fanout; node < end_of_group(level, group); ++node) {
      const Box& box = levels_[level][node];
      const Point nearest{std::clamp(point.x, box.low.x, box.high.x),
                          std::clamp(point.y, box.low.y, box.high.y)};
      nodes.emplace_back(scale * squared(nearest - point), node);
    }
    std::sort(nodes.begin(), nodes.end());
    for (const auto& [distance, node] : nodes) {
      if (distance > best) {
        break;
      }
      if (level == 0) {
        best = std::min(best, visit(static_cast<std::uint32_t>(node)));
      } else {
        approach(level - 1, node, point, scale, best, visit);
      }
    }
  }

  std::vector<std::vector<Box>> levels_;  ///< The items, then the leaves, and so on up.
};

}  // namespace roadspan
