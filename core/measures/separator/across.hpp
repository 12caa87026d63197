// The farthest pair across a separator: the paper's d(G_in, G_out, G).
#pragma once

#include "core/measures/bounds/distance_table.hpp"
#include "core/measures/bounds/solution.hpp"
#include "core/measures/separator/piece.hpp"
#include "core/measures/separator/portal_placement.hpp"

namespace roadspan {

/// The portals and the rounding unit that together err by at most a given amount.
struct CrossingPlan {
  Portals portals;
  double unit = 0;
};

CrossingPlan plan_crossing(const Separator& separator, double error);

/// Deals with each pair of marked vertices that does not lie within one side, and returns the marks that the
/// two sides keep. `tree` holds the search from the separator's root, and is used for further searches.
///
/// With pruning, portals are searched only as the farthest pair needs them, and the vertices and sides that
/// cannot beat the best pair known lose their marks.
Flags measure_across(const Piece& piece, const Separator& separator, const CrossingPlan& crossing,
                     Search& tree, const SolveOptions& options, Finding& finding);

}  // namespace roadspan
