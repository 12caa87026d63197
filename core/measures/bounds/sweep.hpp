// How every search for a diameter starts. It finds a long route, and rules out most ends a group at a time.
#pragma once

#include <vector>

#include "core/measures/bounds/end_groups.hpp"
#include "core/measures/bounds/solution.hpp"

namespace roadspan {

struct Sweep {
  Solution solution;  ///< Its `upper` covers every pair but those from one of `sources` to one of `targets`.
  std::vector<VertexId> sources;
  std::vector<VertexId> targets;
  std::vector<Probe> probes;  ///< Of each portal: forward, and on a one-way graph also backward.
};

/// The share of a usual run that the sweep stands for.
inline constexpr double sweep_share = 0.7;

/// Three rounds of two searches: to find far ends, from those, and from the middles of their longest routes.
/// No pair within `bound` needs a closer look.
Sweep sweep(SearchPair& searches, const EndGroups& groups, const SolveOptions& options, double bound = 0);

/// The vertex nearest to the middle of a route, by cost.
VertexId route_midpoint(const Graph& graph, std::span<const VertexId> route);

}  // namespace roadspan
