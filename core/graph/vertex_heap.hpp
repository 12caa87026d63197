#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

/// A 4-ary heap of vertices by distance. It is most of a search's time, so choosing among children takes no
/// branch: distances are compared as integers, whose order they share, and spare slots hold the largest one.
class VertexHeap {
 public:
  struct Entry {
    std::uint64_t key = UINT64_MAX;
    VertexId vertex = 0;
    ArcId first_arc = no_arc;

    double distance() const { return std::bit_cast<double>(key); }
  };

  bool empty() const { return size_ == 0; }
  const Entry& top() const { return slots_.front(); }

  void clear() {
    std::fill_n(slots_.begin(), size_, Entry{});
    size_ = 0;
  }

  /// The distance must not be negative.
  void push(double distance, VertexId vertex, ArcId first_arc) {
    if (size_ + arity >= slots_.size()) {
      slots_.resize(2 * (size_ + arity));
    }
    const Entry entry{std::bit_cast<std::uint64_t>(distance), vertex, first_arc};
    std::size_t hole = size_++;
    for (; hole > 0 && entry.key < slots_[(hole - 1) / arity].key; hole = (hole - 1) / arity) {
      slots_[hole] = slots_[(hole - 1) / arity];
    }
    slots_[hole] = entry;
  }

  void pop() {
    Entry* const slots = slots_.data();
    const std::size_t size = --size_;
    const Entry last = slots[size];
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size; child = hole * arity + 1) {
      const Entry* const four = slots + child;
      const std::size_t left = four[1].key < four[0].key ? 1 : 0;
      const std::size_t right = four[3].key < four[2].key ? 3 : 2;
      const std::uint64_t left_key = std::min(four[0].key, four[1].key);
      const std::uint64_t right_key = std::min(four[2].key, four[3].key);
      if (std::min(left_key, right_key) >= last.key) {
        break;
      }
      const std::size_t least =
          child + left + ((right - left) & -static_cast<std::size_t>(right_key < left_key));
      slots[hole] = slots[least];
      hole = least;
    }
    slots[hole] = last;
    slots[size] = {};
  }

 private:
  static constexpr std::size_t arity = 4;

  std::vector<Entry> slots_;
  std::size_t size_ = 0;
};

}  // namespace roadspan
