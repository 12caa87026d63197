#include "core/measures/portals.hpp"

#include <algorithm>
#include <cmath>

#include "core/measures/bounds/max_min.hpp"

namespace roadspan {
namespace {

/// Settling a vertex takes about as long as this many additions in the max-min.
constexpr std::uint64_t effort_per_settled_vertex = 64;

/// Usual networks are finished with fewer portals than this.
constexpr std::size_t portals_between_siftings = 12;

VertexId route_midpoint(const Search& search, VertexId far_end) {
  const double half = search.distance(far_end) / 2;
  const std::vector<VertexId> route = search.path_to(far_end);
  return *std::min_element(route.begin(), route.end(), [&](VertexId a, VertexId b) {
    return std::abs(search.distance(a) - half) < std::abs(search.distance(b) - half);
  });
}

}  // namespace

PortalSolver::PortalSolver(Search& search, std::span<const VertexId> ends, const SolveOptions& options)
    : search_(search), options_(options), two_way_(search.graph().two_way), end_count_(ends.size()) {
  sources_.vertices.assign(ends.begin(), ends.end());
  targets().vertices = sources_.vertices;
  add_portal(ends.front(), true);
  if (!is_finished()) {
    const std::vector<double>& to_first = sources_.columns.front();
    search_route(sources_.vertices[std::max_element(to_first.begin(), to_first.end()) - to_first.begin()],
                 no_vertex);
  }
}

/// Leaves the search in its forward state.
void PortalSolver::add_portal(VertexId portal, bool is_end) {
  portals_.push_back(portal);
  if (!two_way_) {
    search_.run(portal, sources_.vertices, Direction::backward);
    sources_.columns.push_back(distance_column(sources_, search_));
  }
  search_.run(portal, targets().vertices);
  targets().columns.push_back(distance_column(targets(), search_));
  if (is_end) {
    keep_longest_route(solution_, search_, targets().vertices);
  }
  solution_.work += search_.take_work();

  const double limit = good_enough(solution_.diameter, options_.epsilon);
  solution_.upper = std::max(solution_.upper, retire_rows(sources_, targets(), limit));
  if (!two_way_) {
    solution_.upper = std::max(solution_.upper, retire_rows(targets_, sources_, limit));
  }
  // Live ends dwindle by shares, so the logarithm of their number falls about steadily.
  options_.progress(1 - std::log1p(sources_.vertices.size()) / std::log1p(end_count_));
}

/// Searches from an end, and then from the middle of its route to `to`, or to the farthest live end.
void PortalSolver::search_route(VertexId from, VertexId to) {
  add_portal(from, true);
  if (is_finished()) {
    return;
  }
  const VertexId middle =
      route_midpoint(search_, to == no_vertex ? search_.farthest(targets().vertices) : to);
  if (std::find(portals_.begin(), portals_.end(), middle) == portals_.end()) {
    add_portal(middle, false);
  }
}

/// Where no single portal retires an end, as on a sphere, each max-min would otherwise sort through them all.
void PortalSolver::retire_unpaired_ends() {
  const double limit = good_enough(solution_.diameter, options_.epsilon);
  solution_.upper =
      std::max(solution_.upper, retire_unpaired_rows(sources_, targets(), limit, max_min_effort_));
  if (!two_way_) {
    solution_.upper =
        std::max(solution_.upper, retire_unpaired_rows(targets_, sources_, limit, max_min_effort_));
  }
  portals_at_last_sifting_ = portals_.size();
}

bool PortalSolver::refine() {
  if (portals_.size() >= portals_at_last_sifting_ + portals_between_siftings) {
    retire_unpaired_ends();
  }
  const MaxMin worst =
      max_min(sources_, targets(), good_enough(solution_.diameter, options_.epsilon), Wanted::large_pair);
  max_min_effort_ += worst.effort;
  if (worst.has_pair()) {
    search_route(worst.left, worst.right);
  } else {
    solution_.upper = std::max(solution_.upper, worst.bound);
  }
  return worst.has_pair();
}

std::uint64_t PortalSolver::cost() const {
  return solution_.work.settled + max_min_effort_ / effort_per_settled_vertex;
}

}  // namespace roadspan
