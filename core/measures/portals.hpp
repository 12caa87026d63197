// The paper's max-min step on the whole graph, with portals chosen as they turn out to be needed. It needs
// neither planarity nor two-way arcs. A handful of searches settle a usual road network, but there is no
// bound for the worst case.
#pragma once

#include <cstdint>
#include <vector>

#include "core/measures/bounds/distance_table.hpp"
#include "core/measures/bounds/solution.hpp"

namespace roadspan {

class PortalSolver {
 public:
  /// Starts with a double sweep. The ends must all reach each other.
  PortalSolver(Search& search, std::span<const VertexId> ends, const SolveOptions& options);

  /// Looks for the most doubtful pair of live ends and searches for it. False once there is none.
  bool refine();

  /// So far, `upper` covers every pair but those of two live ends.
  const Solution& solution() const { return solution_; }

  /// The ends at which a route much longer than the best known might still start.
  const std::vector<VertexId>& live_ends() const { return sources_.vertices; }

  /// All the work so far, max-min included, in settled vertices or their worth.
  std::uint64_t cost() const;

 private:
  DistanceTable& targets() { return two_way_ ? sources_ : targets_; }
  bool is_finished() { return sources_.vertices.empty() || targets().vertices.empty(); }
  void add_portal(VertexId portal, bool is_end);
  void search_route(VertexId from, VertexId to);
  void retire_unpaired_ends();

  Search& search_;
  const SolveOptions& options_;
  bool two_way_;
  std::size_t end_count_;
  DistanceTable sources_;  ///< Distances to the portals.
  DistanceTable targets_;  ///< Distances from the portals, where they differ.
  std::vector<VertexId> portals_;
  std::size_t portals_at_last_sifting_ = 0;
  std::uint64_t max_min_effort_ = 0;
  Solution solution_;
};

}  // namespace roadspan
