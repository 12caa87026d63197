// One side of the paper's tripartite graph: a vector of portal distances for each vertex.
#pragma once

#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

struct DistanceTable {
  std::vector<VertexId> vertices;            ///< One for each row.
  std::vector<std::vector<double>> columns;  ///< One for each portal, with a distance for each row.
};

/// The rows whose flag is set.
DistanceTable select_rows(const DistanceTable& table, const Flags& keep);

/// Removes each row of `table` that some portal shows to be within `limit` of every row of `partners`.
/// The two may be the same table. Returns the largest bound at which a row was removed, or 0.
double retire_rows(DistanceTable& table, const DistanceTable& partners, double limit);

}  // namespace roadspan
