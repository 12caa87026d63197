// The diameter: a graph and its ends in, a certificate out. This chooses among the three methods.
#pragma once

#include <span>
#include <stdexcept>

#include "core/measures/bounds/solution.hpp"
#include "core/measures/separator/recursion.hpp"

namespace roadspan {

/// The separator method was asked for, and the graph that the ends can use does not allow it.
struct UnsuitableGraph : std::runtime_error {
  enum class Reason { not_plane, not_two_way };

  explicit UnsuitableGraph(Reason why)
      : std::runtime_error("the separator method needs a plane, two-way graph"), reason(why) {}

  Reason reason;
};

/// Only the part of the graph near the ends is visited. The answer does not depend on threads.
Solution find_diameter(SearchPair& searches, const Ends& ends, const SolveOptions& options,
                       const SplitObserver& observer = {});

/// The same where routes may start and stop at any point of an edge that meets the sorted `vertices` and that
/// `is_road` allows, so that the answer does not depend on where a road happens to have vertices. From inside
/// a one-way edge one must go on to its head, and to reach a point in it one must come from its tail. No trip
/// may then be the longest, and the diameter is their limit: the trip starts or stops at the very end of the
/// edge. The method is that of portals, unless the options ask for all pairs.
Solution find_diameter_anywhere(SearchPair& searches, std::span<const VertexId> vertices,
                                const std::function<bool(ArcId)>& is_road, const SolveOptions& options);

/// Portals that prove a solution: for any two ends u and v, some portal p has d(u, p) + d(p, v) <= `upper`,
/// up to rounding. Where the method settled pairs by other means, this takes further searches.
std::vector<Position> find_proof(SearchPair& searches, const Ends& ends, const Solution& solution,
                                 const SolveOptions& options);

}  // namespace roadspan
