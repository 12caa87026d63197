// The diameter over all points of the edges, which does not depend on where a road happens to have vertices.
#pragma once

#include <functional>
#include <span>

#include "core/graph/trip.hpp"
#include "core/measures/bounds/solution.hpp"

namespace roadspan {

/// Guarantees `diameter <= the true diameter <= upper <= (1 + epsilon) * diameter`, and the trip costs
/// `diameter`.
struct AnywhereSolution {
  double diameter = 0;
  double upper = 0;
  Trip trip;
  Work work;
};

/// Routes may start and stop at any point of an edge that joins two of the sorted `vertices` and that
/// `is_road` allows. From inside a one-way edge one must go on to its head, and to reach a point in it one
/// must come from its tail. No trip may then be the longest, and the diameter is their limit: the trip starts
/// or stops at the very end of the edge.
///
/// The method is that of portals, unless the options ask for all pairs.
AnywhereSolution find_diameter_anywhere(SearchPair& searches, std::span<const VertexId> vertices,
                                        const std::function<bool(ArcId)>& is_road,
                                        const SolveOptions& options);

}  // namespace roadspan
