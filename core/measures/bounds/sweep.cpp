#include "core/measures/bounds/sweep.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/graph/trip.hpp"

namespace roadspan {
namespace {

/// The groups that are still in doubt, as sources or as targets.
struct LiveGroups {
  std::span<const double> spreads;
  std::vector<const Probe*> probes;  ///< For each portal.
  std::vector<std::uint32_t> live;

  double bound(std::size_t portal, std::uint32_t group) const {
    return probes[portal]->at_hubs[group] + spreads[group];
  }
};

LiveGroups whole_side(const EndGroups& groups, const std::vector<Probe>& probes, Direction direction) {
  LiveGroups side{groups.spreads(direction)};
  for (const Probe& probe : probes) {
    if (probe.direction == direction) {
      side.probes.push_back(&probe);
    }
  }
  side.live.reserve(side.spreads.size());
  for (std::uint32_t group = 0; group < side.spreads.size(); ++group) {
    if (side.spreads[group] >= 0) {
      side.live.push_back(group);
    }
  }
  return side;
}

/// `retire_rows`, with no table to copy. The portal that was searched last is the most central, so it goes
/// first.
double retire_groups(LiveGroups& side, const LiveGroups& partners, double limit) {
  double dropped = 0;
  for (std::size_t portal = side.probes.size(); portal-- > 0;) {
    double reach = 0;
    for (const std::uint32_t group : partners.live) {
      reach = std::max(reach, partners.bound(portal, group));
    }
    std::erase_if(side.live, [&](std::uint32_t group) {
      const double bound = side.bound(portal, group) + reach;
      dropped = bound <= limit ? std::max(dropped, bound) : dropped;
      return bound <= limit;
    });
  }
  return dropped;
}

void sift(Sweep& sweep, const EndGroups& groups, bool two_way, double limit) {
  double& upper = sweep.solution.upper;
  LiveGroups targets = whole_side(groups, sweep.probes, Direction::forward);
  LiveGroups own_sources = two_way ? LiveGroups{} : whole_side(groups, sweep.probes, Direction::backward);
  LiveGroups& sources = two_way ? targets : own_sources;
  // Fewer partners let more retire.
  for (std::size_t before = SIZE_MAX; sources.live.size() + targets.live.size() < before - before / 8;) {
    before = sources.live.size() + targets.live.size();
    upper = std::max(upper, retire_groups(sources, targets, limit));
    upper = std::max(upper, two_way ? 0 : retire_groups(targets, sources, limit));
  }
  if (!sources.live.empty() && !targets.live.empty()) {
    sweep.targets = groups.members(targets.live);
    sweep.sources = two_way ? sweep.targets : groups.members(sources.live);
  }
}

struct Scan {
  Probe probe;
  FarthestEnd farthest;
  std::vector<VertexId> route;
};

}  // namespace

Sweep sweep(SearchPair& searches, const EndGroups& groups, const SolveOptions& options, double bound) {
  const bool two_way = searches.is_two_way();
  Sweep result;
  Solution& solution = result.solution;
  std::array<FarthestEnd, 2> starts;
  searches.side_by_side(2, [&](std::size_t lane, SkeletonSearch& search) {
    starts[lane] = groups.farthest(
        groups.probe(search, lane == 0 ? groups.ends().front() : groups.ends().back(), Direction::backward));
  });
  options.progress(sweep_share / 3);

  // A round has two portals on a two-way graph, and one in both directions on any other.
  const auto search_portals = [&](std::vector<VertexId> portals, bool are_ends) {
    std::erase_if(portals, [&](VertexId portal) {
      return std::count(solution.portals.begin(), solution.portals.end(), portal) > 0;
    });
    portals = sorted_set(std::move(portals));
    std::vector<Scan> scans(two_way ? portals.size() : 2 * portals.size());
    searches.side_by_side(scans.size(), [&](std::size_t lane, SkeletonSearch& search) {
      Scan& scan = scans[lane];
      const Direction direction = two_way || lane == 0 ? Direction::forward : Direction::backward;
      scan.probe = groups.probe(search, portals[two_way ? lane : 0], direction);
      if (are_ends && direction == Direction::forward) {
        scan.farthest = groups.farthest(scan.probe);
        scan.route = search.path_to(scan.farthest.vertex);
      }
    });
    solution.portals.insert(solution.portals.end(), portals.begin(), portals.end());
    std::vector<VertexId> middles;
    for (Scan& scan : scans) {
      result.probes.push_back(std::move(scan.probe));
      if (scan.route.empty()) {
        continue;
      }
      middles.push_back(route_midpoint(searches.skeleton().full_graph(), scan.route));
      if (solution.path.empty() || scan.farthest.distance > solution.diameter) {
        solution.diameter = scan.farthest.distance;
        solution.path = std::move(scan.route);
      }
    }
    return middles;
  };
  if (starts[1].distance > starts[0].distance) {
    std::swap(starts[0], starts[1]);
  }
  const std::vector<VertexId> middles =
      search_portals({starts[0].vertex, starts[two_way ? 1 : 0].vertex}, true);
  options.progress(2 * sweep_share / 3);
  search_portals(middles, false);
  sift(result, groups, two_way, std::max(bound, good_enough(solution.diameter, options.epsilon)));
  solution.work = searches.take_work();
  options.progress(sweep_share);
  return result;
}

VertexId route_midpoint(const Graph& graph, std::span<const VertexId> route) {
  const Trip trip = trip_along(graph, route);
  double to_go = cost_of(graph, trip) / 2;
  std::size_t index = 0;
  for (; index < trip.arcs.size() && graph.arcs[trip.arcs[index]].weight < 2 * to_go; ++index) {
    to_go -= graph.arcs[trip.arcs[index]].weight;
  }
  return route[index];
}

}  // namespace roadspan
