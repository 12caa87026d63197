#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

/// Union-find. Each set is named by its smallest member, whatever the order of the joins.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  std::uint32_t find(std::uint32_t member) {
    while (parent_[member] != member) {
      parent_[member] = parent_[parent_[member]];
      member = parent_[member];
    }
    return member;
  }

  /// False if the two were in one set already.
  bool join(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<std::uint32_t> parent_;
};

using ComponentId = std::uint32_t;

struct Components {
  std::vector<ComponentId> of_vertex;
  ComponentId count = 0;
};

/// The classes of vertices that can all reach each other, numbered in the order of their first vertices.
/// Near-linear time, and no recursion.
Components strong_components(const Graph& graph);

}  // namespace roadspan
