#include "core/measures/bounds/max_min.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <optional>
#include <span>

namespace roadspan {
namespace {

constexpr std::size_t leaf_rows = 8;
constexpr std::uint64_t passes_for_large_pair = 8;

double least_sum(const double* a, const double* b, std::size_t count) {
  double least = closed;
#pragma omp simd reduction(min : least)
  for (std::size_t index = 0; index < count; ++index) {
    const double sum = a[index] + b[index];
    least = sum < least ? sum : least;
  }
  return least;
}

void widen(double* minima, double* maxima, const double* values, std::size_t count) {
#pragma omp simd
  for (std::size_t index = 0; index < count; ++index) {
    minima[index] = values[index] < minima[index] ? values[index] : minima[index];
    maxima[index] = values[index] > maxima[index] ? values[index] : maxima[index];
  }
}

/// A k-d tree whose boxes split when they are first opened: most are never looked into.
class VectorTree {
 public:
  struct Box {
    std::span<std::uint32_t> rows;
    std::vector<double> maxima;
    std::size_t widest = 0;
    double width = 0;
    Box* low = nullptr;
    Box* high = nullptr;

    bool is_leaf() const { return rows.size() <= leaf_rows; }
  };

  explicit VectorTree(const DistanceTable& table)
      : portals_(table.columns.size()),
        values_(table.vertices.size() * portals_),
        rows_(table.vertices.size()) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      for (std::size_t portal = 0; portal < portals_; ++portal) {
        values_[row * portals_ + portal] = table.columns[portal][row];
      }
    }
    std::iota(rows_.begin(), rows_.end(), 0);
    add_box(rows_);
  }

  Box& root() { return boxes_.front(); }
  const double* vector(std::uint32_t row) const { return &values_[row * portals_]; }

  void open(Box& box) {
    if (box.low != nullptr) {
      return;
    }
    const std::size_t low_count = split_rows(box);
    box.low = &add_box(box.rows.first(low_count));
    box.high = &add_box(box.rows.subspan(low_count));
  }

 private:
  /// Cuts the widest side in the middle, which takes one pass. If that is lopsided, cuts at the median, so
  /// that the tree stays shallow.
  std::size_t split_rows(const Box& box) const {
    const auto value = [&](std::uint32_t row) { return vector(row)[box.widest]; };
    const double middle = box.maxima[box.widest] - box.width / 2;
    const std::size_t count = box.rows.size();
    const std::size_t low_count = std::partition(box.rows.begin(), box.rows.end(),
                                                 [&](std::uint32_t row) { return value(row) < middle; }) -
                                  box.rows.begin();
    if (std::min(low_count, count - low_count) > count / 8) {
      return low_count;
    }
    std::nth_element(box.rows.begin(), box.rows.begin() + static_cast<std::ptrdiff_t>(count / 2),
                     box.rows.end(), [&](std::uint32_t a, std::uint32_t b) { return value(a) < value(b); });
    return count / 2;
  }

  Box& add_box(std::span<std::uint32_t> rows) {
    Box box{rows, std::vector<double>(portals_, 0)};
    minima_.assign(portals_, closed);
    for (const std::uint32_t row : rows) {
      widen(minima_.data(), box.maxima.data(), vector(row), portals_);
    }
    for (std::size_t portal = 0; portal < portals_; ++portal) {
      if (box.maxima[portal] - minima_[portal] > box.width) {
        box.width = box.maxima[portal] - minima_[portal];
        box.widest = portal;
      }
    }
    return boxes_.emplace_back(std::move(box));
  }

  std::size_t portals_;
  std::vector<double> values_;
  std::vector<std::uint32_t> rows_;
  std::vector<double> minima_;
  std::deque<Box> boxes_;
};

/// The max-min of one vector at a time with the rows of a table.
class PartnerFinder {
 public:
  PartnerFinder(const DistanceTable& partners, double limit, std::uint64_t& effort)
      : tree_(partners), vector_(partners.columns.size()), limit_(limit), effort_(effort) {}

  /// Above the limit if the max-min is. Otherwise between the max-min and the limit.
  double bound_for(const DistanceTable& table, std::size_t row) {
    for (std::size_t portal = 0; portal < vector_.size(); ++portal) {
      vector_[portal] = table.columns[portal][row];
    }
    return explore(tree_.root(), bound(tree_.root().maxima.data()));
  }

 private:
  double bound(const double* partner) {
    effort_ += vector_.size();
    return least_sum(vector_.data(), partner, vector_.size());
  }

