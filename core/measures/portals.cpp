#include "core/measures/portals.hpp"

#include <algorithm>
#include <array>

#include <cmath>
#include <numeric>
#include <utility>
#include "core/base/parallel.hpp"
#include "core/measures/bounds/sweep.hpp"

namespace roadspan {
namespace {

/// Settling a vertex takes about as long as this many additions in the max-min.
constexpr std::uint64_t effort_per_settled_vertex = 64;

}  // namespace

PortalSolver::PortalSolver(SearchPair& searches, const Ends& ends, const SolveOptions& options, double bound)
    : searches_(searches), options_(options), bound_(bound) {
  const Graph& graph = searches.graph();
  Sweep start = sweep(searches, ends, options, bound);
  solution_ = std::move(start.solution);
  const auto add_rows = [&](std::span<const VertexId> vertices) {
    const std::vector<Position> added = ends_around(graph, ends, vertices);
    std::vector<std::uint32_t> rows(added.size());
    std::iota(rows.begin(), rows.end(), ends_.size());
    ends_.insert(ends_.end(), added.begin(), added.end());
    return rows;
  };
  std::vector<std::uint32_t> sources = add_rows(graph.two_way ? std::vector<VertexId>() : start.sources);
  bounds_.emplace(graph.two_way, std::move(sources), add_rows(start.targets), solution_.upper);
  for (Distances& kept : start.distances) {
    const Distances distances = std::move(kept);
    DistanceTable& table = bounds_->table(distances.direction());
    std::vector<double>& column = table.columns.emplace_back(table.vertices.size());
    for_indices(column.size(), [&](std::size_t row) { column[row] = distances[ends_[table.vertices[row]]]; });
  }
  bounds_->retire(limit());
}

double PortalSolver::limit() const {
  return std::max(bound_, good_enough(solution_.diameter, options_.epsilon));
}

std::vector<Position> PortalSolver::ends_of(std::span<const std::uint32_t> rows) const {
  std::vector<Position> ends(rows.size());
  std::transform(rows.begin(), rows.end(), ends.begin(), [&](std::uint32_t row) { return ends_[row]; });
  return ends;
}

/// Two on a two-way graph, or one on any. The first search is left in the forward state of the first.
void PortalSolver::add_portals(std::span<const Position> portals) {
  const bool two_way = searches_.graph().two_way;
  const std::size_t count = two_way ? portals.size() : 2;
  const auto direction_of = [&](std::size_t lane) {
    return two_way || lane == 0 ? Direction::forward : Direction::backward;
  };
  std::array<std::vector<double>, 2> columns;
  searches_.side_by_side(count, [&](std::size_t lane, Search& search) {
    search.start(portals[two_way ? lane : 0], direction_of(lane));
    columns[lane] = search.settle(ends_of(bounds_->table(direction_of(lane)).vertices));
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
      solution_.work.settled / std::max<std::uint64_t>(solution_.work.searches, 1) +
      bounds_->targets().size();
  return bounds_->effort() / effort_per_settled_vertex > per_search * live_count();
}

/// Each becomes a portal, so the portals still prove the bound.
void PortalSolver::search_all_sources() {
  const std::vector<Position> sources = live_ends();
  const std::vector<Position> targets = ends_of(bounds_->targets());
  for (std::size_t next = 0; next < sources.size() && !targets.empty(); next += 2) {
    const std::size_t count = std::min<std::size_t>(2, sources.size() - next);
    std::array<FarthestEnd, 2> farthest;
    searches_.side_by_side(count, [&](std::size_t lane, Search& search) {
      search.start(sources[next + lane]);
      farthest[lane] = farthest_of(search, targets);
    });
    for (std::size_t lane = 0; lane < count; ++lane) {
      solution_.keep_longest(searches_[lane], farthest[lane]);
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
  const std::optional<Position> middle = std::exchange(next_middle_, std::nullopt);
  if (worst.has_pair() && middle && !searches_.graph().two_way) {
    add_portals({&*middle, 1});
  } else if (worst.has_pair()) {
    // The middle of the last route is searched beside the start of this one, which takes no longer.
    const std::array portals{ends_[worst.left], middle.value_or(ends_[worst.left])};
    add_portals(std::span(portals).first(portals[0] == portals[1] ? 1 : 2));
    solution_.keep_longest(searches_[0], farthest_of(searches_[0], ends_of(bounds_->targets())));
    const Position next = midpoint_of(searches_.graph(), searches_[0].trip_to(ends_[worst.right]));
    if (std::ranges::count(solution_.portals, next) == 0) {
      next_middle_ = next;
    }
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
