#include "core/measures/bounds/end_groups.hpp"

#include <algorithm>
#include <atomic>

#include "core/base/parallel.hpp"
#include "core/graph/branch.hpp"

namespace roadspan {

EndGroups::EndGroups(const Skeleton& skeleton, std::span<const VertexId> ends, const Slack& slack)
    : skeleton_(skeleton), ends_(ends), end_set_(ends), goal_(skeleton, ends) {
  spreads_[0] = find_spreads(Direction::forward, slack);
  if (!skeleton.full_graph().two_way) {
    spreads_[1] = find_spreads(Direction::backward, slack);
  }
}

std::vector<double> EndGroups::find_spreads(Direction direction, const Slack& slack) const {
  const auto slack_of = [&](VertexId end) { return slack ? slack(end, direction) : 0; };
  if (!goal_.is_everything) {
    std::vector<double> spreads(ends_.size());
    std::transform(ends_.begin(), ends_.end(), spreads.begin(), slack_of);
    return spreads;
  }
  std::vector<std::atomic<double>> spreads(skeleton_.graph().vertex_count());
  for_indices(spreads.size(),
              [&](std::size_t group) { spreads[group].store(-1, std::memory_order_relaxed); });
  const auto from_junctions = [&](VertexId vertex) { return skeleton_.is_junction(vertex) ? 0 : closed; };
  measure_branches(skeleton_, ends_, direction, from_junctions, [&](std::size_t, const Branch::Node& node) {
    std::atomic<double>& spread = spreads[skeleton_.junction_of(node.origin)];
    const double distance = node.distance + slack_of(node.vertex);
    for (double known = spread.load(std::memory_order_relaxed);
         distance > known && !spread.compare_exchange_weak(known, distance);) {
    }
  });
  return {spreads.begin(), spreads.end()};
}

std::span<const double> EndGroups::spreads(Direction direction) const {
  return spreads_[direction == Direction::backward && !spreads_[1].empty() ? 1 : 0];
}

Probe EndGroups::probe(SkeletonSearch& search, VertexId source, Direction direction) const {
  search.run(source, goal_, direction);
  if (!goal_.is_everything) {
    return {source, direction, search.distances(ends_)};
  }
  const std::span<const double> at_junctions = search.junctions().distances();
  return {source, direction, {at_junctions.begin(), at_junctions.end()}};
}

std::vector<VertexId> EndGroups::members(std::span<const std::uint32_t> groups) const {
  std::vector<VertexId> found;
  if (!goal_.is_everything) {
    for (const std::uint32_t group : groups) {
      found.push_back(ends_[group]);
    }
    return found;
  }
  if (2 * groups.size() > spreads_[0].size()) {
    return {ends_.begin(), ends_.end()};
  }
  const Graph& graph = skeleton_.full_graph();
  Branch branch(skeleton_);
  for (const std::uint32_t group : groups) {
    const VertexId hub = skeleton_.vertex_of(group);
    found.push_back(hub);
    for (ArcId arc = graph.first_arc[hub]; arc < graph.first_arc[hub + 1]; ++arc) {
      branch.gather(graph.arcs[arc].head);
      for (const Branch::Node& node : branch.nodes()) {
        if (!skeleton_.is_junction(node.vertex)) {
          found.push_back(node.vertex);
        }
      }
    }
  }
  std::erase_if(found, [&](VertexId vertex) { return !end_set_.contains(vertex); });
  return sorted_set(std::move(found));
}

std::vector<double> EndGroups::distances(const Probe& probe, std::span<const VertexId> ends) const {
  if (goal_.is_everything) {
    return distances_of(skeleton_, probe.at_hubs, {&probe.source, 1}, probe.direction, ends);
  }
  std::vector<double> found(ends.size());
  std::transform(ends.begin(), ends.end(), found.begin(),
                 [&](VertexId end) { return probe.at_hubs[end_set_.index_of(end)]; });
  return found;
}

FarthestEnd EndGroups::farthest(const Probe& probe) const {
  const std::span<const double> spread = spreads(probe.direction);
  const auto bound = [&](std::uint32_t group) {
    return spread[group] < 0 ? -1 : probe.at_hubs[group] + spread[group];
  };
  FarthestEnd best;
  const auto look_into = [&](std::span<const std::uint32_t> groups) {
    const std::vector<VertexId> ends = members(groups);
    const std::vector<double> found = distances(probe, ends);
    for (std::size_t index = 0; index < ends.size(); ++index) {
      best = found[index] > best.distance ? FarthestEnd{ends[index], found[index]} : best;
    }
  };
  // The most promising group leaves few others that could hold a farther end.
  std::uint32_t first = 0;
  double greatest = -1;
  for (std::uint32_t group = 0; group < spread.size(); ++group) {
    if (bound(group) > greatest) {
      greatest = bound(group);
      first = group;
    }
  }
  look_into({&first, 1});
  std::vector<std::uint32_t> rivals;
  for (std::uint32_t group = 0; group < spread.size(); ++group) {
    if (bound(group) > best.distance && group != first) {
      rivals.push_back(group);
    }
  }
  look_into(rivals);
  return best;
}

}  // namespace roadspan
