// The stretches of road whose loss would hurt most. Each is closed alone, in both directions, and the ends
// and stations inside it go with it. docs/algorithm.md has the bounds by which few need be tried.
#pragma once

#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "core/measures/bounds/solution.hpp"
#include "core/measures/critical/stretches.hpp"

namespace roadspan {

/// Its functions are called from many threads.
struct CriticalQuestion {
  const Graph& graph;
  const Stretches& stretches;
  Flags is_member;  ///< For each vertex: whether it is reached today, or in the component that is measured.
  Ends ends;
  bool ends_anywhere = false;
  std::function<bool(ArcId)> is_road;      ///< Whether the edge takes ends, and so may be demand.
  std::function<double(ArcId)> length_of;  ///< What an edge adds to the road length.
  std::vector<double> weights;             ///< For each vertex. Empty if the demand is the roads.
  std::size_t count = 10;                  ///< The most that are wanted of each kind.
  bool ranks_by_added = false;             ///< Only with stations and weights.
  SolveOptions options;
};

/// A closure that cuts nobody off.
struct Detour {
  StretchId stretch;
  double after = NAN;  ///< The exact reach or diameter with it.
  double added = NAN;  ///< With stations and weights: the sum of weight times added cost.
};

struct Severance {
  StretchId stretch;
  double cut_off;
};

struct Critical {
  Trip before;       ///< Today's longest.
  Trip after;        ///< The longest under the worst detour, or else today's.
  double upper = 0;  ///< No detour gives more, and it is within epsilon of `after`.
  std::vector<Detour>
      detours;  ///< The worst first. Each adds more than epsilon, or if so ranked, adds to the sum.
  /// The worst first, less those that cut off much the same as an earlier one.
  std::vector<Severance> severances;
  std::vector<VertexId> stranded;  ///< By the first of those. Sorted.
  Work work;
};

/// By the reach of the sources, which are vertices. `search` is a finished one from them. A trip's cost
/// leaves out its source's distance, and the figures do not.
Critical critical_for_reach(const CriticalQuestion& question, const Search& search,
                            std::span<const Source> sources);

/// By the diameter of the members, which must all reach each other. What stays is the strong component with
/// the most road.
Critical critical_for_diameter(const CriticalQuestion& question);

}  // namespace roadspan
