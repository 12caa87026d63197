// The algorithm of Weimann and Yuster, "Approximating the Diameter of Planar Graphs in Near Linear Time".
// docs/algorithm.md proves the guarantee, and lists where this code departs from the paper.
#pragma once

#include <cstdint>
#include <functional>

#include "core/measures/bounds/solution.hpp"
#include "core/measures/separator/piece.hpp"
#include "core/measures/separator/separator.hpp"

namespace roadspan {

/// Shown each piece that is split, with its separator and the children that go on. Called from any thread.
using SplitObserver = std::function<void(const Piece&, const Separator&, const std::vector<Piece>&)>;

/// The additive error that the whole recursion may make, given the length of a real route.
double error_budget(double known_distance, double epsilon);

/// Finishes a solution that holds a real route, and whose `upper` covers every pair of ends but those of two
/// marked vertices of `top`. `search` is over the original graph, and is used once, for the true pair and its
/// path.
Solution solve_by_separators(Search& search, Piece top, Solution start, const SolveOptions& options,
                             const SplitObserver& observer = {});

/// The vertices that the first level of the recursion would settle, at most.
std::uint64_t first_level_cost(const Piece& top, double budget);

}  // namespace roadspan