  double explore(VectorTree::Box& box, double box_bound) {
    if (box_bound <= limit_) {
      return box_bound;
    }
    if (box.is_leaf()) {
      double largest = 0;
      for (const std::uint32_t row : box.rows) {
        largest = std::max(largest, bound(tree_.vector(row)));
      }
      return largest;
    }
    tree_.open(box);
    const double low = bound(box.low->maxima.data());
    const double high = bound(box.high->maxima.data());
    const double first = explore(low >= high ? *box.low : *box.high, std::max(low, high));
    if (first > limit_) {
      return first;
    }
    return std::max(first, explore(low >= high ? *box.high : *box.low, std::min(low, high)));
  }

  VectorTree tree_;
  std::vector<double> vector_;
  double limit_;
  std::uint64_t& effort_;
};

class BranchAndBound {
 public:
  BranchAndBound(const DistanceTable& left, const DistanceTable& right, double floor, Wanted wanted)
      : left_table_(left),
        right_table_(right),
        portals_(left.columns.size()),
        left_(left),
        own_right_(&left == &right ? std::nullopt : std::optional<VectorTree>(std::in_place, right)),
        right_(own_right_ ? *own_right_ : left_),
        to_beat_(floor) {
    result_.effort = (left.vertices.size() + right.vertices.size()) * portals_;
    patience_ = wanted == Wanted::large_pair ? passes_for_large_pair * result_.effort : UINT64_MAX;
  }

  MaxMin solve() {
    explore(pair_of(left_.root(), right_.root()));
    return result_;
  }

 private:
  using Box = VectorTree::Box;

  struct BoxPair {
    Box* left;
    Box* right;
    double bound;
  };

  double bound(const double* a, const double* b) {
    result_.effort += portals_;
    return least_sum(a, b, portals_);
  }

  BoxPair pair_of(Box& left, Box& right) {
    return {&left, &right, bound(left.maxima.data(), right.maxima.data())};
  }

  bool is_promising(double bound) {
    if (bound <= to_beat_) {
      result_.bound = std::max(result_.bound, bound);
    }
    return bound > to_beat_;
  }

  void compare_rows(const Box& left, const Box& right) {
    for (const std::uint32_t u : left.rows) {
      if (!is_promising(bound(left_.vector(u), right.maxima.data()))) {
        continue;
      }
      for (const std::uint32_t v : right.rows) {
        const double value = bound(left_.vector(u), right_.vector(v));
        if (is_promising(value)) {
          to_beat_ = value;
          result_ = {value, left_table_.vertices[u], right_table_.vertices[v], result_.effort};
        }
      }
    }
  }

  void explore_both(const BoxPair& a, const BoxPair& b) {
    explore(a.bound >= b.bound ? a : b);
    explore(a.bound >= b.bound ? b : a);
  }

  void explore(const BoxPair& pair) {
    if (!is_promising(pair.bound) || (result_.has_pair() && result_.effort > patience_)) {
      return;
    }
    Box& left = *pair.left;
    Box& right = *pair.right;
    if (left.is_leaf() && right.is_leaf()) {
      compare_rows(left, right);
    } else if (&left == &right) {
      left_.open(left);
      explore(pair_of(*left.low, *left.high));
      explore_both(pair_of(*left.low, *left.low), pair_of(*left.high, *left.high));
    } else if (right.is_leaf() || (!left.is_leaf() && left.width >= right.width)) {
      left_.open(left);
      explore_both(pair_of(*left.low, right), pair_of(*left.high, right));
    } else {
      right_.open(right);
      explore_both(pair_of(left, *right.low), pair_of(left, *right.high));
    }
  }

  const DistanceTable& left_table_;
  const DistanceTable& right_table_;
  std::size_t portals_;
  VectorTree left_;
  std::optional<VectorTree> own_right_;
  VectorTree& right_;
  double to_beat_;
  std::uint64_t patience_;
  MaxMin result_;
};

}  // namespace

double retire_unpaired_rows(DistanceTable& table, const DistanceTable& partners, double limit,
                            std::uint64_t& effort) {
  PartnerFinder finder(partners, limit, effort);
  Flags keep(table.vertices.size());
  double dropped = 0;
  for (std::size_t row = 0; row < keep.size(); ++row) {
    const double bound = partners.vertices.empty() ? 0 : finder.bound_for(table, row);
    keep[row] = bound > limit;
    dropped = keep[row] ? dropped : std::max(dropped, bound);
  }
  table = select_rows(table, keep);
  return dropped;
}

MaxMin max_min(const DistanceTable& left, const DistanceTable& right, double floor, Wanted wanted) {
  if (left.vertices.empty() || right.vertices.empty()) {
    return {};
  }
  return BranchAndBound(left, right, floor, wanted).solve();
}

}  // namespace roadspan
