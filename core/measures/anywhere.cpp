#include "core/measures/anywhere.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "core/measures/bounds/portal_bounds.hpp"
#include "core/measures/bounds/sweep.hpp"
#include "core/measures/runs.hpp"

namespace roadspan {
namespace {

using Pair = std::array<double, 2>;

/// The distances from each end of one run to each end of another.
using Between = std::array<Pair, 2>;

/// A trip that leaves one run by one of its ends, and enters another by one of its own.
struct RunToRun {
  double cost = -1;
  int exit = 0;
  double lead_in = 0;  ///< The cost up to the exit.
  int entry = 0;
  double lead_out = 0;  ///< The cost from the entry.
};

Span span_of(const Run& run, const Pair& at_ends, Direction direction) {
  const bool is_forward = direction == Direction::forward;
  return {at_ends[0], at_ends[1], run.cost[is_forward ? 0 : 1], run.cost[is_forward ? 1 : 0]};
}

/// The costs between a point of the run and each of its ends.
Pair costs_to_ends(const Run& run, double share, Direction direction) {
  const Span along = span_of(run, {0, 0}, direction);
  return {along.by_tail(share), along.by_head(share)};
}

/// The longest shortest trip to `target` from the point that is `lead_in` before the ends of the source.
RunToRun farthest_from_point(const Pair& lead_in, const Between& between, const Run& target) {
  const auto by = [&](int exit, int entry) { return lead_in[exit] + between[exit][entry]; };
  const Span along =
      span_of(target, {std::min(by(0, 0), by(1, 0)), std::min(by(0, 1), by(1, 1))}, Direction::forward);
  const double share = along.peak_share();
  const int entry = along.by_head(share) < along.by_tail(share) ? 1 : 0;
  const int exit = by(1, entry) < by(0, entry) ? 1 : 0;
  return {along.at(share), exit, lead_in[exit], entry,
          costs_to_ends(target, share, Direction::forward)[entry]};
}

RunToRun longer(const RunToRun& a, const RunToRun& b) {
  return b.cost > a.cost ? b : a;
}

/// The farthest cost is a weighted sum of the distances to the target's two ends. Each of those rises and
/// falls once along the source, so the sum is greatest at one of their peaks.
RunToRun farthest_between(const Run& source, const Between& between, const Run& target) {
  RunToRun farthest;
  for (const int entry : {0, 1}) {
    const double share =
        span_of(source, {between[0][entry], between[1][entry]}, Direction::backward).peak_share();
    farthest = longer(
        farthest, farthest_from_point(costs_to_ends(source, share, Direction::backward), between, target));
  }
  return farthest;
}

/// Within one run only the gap between the two points counts, so one of them may as well be an end. On a
/// one-way run, the longest trip is to the point just behind: all the way round.
RunToRun farthest_within(const Run& run, const Between& between) {
  RunToRun farthest =
      longer(farthest_from_point({0, closed}, between, run), farthest_from_point({closed, 0}, between, run));
  for (const int side : {0, 1}) {
    if (run.cost[1 - side] == closed) {
      farthest =
          longer(farthest, {run.cost[side] + between[1 - side][side], 1 - side, run.cost[side], side, 0});
    }
  }
  return farthest;
}

/// The method of portals, with a row for each run. A column holds the greatest distance of any point of the
/// run. Such bounds are never quite tight, so a doubtful run is settled exactly, by a search from each of its
/// ends.
class RunSolver {
 public:
  RunSolver(SearchPair& searches, const EndGroups& groups, const Sweep& start, std::vector<Run> runs,
            const SolveOptions& options)
      : searches_(searches),
        graph_(searches.skeleton().full_graph()),
        goal_(groups.goal()),
        options_(options),
        runs_(std::move(runs)),
        bounds_(graph_.two_way, all_rows(), all_rows(), start.solution.upper),
        solution_{start.solution.diameter, 0, trip_along(graph_, start.solution.path), start.solution.work} {
    for (const Run& run : runs_) {
      stops_.insert(stops_.end(), run.end.begin(), run.end.end());
    }
    stops_ = sorted_set(std::move(stops_));
    stop_set_ = VertexSet(stops_);
    for (const Probe& probe : start.probes) {
      add_column(groups.distances(probe, stops_), probe.direction);
    }
  }

  AnywhereSolution solve() {
    while (const std::optional<VertexId> row = next_row()) {
      const VertexId middle = settle(runs_[*row]);
      bounds_.drop_source(*row);
      if (wants_portals()) {
        add_portal(middle);
      }
      options_.progress(sweep_share + (1 - sweep_share) * bounds_.share_done());
    }
    solution_.work += searches_.take_work();
    solution_.diameter = cost_of(graph_, solution_.trip);
    solution_.upper = certified_upper(graph_, solution_.diameter, bounds_.upper(), options_.epsilon);
    return solution_;
  }

 private:
  std::vector<VertexId> all_rows() const {
    std::vector<VertexId> rows(runs_.size());
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
  }

  Pair at_ends(const Run& run, const std::vector<double>& at_stops) const {
    return {at_stops[stop_set_.index_of(run.end[0])], at_stops[stop_set_.index_of(run.end[1])]};
  }

