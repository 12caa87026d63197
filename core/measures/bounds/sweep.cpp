#include "core/measures/bounds/sweep.hpp"

#include <algorithm>
#include <cmath>

namespace roadspan {
namespace {

/// The groups that are still in doubt, as sources or as targets.
struct LiveGroups {
  std::vector<const Distances*> portals;
  std::vector<std::uint32_t> live;
};

/// `retire_rows`, with no table to copy. The portal that was searched last is the most central, so it goes
/// first.
double retire_groups(const EndGroups& groups, LiveGroups& side, const LiveGroups& partners, double limit) {
  double dropped = 0;
  for (std::size_t portal = side.portals.size(); portal-- > 0;) {
    double reach = 0;
    for (const std::uint32_t group : partners.live) {
      reach = std::max(reach, groups.bound(*partners.portals[portal], group));
    }
    std::erase_if(side.live, [&](std::uint32_t group) {
      const double bound = groups.bound(*side.portals[portal], group) + reach;
      dropped = bound <= limit ? std::max(dropped, bound) : dropped;
      return bound <= limit;
    });
  }
  return dropped;
}

void sift(Sweep& sweep, const EndGroups& groups, bool two_way, double limit) {
  double& upper = sweep.solution.upper;
  std::array<LiveGroups, 2> sides;
  for (const Distances& distances : sweep.distances) {
    sides[static_cast<int>(distances.direction())].portals.push_back(&distances);
  }
  LiveGroups& targets = sides[0];
  LiveGroups& sources = sides[two_way ? 0 : 1];
  // The most central portal leaves few to list.
  const std::size_t count = groups.ends().vertices.size();
  for (int side = 0; side < (two_way ? 1 : 2); ++side) {
    const Distances& of_partners = *(side == 0 ? sources : targets).portals.back();
    double reach = 0;
    for (std::uint32_t group = 0; group < count; ++group) {
      reach = std::max(reach, groups.bound(of_partners, group));
    }
    for (std::uint32_t group = 0; group < count; ++group) {
      if (const double bound = groups.bound(*sides[side].portals.back(), group) + reach; bound > limit) {
        sides[side].live.push_back(group);
      } else {
        upper = std::max(upper, bound);
      }
    }
  }
  // Fewer partners let more retire.
  for (std::size_t before = SIZE_MAX; sources.live.size() + targets.live.size() < before - before / 8;) {
    before = sources.live.size() + targets.live.size();
    upper = std::max(upper, retire_groups(groups, sources, targets, limit));
    upper = std::max(upper, two_way ? 0 : retire_groups(groups, targets, sources, limit));
  }
  if (!sources.live.empty() && !targets.live.empty()) {
    const auto vertex_of = [&](std::uint32_t group) { return groups.ends().vertices[group]; };
    std::ranges::transform(sources.live, std::back_inserter(sweep.sources), vertex_of);
    std::ranges::transform(targets.live, std::back_inserter(sweep.targets), vertex_of);
  }
}

}  // namespace

std::array<Position, 2> far_ends(SearchPair& searches, const EndGroups& groups, Direction direction) {
  const std::span<const VertexId> vertices = groups.ends().vertices;
  std::array<FarthestEnd, 2> far;
  searches.side_by_side(2, [&](std::size_t lane, Search& search) {
    far[lane] = groups.farthest(
        groups.measure(search, {lane == 0 ? vertices.front() : vertices.back()}, direction, false));
  });
  const std::size_t first = far[1].distance > far[0].distance ? 1 : 0;
  return {far[first].position, far[1 - first].position};
}

Sweep sweep(SearchPair& searches, const Ends& ends, const SolveOptions& options, double bound) {
  const bool two_way = searches.graph().two_way;
  const EndGroups groups(searches.graph(), ends);
  Sweep result;
  Solution& solution = result.solution;
  const std::array<Position, 2> starts = far_ends(searches, groups, Direction::backward);
  options.progress(sweep_share / 3);

  // A round has two portals on a two-way graph, and one in both directions on any other.
  const auto search_portals = [&](std::vector<Position> portals, bool are_ends) {
    std::erase_if(portals,
                  [&](const Position& portal) { return std::ranges::count(solution.portals, portal) > 0; });
    portals = sorted_set(std::move(portals));
    const std::size_t count = two_way ? portals.size() : 2 * portals.size();
    std::array<FarthestEnd, 2> farthest;
    searches.side_by_side(count, [&](std::size_t lane, Search& search) {
      const Direction direction = two_way || lane == 0 ? Direction::forward : Direction::backward;
      groups.measure(search, portals[two_way ? lane : 0], direction, are_ends);
      if (are_ends && direction == Direction::forward) {
        farthest[lane] = groups.farthest(search.distances());
      }
    });
    solution.portals.insert(solution.portals.end(), portals.begin(), portals.end());
    std::vector<Position> middles;
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (farthest[lane].distance >= 0) {
        middles.push_back(midpoint_of(searches.graph(), searches[lane].trip_to(farthest[lane].position)));
        solution.keep_longest(searches[lane], farthest[lane]);
      }
      result.distances.push_back(searches[lane].take_distances());
    }
    return middles;
  };
  const std::vector<Position> middles = search_portals({starts[0], starts[two_way ? 1 : 0]}, true);
  options.progress(2 * sweep_share / 3);
  search_portals(middles, false);
  sift(result, groups, two_way, std::max(bound, good_enough(solution.diameter, options.epsilon)));
  solution.work = searches.take_work();
  options.progress(sweep_share);
  return result;
}

Position midpoint_of(const Graph& graph, const Trip& trip) {
  Position middle = trip.start;
  double to_go = trip.cost() / 2;
  double least_miss = closed;
  for (const Leg& leg : trip.legs) {
    to_go -= leg.cost;
    if (leg.arc != no_arc && leg.to == 1 && std::abs(to_go) < least_miss) {
      least_miss = std::abs(to_go);
      middle = {graph.arcs[leg.arc].head};
    }
  }
  return middle;
}

}  // namespace roadspan
