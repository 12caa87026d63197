// A tree of rectangles that are turned to fit their segments. It is slower than a BoxTree on roads, but tells
// apart long segments that lie side by side on a slant, or that meet at a point.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

class StripTree {
 public:
  using Ends = std::array<Point, 2>;

  /// Two segments are close if they cross, or if an end of one that is no end of the other lies within
  /// `closeness` of it.
  StripTree(std::span<const Ends> segments, double closeness, const StageProgress& progress);

  /// Visits each segment within `reach` of the point, and some others.
  void near(Point point, double reach, const std::function<void(std::uint32_t)>& visit) const;

  /// Visits each close pair and some others, the smaller index first, from many threads.
  void for_each_close_pair(const std::function<void(std::uint32_t, std::uint32_t)>& visit,
                           const StageProgress& progress) const;

 private:
  struct Item {
    Ends ends;
    std::uint32_t index;
  };

  struct Node {
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t children = 0;  ///< The first of two, or 0 for a leaf.
    Point axis;                  ///< Of length 1.
    Box strip;                   ///< With x along the axis, and y across it.
    /// An end that all the segments share. Then the axis points away from it.
    std::optional<Point> hub;
    double fan = 0;  ///< The widest angle from the axis at which anything close to them leaves the hub.

    std::uint32_t size() const { return end - begin; }
  };

  struct Pairing;

  void fit(Node& node);
  std::uint32_t divide(const Node& node);
  bool may_be_close(const Node& a, const Node& b) const;
  void join(const Node& a, const Node& b, Pairing& pairing) const;

  double closeness_;
  std::vector<Item> items_;
  std::vector<Node> nodes_;
};

}  // namespace roadspan
