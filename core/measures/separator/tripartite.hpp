// The paper's tripartite graph G_t, and its diameter (sections 2.1 and 2.2).
#pragma once

#include <vector>

#include "core/measures/bounds/max_min.hpp"
#include "core/measures/separator/separator.hpp"

namespace roadspan {

/// Rounds each distance up to a multiple of `unit`. A unit of 0 changes nothing.
void round_up(DistanceTable& table, double unit);

/// Keeps the first of each set of rows that have the same distances.
DistanceTable merge_equal_vectors(const DistanceTable& table);

/// The rows whose vertex lies on the given side, and if asked, those on the separator as well.
DistanceTable rows_on_side(const DistanceTable& table, const std::vector<Side>& side_of_vertex, Side side,
                           bool with_separator);

/// The max-min over the pairs that the separator parts or holds, on rounded and merged vectors. It exceeds
/// the exact max-min by at most twice the unit.
MaxMin tripartite_diameter(const DistanceTable& table, const std::vector<Side>& side_of_vertex, double unit,
                           double floor);

}  // namespace roadspan
