// A static R-tree that packs boxes in the order given, which should keep neighbours together.
#pragma once

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include <algorithm>
#include <cmath>
#include "core/base/large_vector.hpp"
#include "core/base/parallel.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

/// It keeps floats, in 18 bytes an item. So boxes also "meet" if they miss each other by less than one part
/// in 8 million of their distance from the middle item.
class BoxTree {
 public:
  /// `box_of_item` gives the box for each index below `count`.
  template <typename BoxOf>
  BoxTree(std::size_t count, const BoxOf& box_of_item, const StageProgress& progress = {}) {
    if (const Box middle = count > 0 ? box_of_item(count / 2) : Box{}; !middle.is_empty()) {
      origin_ = middle.low;
    }
    add_level(count, progress, [&](std::size_t index) { return rounded(box_of_item(index)); });
    while (levels_.back().size() > 1) {
      const Node* const below = levels_.back().data();
      add_level(levels_.back().size(), {}, [&](std::size_t index) { return below[index].bounds(); });
    }
  }

  /// Visits each item whose box meets `box`, in rising order.
  template <typename Visit>
  void query(const Box& box, const Visit& visit) const {
    descend(levels_.size() - 1, 0, rounded(box), 0,
            [&](std::size_t item) { visit(static_cast<std::uint32_t>(item)); });
  }

  /// Whether any item's box meets `box`.
  bool meets(const Box& box) const { return meets(levels_.size() - 1, 0, rounded(box)); }

  /// Visits each pair of items whose boxes meet, the smaller index first, from many threads.
  template <typename Visit>
  void for_each_meeting_pair(const Visit& visit, const StageProgress& progress = {}) const {
    const std::size_t level = std::min<std::size_t>(2, levels_.size() - 1);
    const std::vector<Node>& nodes = levels_[level];
    if (nodes.size() == 1) {
      join(level, 0, 0, nodes[0].bounds(), visit);
      return;
    }
    Chunks{nodes.size(), 8}.for_each(progress, [&](std::size_t, std::size_t begin, std::size_t end) {
      for (std::size_t node = begin; node < end; ++node) {
        descend(levels_.size() - 1, 0, nodes[node].bounds(), level + 1, [&](std::size_t other) {
          if (other >= node) {
            join(level, node, other, nodes[other].bounds(), visit);
          }
        });
      }
    });
  }

  /// Visits the items that might be the nearest to `point`. `visit` returns the least squared distance yet.
  template <typename Visit>
  void approach(Point point, const Metric& metric, double squared_limit, const Visit& visit) const {
    approach(levels_.size() - 1, 0, point - origin_, metric.least_scale(), squared_limit, visit);
  }

 private:
  static constexpr unsigned fanout = 8;
  static constexpr float far = std::numeric_limits<float>::infinity();

  /// Relative to the origin. Starts empty.
  struct SmallBox {
    float west = far;
    float south = far;
    float east = -far;
    float north = -far;
  };

  struct Node {
    std::array<float, fanout> west;
    std::array<float, fanout> south;
    std::array<float, fanout> east;
    std::array<float, fanout> north;

    SmallBox box(unsigned slot) const { return {west[slot], south[slot], east[slot], north[slot]}; }

    SmallBox bounds() const {
      SmallBox all;
      for (unsigned slot = 0; slot < fanout; ++slot) {
        all = {std::min(all.west, west[slot]), std::min(all.south, south[slot]),
               std::max(all.east, east[slot]), std::max(all.north, north[slot])};
      }
      return all;
    }

    /// A bit for each slot whose box meets this one.
    [[gnu::always_inline]] unsigned meeting(const SmallBox& box) const {
      unsigned slots = 0;
#ifdef __SSE__
      // NOLINTBEGIN(portability-simd-intrinsics)
      for (unsigned slot = 0; slot < fanout; slot += 4) {
        const __m128 in_x = _mm_and_ps(_mm_cmple_ps(_mm_loadu_ps(&west[slot]), _mm_set1_ps(box.east)),
                                       _mm_cmpge_ps(_mm_loadu_ps(&east[slot]), _mm_set1_ps(box.west)));
        const __m128 in_y = _mm_and_ps(_mm_cmple_ps(_mm_loadu_ps(&south[slot]), _mm_set1_ps(box.north)),
                                       _mm_cmpge_ps(_mm_loadu_ps(&north[slot]), _mm_set1_ps(box.south)));
        slots |= static_cast<unsigned>(_mm_movemask_ps(_mm_and_ps(in_x, in_y))) << slot;
      }
      // NOLINTEND(portability-simd-intrinsics)
#else
      for (unsigned slot = 0; slot < fanout; ++slot) {
        const bool meets = west[slot] <= box.east && east[slot] >= box.west && south[slot] <= box.north &&
                           north[slot] >= box.south;
        slots |= static_cast<unsigned>(meets) << slot;
      }
#endif
      return slots;
    }
  };

