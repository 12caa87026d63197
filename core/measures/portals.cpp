#include "core/measures/portals.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <cmath>
#include "core/measures/bounds/sweep.hpp"

namespace roadspan {
namespace {

/// Settling a vertex takes about as long as this many additions in the max-min.
constexpr std::uint64_t effort_per_settled_vertex = 64;

}  // namespace

PortalSolver::PortalSolver(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options,
                           double bound)
    : searches_(searches), options_(options), bound_(bound), groups_(searches.skeleton(), ends) {
  Sweep start = sweep(searches, groups_, options, bound);
  solution_ = std::move(start.solution);
  bounds_.emplace(searches.is_two_way(), std::move(start.sources), std::move(start.targets), solution_.upper);
  for (Probe& probe : start.probes) {
    DistanceTable& table = bounds_->table(probe.direction);
    table.columns.push_back(groups_.distances(std::exchange(probe, {}), table.vertices));
  }
  bounds_->retire(limit());
}

double PortalSolver::limit() const {
  return std::max(bound_, good_enough(solution_.diameter, options_.epsilon));
}

/// Two on a two-way graph, or one on any. The first search is left in the forward state of the first.
void PortalSolver::add_portals(std::span<const VertexId> portals) {
  const bool two_way = searches_.is_two_way();
  const std::size_t count = two_way ? portals.size() : 2;
  const auto direction_of = [&](std::size_t lane) {
    return two_way || lane == 0 ? Direction::forward : Direction::backward;
  };
  std::array<std::vector<double>, 2> columns;
  searches_.side_by_side(count, [&](std::size_t lane, SkeletonSearch& search) {
    search.run(portals[two_way ? lane : 0], groups_.goal(), direction_of(lane));
    columns[lane] = search.distances(bounds_->table(direction_of(lane)).vertices);
  });
  for (std::size_t lane = 0; lane < count; ++lane) {
    bounds_->table(direction_of(lane)).columns.push_back(std::move(columns[lane]));
  }
  solution_.portals.insert(solution_.portals.end(), portals.begin(), portals.end());
  solution_.work += searches_.take_work();
}

/// Where nearly every end must become a portal, as on a one-way ring, the max-min would cost far more than
/// the searches.
bool PortalSolver::is_searching_all_cheaper() const {
  const std::uint64_t per_search =
      solution_.work.settled / std::max<std::uint64_t>(solution_.work.searches, 1) + groups_.ends().size();
  return bounds_->effort() / effort_per_settled_vertex > per_search * live_ends().size();
}

/// Each becomes a portal, so the portals still prove the bound.
void PortalSolver::search_all_sources() {
  const std::vector<VertexId>& sources = live_ends();
  const std::vector<VertexId>& targets = bounds_->targets();
  for (std::size_t next = 0; next < sources.size() && !targets.empty(); next += 2) {
    const std::size_t count = std::min<std::size_t>(2, sources.size() - next);
    std::array<std::vector<double>, 2> distances;
    searches_.side_by_side(count, [&](std::size_t lane, SkeletonSearch& search) {
      search.run(sources[next + lane], groups_.goal());
      distances[lane] = search.distances(targets);
    });
    for (std::size_t lane = 0; lane < count; ++lane) {
      keep_longest_route(solution_, searches_[lane], targets, distances[lane]);
      solution_.portals.push_back(sources[next + lane]);
    }
    options_.progress(
        std::lerp(sweep_share, 1.0, static_cast<double>(next) / static_cast<double>(sources.size())));
  }
  solution_.work += searches_.take_work();
  solution_.upper = std::max(bounds_->upper(), solution_.diameter);
}

bool PortalSolver::refine() {
  if (is_searching_all_cheaper()) {
    search_all_sources();
    return false;
  }
  const MaxMin worst = bounds_->doubtful_pair(limit());
  const VertexId middle = std::exchange(next_middle_, no_vertex);
  if (worst.has_pair() && middle != no_vertex && !searches_.is_two_way()) {
    add_portals({&middle, 1});
  } else if (worst.has_pair()) {
    // The middle of the last route is searched beside the start of this one, which takes no longer.
    const std::array portals{worst.left, middle};
    add_portals(std::span(portals).first(middle == no_vertex || middle == worst.left ? 1 : 2));
    const DistanceTable& targets = bounds_->table(Direction::forward);
    const std::size_t own_column = targets.columns.size() - (solution_.portals.back() == worst.left ? 1 : 2);
    keep_longest_route(solution_, searches_[0], targets.vertices, targets.columns[own_column]);
    const VertexId next =
        route_midpoint(searches_.skeleton().full_graph(), searches_[0].path_to(worst.right));
    next_middle_ =
        std::count(solution_.portals.begin(), solution_.portals.end(), next) == 0 ? next : no_vertex;
  }
  if (worst.has_pair()) {
    bounds_->retire(limit());
    options_.progress(sweep_share + (1 - sweep_share) * bounds_->share_done());
  }
  solution_.upper = bounds_->upper();
  return worst.has_pair();
}

std::uint64_t PortalSolver::cost() const {
  return solution_.work.settled + bounds_->effort() / effort_per_settled_vertex;
}

}  // namespace roadspan
