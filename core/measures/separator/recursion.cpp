#include "core/measures/separator/recursion.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "core/graph/search.hpp"
#include "core/measures/separator/across.hpp"
#include "core/measures/separator/reduce.hpp"

namespace roadspan {
namespace {

/// A piece with no more marked vertices than this is searched from each of them.
constexpr std::size_t base_case_marks = 16;

std::size_t mark_count(const Flags& marked) {
  return std::count(marked.begin(), marked.end(), 1);
}

/// How much of the budget a piece may add to its stretch. It gets at least an equal share with each level
/// that may follow, one share staying for their crossings. Pieces near the top have the longest separators,
/// so they get more, as long as a fixed part of the budget is left for the equal shares.
double stretch_allowance(double left, double budget, std::size_t marks) {
  const double levels = std::ceil(std::log2(static_cast<double>(marks) / base_case_marks));
  return std::max(left / (levels + 1), (left - budget / 8) / 6);
}

/// Everything about one level that follows from a single search.
struct RecursionLevel {
  Separator separator;
  Flags remote;  ///< The vertices beyond the horizon.
  CrossingPlan crossing;
  DensePortals dense;
};

RecursionLevel plan_level(const Piece& piece, Search& tree, double budget) {
  const std::vector<VertexId> marked = flagged(piece.marked);
  // Any mark would do as the root. If ids follow a space-filling curve, the middle one tends to be central,
  // which makes the paths short.
  tree.start({marked[marked.size() / 2]});
  tree.extend();
  const double radius = horizon(tree.distances()[tree.farthest(marked)]);

  RecursionLevel level;
  level.separator = shortest_path_separator(tree, piece.marked);
  truncate(level.separator, radius);
  level.remote.resize(piece.marked.size());
  for (VertexId vertex = 0; vertex < level.remote.size(); ++vertex) {
    level.remote[vertex] = tree.distances()[vertex] > radius;
  }
  // The error made across this separator is not inherited, so it may use all that is left.
  const double left = std::max(0.0, budget - piece.stretch);
  level.crossing = plan_crossing(level.separator, left);
  level.dense = place_dense_portals(piece.graph, level.separator,
                                    stretch_allowance(left, budget, marked.size()) / stretch_per_reach);
  return level;
}

class Recursion {
 public:
  Recursion(const Piece& top, double budget, const SolveOptions& options, const SplitObserver& observer)
      : budget_(budget), mark_total_(mark_count(top.marked)), options_(options), observer_(observer) {
    options_.progress = [this, report = options.progress](double) {
      report(static_cast<double>(marks_done_) / static_cast<double>(mark_total_));
    };
  }

  /// `known` is the length of some real route. Siblings do not share what they find, so that the answer does
  /// not depend on which finishes first.
  Finding solve(Piece piece, double known) {
    Finding finding{.lower = known, .work = {.pieces = 1, .depth = piece.depth}};
    std::size_t marks_ended = mark_count(piece.marked);
    std::vector<Piece> children;
    if (marks_ended <= base_case_marks) {
      search_from_each_mark(piece, finding);
    } else {
      children = split(piece, finding);
    }
    piece = {};
    for (const Piece& child : children) {
      marks_ended -= mark_count(child.marked);
    }
    marks_done_ += marks_ended;
    options_.progress(0);

    std::vector<Finding> below(children.size());
    tbb::parallel_for(std::size_t{0}, children.size(), [&](std::size_t index) {
      below[index] = solve(std::move(children[index]), finding.lower);
    });
    for (const Finding& found : below) {
      finding.add(found);
    }
    return finding;
  }

 private:
  static void search_from_each_mark(const Piece& piece, Finding& finding) {
    const std::vector<VertexId> marked = flagged(piece.marked);
    Search search(piece.graph);
    for (std::size_t index = 0; index + 1 < marked.size(); ++index) {
      const auto later = std::span(marked).subspan(index + 1);
      search.start({marked[index]});
      search.settle(later);
      const double distance = search.distances()[search.farthest(later)];
      finding.add_bound(distance);
      finding.add_candidate(piece.original[marked[index]], distance - piece.stretch);
    }
    finding.work += search.take_work();
  }

  std::vector<Piece> split(const Piece& piece, Finding& finding) const {
    Search tree(piece.graph);
    const RecursionLevel level = plan_level(piece, tree, budget_);
    const Flags marked = measure_across(piece, level.separator, level.crossing, tree, options_, finding);
    finding.work += tree.take_work();

    std::vector<Piece> children;
    if (mark_count(marked) > 1) {
      const ContractedPiece contracted =
          contract_separator(piece, level.separator, level.dense, marked, level.remote);
      const Flags needed_arcs = portal_to_portal_arcs(contracted, options_, finding.work);
      for (const Side side : {Side::inside, Side::outside}) {
        Piece child = reduced_piece(contracted, needed_arcs, side);
        if (mark_count(child.marked) > 1) {
          children.push_back(std::move(child));
        }
      }
    }
    if (observer_) {
      observer_(piece, level.separator, children);
    }
    return children;
  }

  double budget_;
  std::size_t mark_total_;
  std::atomic<std::size_t> marks_done_ = 0;
  SolveOptions options_;
  const SplitObserver& observer_;
};

}  // namespace

double error_budget(double known_distance, double epsilon) {
  // More than the distance itself would save little, and could overflow.
  return std::min(epsilon, 1.0) * known_distance;
}

Solution solve_by_separators(Search& search, Piece top, Solution start, const SolveOptions& options,
                             const SplitObserver& observer) {
  std::vector<Position> ends;
  for (const VertexId mark : flagged(top.marked)) {
    ends.push_back(top.original[mark]);
  }
  Recursion recursion(top, error_budget(start.diameter, options.epsilon), options, observer);
  const Finding finding = recursion.solve(std::move(top), start.diameter);
  if (finding.source.vertex != no_vertex) {
    search.start(finding.source);
    start.keep_longest(search, farthest_of(search, ends));
  }
  start.method = Method::separator;
  start.upper = std::max(start.upper, finding.upper);
  start.work += finding.work;

  return start;
}

std::uint64_t first_level_cost(const Piece& top, double budget) {
  std::uint64_t searches = mark_count(top.marked);
  if (searches > base_case_marks) {
    Search tree(top.graph);
    const RecursionLevel level = plan_level(top, tree, budget);
    searches = 1 + level.crossing.portals.vertices.size() +
               std::min(level.dense.on_p.size(), level.dense.on_q.size());
  }
  return searches * top.graph.vertex_count();
}

}  // namespace roadspan
