#include "core/measures/diameter.hpp"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "core/graph/embedding.hpp"
#include "core/graph/trip.hpp"
#include "core/measures/bounds/sweep.hpp"
#include "core/measures/portals.hpp"

namespace roadspan {
namespace {

/// Pricing the separator method costs a few searches, so usual networks finish without it.
constexpr std::uint64_t searches_before_pricing = 16;
/// Each round of portals retires at least one end, so a few are soon done.
constexpr std::size_t fewest_ends_to_hand_over = 8;

/// The slow, obvious method: one search of the full graph from every end. Exact, whatever the epsilon.
Solution solve_all_pairs(const Graph& graph, std::span<const VertexId> ends, const SolveOptions& options) {
  Solution solution;
  solution.method = Method::all_pairs;
  std::vector<FarthestEnd> farthest(ends.size());
  std::atomic<std::size_t> done = 0;
  solution.work = search_each(graph, ends, ends, [&](std::size_t index, const Search& search) {
    farthest[index].vertex = search.farthest(ends);
    farthest[index].distance = search.distance(farthest[index].vertex);
    options.progress(static_cast<double>(++done) / static_cast<double>(ends.size()));
  });
  const auto longest = std::max_element(farthest.begin(), farthest.end(),
                                        [](FarthestEnd a, FarthestEnd b) { return a.distance < b.distance; });
  Search search(graph);
  search.run(ends[longest - farthest.begin()], ends);
  solution.path = search.path_to(longest->vertex);
  solution.upper = longest->distance;
  solution.work += search.take_work();
  return solution;
}

/// Nothing if it has no plane drawing that the options allow.
std::optional<Piece> plane_top_piece(SkeletonSearch& search, std::span<const VertexId> ends,
                                     const SolveOptions& options) {
  Piece top = top_piece(search, ends);
  if (is_plane(top.graph)) {
    return top;
  }
  std::optional<Graph> plane = options.finds_embedding ? plane_embedding(top.graph) : std::nullopt;
  if (!plane) {
    return std::nullopt;
  }
  top.graph = std::move(*plane);
  return top;
}

/// A real route, whose length is the paper's x, and the ends that the recursion must mark.
Sweep start_of_recursion(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options) {
  const EndGroups groups(searches.skeleton(), ends);
  if (options.prune && ends.size() >= options.fewest_ends_to_sweep) {
    Sweep start = sweep(searches, groups, options);
    start.probes.clear();
    start.targets.insert(start.targets.end(), start.sources.begin(), start.sources.end());
    start.targets.insert(start.targets.end(), {start.solution.path.front(), start.solution.path.back()});
    start.targets = sorted_set(std::move(start.targets));
    return start;
  }
  Sweep start{.targets = {ends.begin(), ends.end()}};
  SkeletonSearch& search = searches[0];
  search.run(groups.farthest(groups.probe(search, ends.front(), Direction::forward)).vertex, groups.goal());
  keep_longest_route(start.solution, search, ends, search.distances(ends));
  return start;
}

Solution solve_separator(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options,
                         const SplitObserver& observer) {
  if (!searches.skeleton().is_two_way_around(ends.front())) {
    throw UnsuitableGraph(UnsuitableGraph::Reason::not_two_way);
  }
  Sweep start = start_of_recursion(searches, ends, options);
  std::optional<Piece> top = plane_top_piece(searches[0], start.targets, options);
  if (!top) {
    throw UnsuitableGraph(UnsuitableGraph::Reason::not_plane);
  }
  return solve_by_separators(searches[0], std::move(*top), std::move(start.solution), options, observer);
}

Solution solve_portals(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options,
                       const SplitObserver& observer) {
  PortalSolver portals(searches, ends, options);
  bool may_hand_over = options.method == Method::automatic && searches.is_two_way();
  std::optional<std::uint64_t> separator_cost;
  while (portals.refine()) {
    const Solution& so_far = portals.solution();
    if (!may_hand_over || so_far.work.searches < searches_before_pricing ||
        portals.live_ends().size() < fewest_ends_to_hand_over ||
        portals.cost() <= separator_cost.value_or(0)) {
      continue;
    }
    std::optional<Piece> top = plane_top_piece(searches[0], portals.live_ends(), options);
    may_hand_over = top.has_value();
    if (top && !separator_cost) {
      separator_cost = first_level_cost(*top, error_budget(so_far.diameter, options.epsilon));
    }
    if (top && portals.cost() > separator_cost) {
      return solve_by_separators(searches[0], std::move(*top), so_far, options, observer);
    }
  }
  return portals.solution();
}

}  // namespace

Solution find_diameter(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options,
                       const SplitObserver& observer) {
  searches.take_work();
  const Graph& graph = searches.skeleton().full_graph();
  Solution solution = options.method == Method::all_pairs ? solve_all_pairs(graph, ends, options)
                      : options.method == Method::separator
                          ? solve_separator(searches, ends, options, observer)
                          : solve_portals(searches, ends, options, observer);
  solution.work += searches.take_work();
  solution.diameter = cost_of(graph, trip_along(graph, solution.path));
  solution.upper = certified_upper(graph, solution.diameter, solution.upper, options.epsilon);
  return solution;
}

std::vector<VertexId> find_proof(SearchPair& searches, std::span<const VertexId> ends,
                                 const Solution& solution, const SolveOptions& options) {
  if (solution.method == Method::portals) {
    return sorted_set(solution.portals);
  }
  const SolveOptions exact{.epsilon = 0, .progress = options.progress};
  PortalSolver portals(searches, ends, exact, good_enough(solution.upper, 0));
  while (portals.refine()) {
  }
  return sorted_set(portals.solution().portals);
}
}  // namespace roadspan