  void add_column(const std::vector<double>& at_stops, Direction direction) {
    DistanceTable& table = bounds_.table(direction);
    std::vector<double>& column = table.columns.emplace_back();
    for (const VertexId row : table.vertices) {
      column.push_back(span_of(runs_[row], at_ends(runs_[row], at_stops), direction).peak());
    }
  }

  /// Where every run is as remote as any other, a longer table would cost more than settling them all.
  bool wants_portals() {
    const std::size_t portals = bounds_.table(Direction::forward).columns.size();
    return options_.method != Method::all_pairs && portals * portals < 256 + 16 * bounds_.sources().size();
  }

  std::optional<VertexId> next_row() {
    const double limit = good_enough(solution_.diameter, options_.epsilon);
    if (wants_portals()) {
      bounds_.retire(limit);
      const MaxMin worst = bounds_.doubtful_pair(limit);
      return worst.has_pair() ? std::optional(worst.left) : std::nullopt;
    }
    return bounds_.sources().empty() ? std::nullopt : std::optional(bounds_.sources().back());
  }

  void add_portal(VertexId portal) {
    std::array<std::vector<double>, 2> at_stops;
    const std::size_t count = graph_.two_way ? 1 : 2;
    searches_.side_by_side(count, [&](std::size_t lane, SkeletonSearch& search) {
      search.run(portal, goal_, static_cast<Direction>(lane));
      at_stops[lane] = search.distances(stops_);
    });
    for (std::size_t lane = 0; lane < count; ++lane) {
      add_column(at_stops[lane], static_cast<Direction>(lane));
    }
  }

  /// Keeps the longest trip from the run to a live target if it is the longest yet. Returns the middle of its
  /// route.
  VertexId settle(const Run& source) {
    std::array<std::vector<double>, 2> at_stops;
    searches_.side_by_side(2, [&](std::size_t side, SkeletonSearch& search) {
      search.run(source.end[side], goal_);
      at_stops[side] = search.distances(stops_);
    });
    const auto between = [&](const Run& target) {
      return Between{at_ends(target, at_stops[0]), at_ends(target, at_stops[1])};
    };
    RunToRun farthest = farthest_within(source, between(source));
    const Run* target = &source;
    for (const VertexId row : bounds_.targets()) {
      const Run& other = runs_[row];
      if (const RunToRun passage = farthest_between(source, between(other), other);
          &other != &source && passage.cost > farthest.cost) {
        farthest = passage;
        target = &other;
      }
    }
    const std::vector<VertexId> path = searches_[farthest.exit].path_to(target->end[farthest.entry]);
    if (farthest.cost > solution_.diameter) {
      solution_.diameter = farthest.cost;
      solution_.trip = trip_through(source, farthest, path, *target);
    }
    return route_midpoint(graph_, path);
  }

  Trip trip_through(const Run& source, const RunToRun& passage, std::span<const VertexId> path,
                    const Run& target) const {
    const RunPiece in = piece_of(graph_, source, passage.exit, passage.lead_in, Direction::backward);
    const RunPiece out = piece_of(graph_, target, passage.entry, passage.lead_out, Direction::forward);
    Trip trip{
        in.arcs.empty() ? path.front() : graph_.arcs[in.arcs.back()].head, {}, in.last_share, out.last_share};
    for (auto arc = in.arcs.rbegin(); arc != in.arcs.rend(); ++arc) {
      trip.arcs.push_back(graph_.arcs[*arc].twin);
    }
    for (const std::vector<ArcId>& arcs : {trip_along(graph_, path).arcs, out.arcs}) {
      trip.arcs.insert(trip.arcs.end(), arcs.begin(), arcs.end());
    }
    return trip;
  }

  SearchPair& searches_;
  const Graph& graph_;
  const Goal& goal_;
  const SolveOptions& options_;
  std::vector<Run> runs_;
  std::vector<VertexId> stops_;  ///< The ends of the runs.
  VertexSet stop_set_;
  PortalBounds bounds_;
  AnywhereSolution solution_;
};

}  // namespace

AnywhereSolution find_diameter_anywhere(SearchPair& searches, std::span<const VertexId> vertices,
                                        const std::function<bool(ArcId)>& is_road,
                                        const SolveOptions& options) {
  const Graph& graph = searches.skeleton().full_graph();
  const VertexSet inside(vertices);
  const auto is_usable = [&](ArcId arc) {
    return inside.contains(graph.arcs[arc].head) && is_road(arc) &&
           std::min(graph.arcs[arc].weight, arc_weight(graph, arc, Direction::backward)) != closed;
  };
  // Every point of an edge is within this of an end from which it can be reached.
  const auto slack = [&](VertexId vertex, Direction direction) {
    double longest = 0;
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      const double weight = arc_weight(graph, arc, direction);
      longest = weight > longest && weight != closed && is_usable(arc) ? weight : longest;
    }
    return graph.two_way ? longest / 2 : longest;
  };
  searches.take_work();
  const EndGroups groups(searches.skeleton(), vertices, slack);
  Sweep start = sweep(searches, groups, options);
  std::vector<VertexId>& live = start.targets;
  if (options.method == Method::all_pairs) {
    live.assign(vertices.begin(), vertices.end());
    start.solution.upper = 0;
  } else if (!graph.two_way) {
    live.insert(live.end(), start.sources.begin(), start.sources.end());
  }
  return RunSolver(searches, groups, start, runs_at(graph, live, is_usable), options).solve();
}

}  // namespace roadspan
