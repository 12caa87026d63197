// Bounds on the distances of many ends at once, so that most are never looked at one by one.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/graph/skeleton_search.hpp"

namespace roadspan {

/// What one search found out about the groups.
struct Probe {
  VertexId source = no_vertex;
  Direction direction = Direction::forward;
  std::vector<double> at_hubs;  ///< For each group.
};

struct FarthestEnd {
  VertexId vertex = no_vertex;
  double distance = -1;
};

/// Where ends outnumber junctions, each joins the group of its nearest junction, which is the group's hub.
/// Otherwise each is a group of its own.
class EndGroups {
 public:
  /// How far beyond an end a route may go on, for a search in that direction.
  using Slack = std::function<double(VertexId, Direction)>;

  /// The ends are sorted, able to reach each other, and must outlive this.
  EndGroups(const Skeleton& skeleton, std::span<const VertexId> ends, const Slack& slack = {});

  std::span<const VertexId> ends() const { return ends_; }
  const Goal& goal() const { return goal_; }

  /// For each group: no end of it is farther than this from the hub. Negative if it has none. One-way graphs
  /// are grouped anew for each direction.
  std::span<const double> spreads(Direction direction) const;

  /// Runs the search.
  Probe probe(SkeletonSearch& search, VertexId source, Direction direction) const;

  /// The ends of the groups, and perhaps others. Sorted.
  std::vector<VertexId> members(std::span<const std::uint32_t> groups) const;

  /// For some of the ends, sorted.
  std::vector<double> distances(const Probe& probe, std::span<const VertexId> ends) const;

  FarthestEnd farthest(const Probe& probe) const;

 private:
  std::vector<double> find_spreads(Direction direction, const Slack& slack) const;

  const Skeleton& skeleton_;
  std::span<const VertexId> ends_;
  VertexSet end_set_;
  Goal goal_;
  std::array<std::vector<double>, 2> spreads_;
};

}  // namespace roadspan
