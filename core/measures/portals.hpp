// The paper's max-min step on the whole graph, with portals chosen as they turn out to be needed. It needs
// neither planarity nor two-way arcs. A handful of searches settle a usual road network, but there is no
// bound for the worst case.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/measures/bounds/portal_bounds.hpp"
#include "core/measures/bounds/solution.hpp"

namespace roadspan {

class PortalSolver {
 public:
  /// Starts with a sweep. No pair within `bound` needs a closer look.
  PortalSolver(SearchPair& searches, const Ends& ends, const SolveOptions& options, double bound = 0);

  /// Looks for the most doubtful pair of live ends and searches for it. False once there is none.
  bool refine();

  /// So far, `upper` covers every pair but those of two live ends.
  const Solution& solution() const { return solution_; }

  /// The ends at which a route much longer than the best known might still start.
  std::vector<Position> live_ends() const { return ends_of(bounds_->sources()); }
  std::size_t live_count() const { return bounds_->sources().size(); }

  /// All the work so far, max-min included, in settled vertices or their worth.
  std::uint64_t cost() const;

 private:
  double limit() const;
  std::vector<Position> ends_of(std::span<const std::uint32_t> rows) const;
  void add_portals(std::span<const Position> portals);
  bool is_searching_all_cheaper() const;
  void search_all_sources();

  SearchPair& searches_;
  const SolveOptions& options_;
  double bound_;
  std::vector<Position> ends_;  ///< For each row that the sweep left.
  std::optional<PortalBounds> bounds_;
  std::optional<Position> next_middle_;  ///< Of the last doubtful route, if it has not been searched.
  Solution solution_;
};

}  // namespace roadspan
