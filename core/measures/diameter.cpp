#include "core/measures/diameter.hpp"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "core/graph/embedding.hpp"
#include "core/measures/bounds/sweep.hpp"
#include "core/measures/portals.hpp"

namespace roadspan {
namespace {

/// Pricing the separator method costs a few searches, so usual networks finish without it.
constexpr std::uint64_t searches_before_pricing = 16;
/// Each round of portals retires at least one end, so a few are soon done.
constexpr std::size_t fewest_ends_to_hand_over = 8;

/// The slow, obvious method: one search from every end. Exact, whatever the epsilon.
Solution solve_all_pairs(SearchPair& searches, const Ends& ends, const SolveOptions& options) {
  const std::vector<Position> all = ends_around(searches.graph(), ends, ends.vertices);
  std::vector<FarthestEnd> farthest(all.size());
  std::atomic<std::size_t> done = 0;
  Solution solution{.method = Method::all_pairs};
  solution.work = search_each(searches.graph(), all, {}, [&](std::size_t index, Search& search) {
    farthest[index] = farthest_of(search, all);
    options.progress(static_cast<double>(++done) / static_cast<double>(all.size()));
  });
  const auto longest = std::ranges::max_element(farthest, {}, &FarthestEnd::distance);
  searches[0].start(all[longest - farthest.begin()]);
  solution.upper = searches[0].settle(longest->position);
  solution.keep_longest(searches[0], *longest);
  return solution;
}

/// Nothing if it has no plane drawing that the options allow.
std::optional<Piece> drawn_plane(Piece top, const SolveOptions& options) {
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

/// Gives `start` a real route, whose length is the paper's x. Returns the ends that the recursion must mark.
std::vector<Position> start_recursion(SearchPair& searches, const Ends& ends, const SolveOptions& options,
                                      Solution& start) {
  if (options.prune && ends.vertices.size() >= options.fewest_ends_to_sweep) {
    Sweep swept = sweep(searches, ends, options);
    start = std::move(swept.solution);
    swept.targets.insert(swept.targets.end(), swept.sources.begin(), swept.sources.end());
    std::vector<Position> marks = ends_around(searches.graph(), ends, sorted_set(std::move(swept.targets)));
    marks.insert(marks.end(), {start.trip.start, start.trip.finish});
    return sorted_set(std::move(marks));
  }
  std::vector<Position> marks = ends_around(searches.graph(), ends, ends.vertices);
  Search& search = searches[0];
  search.start(marks.front());
  search.start(farthest_of(search, marks).position);
  start.keep_longest(search, farthest_of(search, marks));
  return marks;
}

Solution solve_separator(SearchPair& searches, const Ends& ends, const SolveOptions& options,
                         const SplitObserver& observer) {
  Solution start;
  std::optional<Piece> top =
      top_piece(searches, start_recursion(searches, ends, options, start), options.rotation);
  if (!top) {
    throw UnsuitableGraph(UnsuitableGraph::Reason::not_two_way);
  }
  top = drawn_plane(std::move(*top), options);
  if (!top) {
    throw UnsuitableGraph(UnsuitableGraph::Reason::not_plane);
  }
  return solve_by_separators(searches[0], std::move(*top), std::move(start), options, observer);
}

Solution solve_portals(SearchPair& searches, const Ends& ends, const SolveOptions& options,
                       const SplitObserver& observer) {
  PortalSolver portals(searches, ends, options);
  bool may_hand_over = options.method == Method::automatic && searches.graph().two_way;
  std::optional<std::uint64_t> separator_cost;
  while (portals.refine()) {
    const Solution& so_far = portals.solution();
    if (!may_hand_over || so_far.work.searches < searches_before_pricing ||
        portals.live_count() < fewest_ends_to_hand_over || portals.cost() <= separator_cost.value_or(0)) {
      continue;
    }
    std::optional<Piece> top = top_piece(searches, portals.live_ends(), options.rotation);
    top = top ? drawn_plane(std::move(*top), options) : std::nullopt;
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

Solution find_diameter(SearchPair& searches, const Ends& ends, const SolveOptions& options,
                       const SplitObserver& observer) {
  searches.take_work();
  Solution solution = options.method == Method::all_pairs ? solve_all_pairs(searches, ends, options)
                      : options.method == Method::separator
                          ? solve_separator(searches, ends, options, observer)
                          : solve_portals(searches, ends, options, observer);
  solution.work += searches.take_work();
  solution.diameter = solution.trip.cost();
  solution.upper = certified_upper(searches.graph(), solution.diameter, solution.upper, options.epsilon);
  return solution;
}

std::vector<Position> find_proof(SearchPair& searches, const Ends& ends, const Solution& solution,
                                 const SolveOptions& options) {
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
