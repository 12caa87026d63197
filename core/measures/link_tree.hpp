// Finds the most promising of all straight links without listing them.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/search.hpp"

namespace roadspan {

using Point3 = std::array<double, 3>;

/// The links that may be built: between any two of the vertices that are close enough.
struct LinkRules {
  std::span<const Position> vertices;
  std::vector<Point3> points;  ///< For each. No link is shorter than the straight line between two.
  std::function<double(std::size_t, std::size_t)> length;  ///< Between two, by their places in the list.
  double max_length = 0;
  double rate = 1;  ///< A link's cost for each unit of its length.
};

/// About how long links may be if there are to be at most so many; infinite if there are no more pairs than
/// that.
double length_for_link_count(std::span<const Point3> points, double count);

/// A k-d tree of the vertices, searched two boxes at a time. With a link (a, b) of cost c, a pair (u, v) is
/// min(d(u, v), d(u, a) + c + d(b, v), d(u, b) + c + d(a, v)) apart, so each far pair bounds the diameter
/// from below for every link at once. No link is ever stored.
class LinkTree {
 public:
  /// The rules must outlive it. `pause` is called now and then during a search, and may throw.
  LinkTree(const LinkRules& rules, std::function<void()> pause);

  /// Takes d(u, v), and d(u, x) and d(x, v) for each vertex x.
  void add_far_pair(double distance, std::span<const double> from_start, std::span<const double> to_finish);

  /// The least bound of any link, or `ceiling` if none is below that.
  double least_bound(double ceiling) const;

  /// The shortest link whose bound is at most `limit`.
  std::optional<Link> shortest_within(double limit) const;

 private:
  struct Box {
    Point3 low;
    Point3 high;
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t second_child = 0;  ///< The first follows the box. 0 for a leaf.
  };

  struct Distances {
    double from_start;
    double to_finish;
  };

  struct FarPair {
    double distance;
    std::vector<Distances> of_row;
    std::vector<Distances> least_in_box;
  };

  /// Of one link, or at least those of any link between two boxes.
  struct Merit {
    double bound;
    double length;
  };

  std::uint32_t add_box(std::uint32_t begin, std::uint32_t end);
  Merit merit(std::vector<Distances> FarPair::*distances, std::uint32_t a, std::uint32_t b,
              double length) const;
  Merit merit_of_boxes(std::uint32_t a, std::uint32_t b) const;

  /// Gives `take` each link that `score` puts below infinity, looking first where it is lowest.
  template <typename Score, typename Take>
  void explore(std::uint32_t a, std::uint32_t b, const Score& score, const Take& take) const;

  const LinkRules& rules_;
  std::function<void()> pause_;
  std::vector<std::uint32_t> rows_;  ///< Places in the list of vertices, box by box.
  std::vector<Box> boxes_;
  std::vector<FarPair> pairs_;
};

}  // namespace roadspan
