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

/// The certified diameter over `ends`, which must be sorted, at least one, and able to reach each other.
/// Only the part of the searched graph near the ends is visited. The answer does not depend on threads.
Solution find_diameter(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options,
                       const SplitObserver& observer = {});

/// Portals that prove a solution: for any two ends u and v, some portal p has d(u, p) + d(p, v) <= `upper`,
/// up to rounding. Where the method settled pairs by other means, this takes further searches.
std::vector<VertexId> find_proof(SearchPair& searches, std::span<const VertexId> ends,
                                 const Solution& solution, const SolveOptions& options);
}  // namespace roadspan