  template <typename Visit>
  static void for_each_slot(unsigned slots, const Visit& visit) {
    for (; slots != 0; slots &= slots - 1) {
      visit(static_cast<unsigned>(std::countr_zero(slots)));
    }
  }

  /// Rounding keeps the order of values, so boxes that meet still do. Only an empty slot is infinite.
  SmallBox rounded(const Box& box) const {
    const auto narrow = [](double value) {
      constexpr double most = std::numeric_limits<float>::max();
      return static_cast<float>(std::min(std::max(value, -most), most));
    };
    return {narrow(box.low.x - origin_.x), narrow(box.low.y - origin_.y), narrow(box.high.x - origin_.x),
            narrow(box.high.y - origin_.y)};
  }

  template <typename BoxOf>
  void add_level(std::size_t count, const StageProgress& progress, const BoxOf& box_at) {
    std::vector<Node> nodes = large_vector<Node>(std::max<std::size_t>(1, (count + fanout - 1) / fanout));
    Chunks{nodes.size(), 2048}.for_each(progress, [&](std::size_t, std::size_t begin, std::size_t end) {
      for (std::size_t index = begin * fanout; index < end * fanout; ++index) {
        const SmallBox box = index < count ? box_at(index) : SmallBox{};
        Node& node = nodes[index / fanout];
        node.west[index % fanout] = box.west;
        node.south[index % fanout] = box.south;
        node.east[index % fanout] = box.east;
        node.north[index % fanout] = box.north;
      }
    });
    levels_.push_back(std::move(nodes));
  }

  bool meets(std::size_t level, std::size_t node, const SmallBox& box) const {
    unsigned slots = levels_[level][node].meeting(box);
    while (level > 0 && slots != 0 && !meets(level - 1, node * fanout + std::countr_zero(slots), box)) {
      slots &= slots - 1;
    }
    return slots != 0;
  }

  /// Visits the slots of `last_level` that meet the box.
  template <typename Visit>
  void descend(std::size_t level, std::size_t node, const SmallBox& box, std::size_t last_level,
               const Visit& visit) const {
    for_each_slot(levels_[level][node].meeting(box), [&](unsigned slot) {
      if (level == last_level) {
        visit(node * fanout + slot);
      } else {
        descend(level - 1, node * fanout + slot, box, last_level, visit);
      }
    });
  }

  template <typename Visit>
  void join(std::size_t level, std::size_t first, std::size_t second, const SmallBox& second_bounds,
            const Visit& visit) const {
    const Node& a = levels_[level][first];
    const Node& b = levels_[level][second];
    // A bit for each pair of slots, since one long loop is easier to predict than many short ones.
    std::uint64_t pairs = 0;
    for_each_slot(a.meeting(second_bounds),
                  [&](unsigned slot) { pairs |= std::uint64_t{b.meeting(a.box(slot))} << fanout * slot; });
    if (first == second) {
      constexpr std::uint64_t rising = 0x0080'c0e0'f0f8'fcfe;
      constexpr std::uint64_t same = 0x8040'2010'0804'0201;
      pairs &= level == 0 ? rising : rising | same;
    }
    for (; pairs != 0; pairs &= pairs - 1) {
      const auto pair = static_cast<unsigned>(std::countr_zero(pairs));
      const std::size_t in_a = first * fanout + pair / fanout;
      const std::size_t in_b = second * fanout + pair % fanout;
      if (level == 0) {
        visit(static_cast<std::uint32_t>(in_a), static_cast<std::uint32_t>(in_b));
      } else {
        join(level - 1, in_a, in_b, b.box(pair % fanout), visit);
      }
    }
  }

  template <typename Visit>
  void approach(std::size_t level, std::size_t node, Point offset, double scale, double& best,
                const Visit& visit) const {
    const auto apart = [](double value, double low, double high) {
      constexpr double rounding = 0x1p-23;
      return std::max(
          {0.0, low - rounding * std::abs(low) - value, value - high - rounding * std::abs(high)});
    };
    std::array<double, fanout> distances{};
    for (unsigned slot = 0; slot < fanout; ++slot) {
      const SmallBox box = levels_[level][node].box(slot);
      const Point step{apart(offset.x, box.west, box.east), apart(offset.y, box.south, box.north)};
      distances[slot] = box.west <= box.east ? scale * squared(step) : HUGE_VAL;
    }
    for (auto next = std::min_element(distances.begin(), distances.end()); *next <= best && *next != HUGE_VAL;
         next = std::min_element(distances.begin(), distances.end())) {
      *next = HUGE_VAL;
      const std::size_t child = node * fanout + (next - distances.begin());
      if (level == 0) {
        best = std::min(best, visit(static_cast<std::uint32_t>(child)));
      } else {
        approach(level - 1, child, offset, scale, best, visit);
      }
    }
  }

  Point origin_;
  std::vector<std::vector<Node>> levels_;  ///< The nodes that hold the items' boxes, and so on up to one.
};

}  // namespace roadspan
