// The paper's tripartite problem: the largest, over a row u on the left and a row v on the right, of the
// least, over portals p, of d(u, p) + d(p, v). Solved by branch and bound over two k-d trees.
#pragma once

#include <cstdint>

#include "core/measures/bounds/distance_table.hpp"

namespace roadspan {

struct MaxMin {
  /// If the max-min exceeds the floor, the value of the pair below. Otherwise a number between the max-min
  /// and the floor, and there is no pair.
  double bound = 0;
  VertexId left = no_vertex;
  VertexId right = no_vertex;
  /// The number of distances added or compared.
  std::uint64_t effort = 0;

  bool has_pair() const { return left != no_vertex; }
};

enum class Wanted {
  largest_pair,
  /// Any pair above the floor will do: the best one that a few passes' worth of effort turns up.
  large_pair,
};

/// The tables must have the same portals, at least one. Passing one table twice halves the work.
MaxMin max_min(const DistanceTable& left, const DistanceTable& right, double floor,
               Wanted wanted = Wanted::largest_pair);

/// Like `retire_rows`, but each partner may be reached through a different portal. That removes more rows, at
/// the cost of a search of the k-d tree for each, which is added to `effort`.
double retire_unpaired_rows(DistanceTable& table, const DistanceTable& partners, double limit,
                            std::uint64_t& effort);

}  // namespace roadspan
