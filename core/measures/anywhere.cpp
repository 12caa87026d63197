// The diameter over all points of the edges.
#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "core/measures/bounds/portal_bounds.hpp"
#include "core/measures/bounds/sweep.hpp"
#include "core/measures/diameter.hpp"

namespace roadspan {
namespace {

using Pair = std::array<double, 2>;

/// Edges end to end with no turning between them, which can stand for one edge: all cost the same both ways,
/// or all are one-way in the same direction. Any other edge is a run of its own.
struct Run {
  std::array<VertexId, 2> end;  ///< Its tail and its head.
  Pair cost;                    ///< Of all of it, from each.
  std::vector<ArcId> arcs;
};

std::vector<Run> runs_at(const Graph& graph, std::span<const VertexId> vertices,
                         const std::function<bool(ArcId)>& is_usable) {
  const auto are_alike = [&](ArcId first, ArcId second) {
    const Span a{0, 0, graph.arcs[first].weight, arc_weight(graph, first, Direction::backward)};
    const Span b{0, 0, graph.arcs[second].weight, arc_weight(graph, second, Direction::backward)};
    return (a.forward == a.backward && b.forward == b.backward) || std::min(a.forward, b.forward) == closed ||
           std::min(a.backward, b.backward) == closed;
  };
  std::vector<Run> runs;
  for_each_run(graph, vertices, is_usable, are_alike, [&](std::span<const ArcId> arcs) {
    Run run{{graph.tail(arcs.front()), graph.arcs[arcs.back()].head}, {}, {arcs.begin(), arcs.end()}};
    for (const ArcId arc : arcs) {
      run.cost[0] += arc_weight(graph, arc, Direction::forward);
      run.cost[1] += arc_weight(graph, arc, Direction::backward);
    }
    runs.push_back(std::move(run));
  });
  return runs;
}

/// Makes the trip longer by `cost`, along a run at whose end `side` it finishes; or going backward, starts.
void lengthen(Trip& trip, const Graph& graph, const Run& run, int side, double cost, Direction direction) {
  // Rounding must not leave a sliver of the next edge, or fall a sliver short of the last.
  const double sliver = 1e-12 * (cost + trip.cost());
  const bool is_forward = direction == Direction::forward;
  std::vector<Leg> legs;
  for (std::size_t index = 0; cost > sliver && index < run.arcs.size(); ++index) {
    const ArcId away = side == 0 ? run.arcs[index] : graph.arcs[run.arcs.rbegin()[index]].twin;
    const double weight = arc_weight(graph, away, direction);
    const double share = cost < weight - sliver ? cost / weight : 1;
    const ArcId edge = graph.edge_of(away);
    legs.push_back(is_forward ? Leg{away, share * weight, 0, share}
                              : Leg{graph.arcs[away].twin, share * weight, 1 - share, 1});
    (is_forward ? trip.finish : trip.start) =
        share == 1 ? Position{graph.arcs[away].head}
                   : Position{graph.tail(edge), edge, edge == away ? share : 1 - share};
    cost -= weight;
  }
  if (is_forward) {
    trip.legs.insert(trip.legs.end(), legs.begin(), legs.end());
  } else {
    trip.legs.insert(trip.legs.begin(), legs.rbegin(), legs.rend());
  }
}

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
  RunSolver(SearchPair& searches, const Sweep& start, std::vector<Run> runs, const SolveOptions& options)
      : searches_(searches),
        graph_(searches.graph()),
        options_(options),
        runs_(std::move(runs)),
        bounds_(graph_.two_way, all_rows(), all_rows(), start.solution.upper),
        solution_(start.solution) {
    for (const Distances& distances : start.distances) {
      add_column(distances);
    }
  }

  Solution solve() {
    while (const std::optional<VertexId> row = next_row()) {
      const Position middle = settle(runs_[*row]);
      bounds_.drop_source(*row);
      if (wants_portals()) {
        add_portal(middle);
      }
      options_.progress(sweep_share + (1 - sweep_share) * bounds_.share_done());
    }
    solution_.work += searches_.take_work();
    solution_.diameter = solution_.trip.cost();
    solution_.upper = certified_upper(graph_, solution_.diameter, bounds_.upper(), options_.epsilon);
    return solution_;
  }

 private:
  std::vector<VertexId> all_rows() const {
    std::vector<VertexId> rows(runs_.size());
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
  }

  static Pair at_ends(const Run& run, const Distances& distances) {
    return {distances[run.end[0]], distances[run.end[1]]};
  }

  void search_to_live_runs(Search& search, const Position& source, Direction direction) {
    search.start(source, direction);
    for (const VertexId row : bounds_.table(direction).vertices) {
      search.settle(runs_[row].end);
    }
  }

  void add_column(const Distances& distances) {
    DistanceTable& table = bounds_.table(distances.direction());
    std::vector<double>& column = table.columns.emplace_back();
    for (const VertexId row : table.vertices) {
      column.push_back(span_of(runs_[row], at_ends(runs_[row], distances), distances.direction()).peak());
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

  void add_portal(const Position& portal) {
    const std::size_t count = graph_.two_way ? 1 : 2;
    searches_.side_by_side(count, [&](std::size_t lane, Search& search) {
      search_to_live_runs(search, portal, static_cast<Direction>(lane));
    });
    for (std::size_t lane = 0; lane < count; ++lane) {
      add_column(searches_[lane].distances());
    }
  }

  /// Keeps the longest trip from the run to a live target if it is the longest yet. Returns the middle of its
  /// route.
  Position settle(const Run& source) {
    searches_.side_by_side(2, [&](std::size_t side, Search& search) {
      search_to_live_runs(search, {source.end[side]}, Direction::forward);
      search.settle(source.end);
    });
    const auto between = [&](const Run& target) {
      return Between{at_ends(target, searches_[0].distances()), at_ends(target, searches_[1].distances())};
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
    Trip trip = searches_[farthest.exit].trip_to({target->end[farthest.entry]});
    const Position middle = midpoint_of(graph_, trip);
    if (farthest.cost > solution_.diameter) {
      lengthen(trip, graph_, source, farthest.exit, farthest.lead_in, Direction::backward);
      lengthen(trip, graph_, *target, farthest.entry, farthest.lead_out, Direction::forward);
      solution_.diameter = farthest.cost;
      solution_.trip = std::move(trip);
    }
    return middle;
  }

  SearchPair& searches_;
  const Graph& graph_;
  const SolveOptions& options_;
  std::vector<Run> runs_;
  PortalBounds bounds_;
  Solution solution_;
};

}  // namespace

Solution find_diameter_anywhere(SearchPair& searches, std::span<const VertexId> vertices,
                                const std::function<bool(ArcId)>& is_road, const SolveOptions& options) {
  const Graph& graph = searches.graph();
  const auto is_usable = [&](ArcId arc) {
    return is_road(arc) &&
           std::min(graph.arcs[arc].weight, arc_weight(graph, arc, Direction::backward)) != closed;
  };
  searches.take_work();
  // Its groups cover every point of an edge, though none is listed.
  Sweep start = sweep(searches, {vertices, [](ArcId) { return std::vector<double>(); }}, options);
  std::vector<VertexId>& live = start.targets;
  if (options.method == Method::all_pairs) {
    live.assign(vertices.begin(), vertices.end());
    start.solution.upper = 0;
    start.solution.method = Method::all_pairs;
  } else if (!graph.two_way) {
    live.insert(live.end(), start.sources.begin(), start.sources.end());
  }
  return RunSolver(searches, start, runs_at(graph, live, is_usable), options).solve();
}

}  // namespace roadspan
