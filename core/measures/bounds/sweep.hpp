// How every search for a diameter starts. It finds a long route, and rules out most ends a group at a time.
#pragma once

#include <array>
#include <vector>

#include "core/measures/bounds/solution.hpp"

namespace roadspan {

struct Sweep {
  /// Its `upper` covers every pair but those from an end around `sources` to one around `targets`.
  Solution solution;
  std::vector<VertexId> sources;
  std::vector<VertexId> targets;
  std::vector<Distances> distances;  ///< Of each portal: forward, and on a one-way graph also backward.
};

/// The share of a usual run that the sweep stands for.
inline constexpr double sweep_share = 0.7;

/// Two ends that are far from the others, the farther first, by searches in that direction.
std::array<Position, 2> far_ends(SearchPair& searches, const EndGroups& groups, Direction direction);

/// Three rounds of two searches: to find far ends, from those, and from the middles of their longest routes.
/// No pair within `bound` needs a closer look.
Sweep sweep(SearchPair& searches, const Ends& ends, const SolveOptions& options, double bound = 0);

/// The vertex nearest to the middle of a trip, by cost; or its start, if it passes none.
Position midpoint_of(const Graph& graph, const Trip& trip);

}  // namespace roadspan
