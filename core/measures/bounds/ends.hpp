// Where routes may start and stop. Most ends are bends inside edges. Those are bounded a whole edge at a
// time, and looked at one by one only where that leaves a doubt.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/graph/search.hpp"

namespace roadspan {

/// All can reach each other.
struct Ends {
  /// Sorted, and at least one. Every end is one of them, or lies inside an edge between two.
  std::span<const VertexId> vertices;
  /// If there are any: the shares, rising, of the ends inside an edge. Called from many threads.
  std::function<std::vector<double>(ArcId)> bends;
  std::span<const VertexId> excluded;  ///< The few of `vertices` that are no ends themselves. Sorted.
};

/// The edges that meet some vertices, sorted.
std::vector<ArcId> edges_at(const Graph& graph, std::span<const VertexId> vertices);

/// The ends inside some edges, in their order.
std::vector<Position> bends_in(const Graph& graph, const Ends& ends, std::span<const ArcId> edges);

/// The ends at some of `ends.vertices`, and inside their edges. Both are sorted.
std::vector<Position> ends_around(const Graph& graph, const Ends& ends, std::span<const VertexId> vertices);

struct FarthestEnd {
  Position position;
  double distance = -1;
};

/// Of some ends, at least one, for which it runs the search as far as need be.
FarthestEnd farthest_of(Search& search, std::span<const Position> ends);

/// The ends, in a group for each of their vertices: itself, and the nearer part of each of its edges.
class EndGroups {
 public:
  /// Both must outlive it.
  EndGroups(const Graph& graph, const Ends& ends);

  const Ends& ends() const { return ends_; }

  /// No end of the group of `ends.vertices[group]` is farther than this.
  double bound(const Distances& distances, std::size_t group) const {
    return distances[ends_.vertices[group]] + spread(group, distances.direction());
  }

  double spread(std::size_t group, Direction direction) const {
    return ends_.bends ? spreads_[two_way_ ? 0 : static_cast<int>(direction)][group] : 0;
  }

  /// Runs the search until it has settled every end.
  const Distances& measure(Search& search, const Position& source, Direction direction,
                           bool wants_trips) const;

  FarthestEnd farthest(const Distances& distances) const;

 private:
  const Ends& ends_;
  bool two_way_;
  std::array<std::vector<float>, 2> spreads_;
};

}  // namespace roadspan
