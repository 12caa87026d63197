#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

/// Says in constant time where a vertex stands in a sorted list. It takes two bits for each id between the
/// list's first and its last.
class VertexSet {
 public:
  VertexSet() = default;

  explicit VertexSet(std::span<const VertexId> sorted) {
    if (sorted.empty()) {
      return;
    }
    first_ = sorted.front();
    words_.resize((sorted.back() - first_) / 64 + 1);
    for (VertexId index = sorted.size(); index-- > 0;) {
      Word& word = words_[(sorted[index] - first_) / 64];
      word.bits |= std::uint64_t{1} << (sorted[index] - first_) % 64;
      word.before = index;
    }
  }

  /// `no_vertex` if it is not in the list.
  VertexId index_of(VertexId vertex) const {
    const VertexId offset = vertex - first_;
    if (vertex < first_ || offset / 64 >= words_.size()) {
      return no_vertex;
    }
    const Word& word = words_[offset / 64];
    const std::uint64_t bit = std::uint64_t{1} << offset % 64;
    return (word.bits & bit) == 0 ? no_vertex : word.before + count_bits(word.bits & (bit - 1));
  }

  bool contains(VertexId vertex) const { return index_of(vertex) != no_vertex; }

 private:
  struct Word {
    std::uint64_t bits = 0;
    VertexId before = 0;
  };

  /// `std::popcount` is a slow call unless the build is for newer processors only.
  static VertexId count_bits(std::uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return static_cast<VertexId>(((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
  }

  VertexId first_ = 0;
  std::vector<Word> words_;
};

/// Sorts the vertices, and drops repeats.
inline std::vector<VertexId> sorted_set(std::vector<VertexId> vertices) {
  std::sort(vertices.begin(), vertices.end());
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return vertices;
}

}  // namespace roadspan
