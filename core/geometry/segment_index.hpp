// Finds the segments that are near a point, or near each other.
#pragma once

#include <cmath>
#include <optional>

#include "core/geometry/box_tree.hpp"
#include "core/geometry/strip_tree.hpp"

namespace roadspan {

/// Whether boxes meet so many others that pairing them would take far more than linear time. It asks a
/// sample, in which no box counts for so much that a few long segments could decide.
template <typename BoxOf>
bool is_congested(const BoxTree& tree, std::size_t count, const BoxOf& box_of_item) {
  constexpr std::size_t most_meetings_per_box = 128;
  const auto root = static_cast<std::size_t>(std::sqrt(count));
  const std::size_t stride = 1 + root / 4;
  std::size_t meetings = 0;
  for (std::size_t index = 0; index < count && meetings <= most_meetings_per_box * count; index += stride) {
    std::size_t met = 0;
    tree.query(box_of_item(index), [&](std::uint32_t) { ++met; });
    meetings += stride * std::min(met, 32 * root);
  }
  return meetings > most_meetings_per_box * count;
}

/// Boxes, or strips where boxes cannot tell the segments apart. The visits are those of a StripTree.
class SegmentIndex {
 public:
  /// `ends_of` gives the two points of each index below `count`.
  template <typename EndsOf>
  SegmentIndex(std::size_t count, const EndsOf& ends_of, double closeness, const StageProgress& progress) {
    const auto box_at = [&](std::size_t index) {
      const StripTree::Ends ends = ends_of(index);
      return box_of(ends[0], ends[1]).grown(closeness / 2);
    };
    boxes_.emplace(count, box_at, progress.part(0, 0.8));
    if (is_congested(*boxes_, count, box_at)) {
      boxes_.reset();
      std::vector<StripTree::Ends> segments(count);
      for_indices(count, [&](std::size_t index) { segments[index] = ends_of(index); });
      strips_.emplace(segments, closeness, progress.part(0.8, 1));
    }
  }

  template <typename Visit>
  void near(Point point, double reach, const Visit& visit) const {
    if (boxes_) {
      boxes_->query(Box{point, point}.grown(reach), visit);
    } else if (strips_) {
      strips_->near(point, reach, visit);
    }
  }

  template <typename Visit>
  void for_each_close_pair(const Visit& visit, const StageProgress& progress) const {
    if (boxes_) {
      boxes_->for_each_meeting_pair(visit, progress);
    } else if (strips_) {
      strips_->for_each_close_pair(visit, progress);
    }
  }

 private:
  std::optional<BoxTree> boxes_;
  std::optional<StripTree> strips_;
};

}  // namespace roadspan
