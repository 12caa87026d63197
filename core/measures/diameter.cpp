#include "core/measures/diameter.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <optional>
#include <utility>

#include "core/graph/embedding.hpp"
#include "core/measures/portals.hpp"

namespace roadspan {
namespace {

/// Pricing the separator method costs a few searches, so usual networks finish without it.
constexpr std::uint64_t searches_before_pricing = 16;

/// The slow, obvious method: one search from every end. Exact, whatever the epsilon.
Solution solve_all_pairs(Search& search, std::span<const VertexId> ends, const SolveOptions& options) {
  Solution solution;
  solution.method = Method::all_pairs;
  std::vector<double> eccentricity(ends.size());
  std::atomic<std::size_t> done = 0;
  solution.work = search_each(search.graph(), ends, ends, [&](std::size_t index, const Search& from_end) {
    eccentricity[index] = from_end.distance(from_end.farthest(ends));
    options.progress(static_cast<double>(++done) / static_cast<double>(ends.size()));
  });
  search.run(ends[std::max_element(eccentricity.begin(), eccentricity.end()) - eccentricity.begin()], ends);
  keep_longest_route(solution, search, ends);
  solution.upper = solution.diameter;
  solution.work += search.take_work();
  return solution;
}

Solution solve_separator(Search& search, std::span<const VertexId> ends, const SolveOptions& options,
                         const SplitObserver& observer) {
  if (!search.graph().two_way) {
    throw UnsuitableGraph(UnsuitableGraph::Reason::not_two_way);
  }
  Piece top = top_piece(search, ends);
  if (!is_plane(top.graph)) {
    throw UnsuitableGraph(UnsuitableGraph::Reason::not_plane);
  }
  // The search that found the piece is the first half of a double sweep, whose length is the paper's x.
  Solution sweep;
  search.run(search.farthest(ends), ends);
  keep_longest_route(sweep, search, ends);
  return solve_by_separators(search, std::move(top), std::move(sweep), options, observer);
}

Solution solve_portals(Search& search, std::span<const VertexId> ends, const SolveOptions& options,
                       const SplitObserver& observer) {
  PortalSolver portals(search, ends, options);
  bool may_hand_over = options.method == Method::automatic && search.graph().two_way;
  std::optional<std::uint64_t> separator_cost;
  while (portals.refine()) {
    const Solution& so_far = portals.solution();
    if (!may_hand_over || so_far.work.searches < searches_before_pricing || portals.live_ends().empty() ||
        portals.cost() <= separator_cost.value_or(0)) {
      continue;
    }
    Piece top = top_piece(search, portals.live_ends());
    may_hand_over = is_plane(top.graph);
    if (may_hand_over && !separator_cost) {
      separator_cost = first_level_cost(top, error_budget(so_far.diameter, options.epsilon));
    }
    if (may_hand_over && portals.cost() > separator_cost) {
      return solve_by_separators(search, std::move(top), so_far, options, observer);
    }
  }
  Solution solution = portals.solution();
  solution.work += search.take_work();
  return solution;
}

}  // namespace

Solution find_diameter(Search& search, std::span<const VertexId> ends, const SolveOptions& options,
                       const SplitObserver& observer) {
  search.take_work();
  Solution solution = options.method == Method::all_pairs   ? solve_all_pairs(search, ends, options)
                      : options.method == Method::separator ? solve_separator(search, ends, options, observer)
                                                            : solve_portals(search, ends, options, observer);
  const double promised = (1 + options.epsilon) * solution.diameter;
  // Each addition along a route may round the same way, and a route may pass every vertex.
  const double tolerance =
      16 * rounding_slack + search.graph().vertex_count() * std::numeric_limits<double>::epsilon();
  if (!(solution.upper <= promised * (1 + tolerance)) || solution.diameter == closed) {
    throw std::logic_error("the bound found does not certify the route found");
  }
  solution.upper = std::clamp(solution.upper, solution.diameter, promised);
  return solution;
}

}  // namespace roadspan
