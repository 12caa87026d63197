// Places and routes along edges, and not only at vertices.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/graph/paged_array.hpp"

namespace roadspan {

enum class Direction { forward, backward };

inline Direction opposite(Direction direction) {
  return direction == Direction::forward ? Direction::backward : Direction::forward;
}

/// What an arc adds to a search that follows it. Going backward, that is the cost of its twin.
inline double arc_weight(const Graph& graph, ArcId arc, Direction direction) {
  return graph.arcs[direction == Direction::forward || graph.two_way ? arc : graph.arcs[arc].twin].weight;
}

/// A vertex, or a point inside an edge.
struct Position {
  VertexId vertex = no_vertex;  ///< Inside an edge, the tail of `arc`.
  ArcId arc = no_arc;           ///< The lower of the edge's two.
  double share = 0;             ///< Of the way along it.

  auto operator<=>(const Position&) const = default;
};

/// An arc, travelled from one share of the way along it to a greater one.
struct Leg {
  ArcId arc;  ///< `no_arc` for a search's link, where `from` is 1 if it is travelled from its second end.
  double cost;
  double from = 0;
  double to = 1;
};

struct Trip {
  Position start;
  Position finish;
  std::vector<Leg> legs;

  /// Summed from start to finish.
  double cost() const {
    double sum = 0;
    for (const Leg& leg : legs) {
      sum += leg.cost;
    }
    return sum;
  }
};

/// The costs of going along an edge, or a run of them, with the distances of its two ends.
struct Span {
  double at_tail;
  double at_head;
  double forward;  ///< From the tail to the head, or `closed`.
  double backward;

  /// The distance, by way of one end, of the point at a share of the way from the tail.
  double by_tail(double share) const { return forward == closed ? closed : at_tail + share * forward; }
  double by_head(double share) const {
    return backward == closed ? closed : at_head + (1 - share) * backward;
  }
  double at(double share) const { return std::min(by_tail(share), by_head(share)); }

  /// Where the distance is greatest. On a one-way edge that is its very end, as reached along it.
  double peak_share() const {
    if (forward == closed || backward == closed) {
      return forward == closed ? 0 : 1;
    }
    return forward + backward > 0
               ? std::clamp((at_head + backward - at_tail) / (forward + backward), 0.0, 1.0)
               : 0;
  }
  double peak() const { return at(peak_share()); }
};

/// Visits once, as its arcs in order, each longest run of usable edges that meets one of the vertices. A run
/// passes only vertices of degree 2, and only where `goes_on(arc, next)` allows it.
template <typename IsUsable, typename GoesOn, typename Visit>
void for_each_run(const Graph& graph, std::span<const VertexId> vertices, const IsUsable& is_usable,
                  const GoesOn& goes_on, const Visit& visit) {
  PagedArray<std::uint8_t> is_taken(graph.arcs.size(), 0);
  std::vector<ArcId> run;
  const auto walk_from = [&](ArcId first) {
    run.assign(1, first);
    while (graph.degree(graph.arcs[run.back()].head) == 2) {
      const ArcId next = graph.next_around(graph.arcs[run.back()].head, graph.arcs[run.back()].twin);
      if (next == first || !is_usable(next) || !goes_on(run.back(), next)) {
        return;
      }
      run.push_back(next);
    }
  };
  for (const VertexId vertex : vertices) {
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      if (is_taken[graph.edge_of(arc)] == 0 && is_usable(arc)) {
        walk_from(graph.arcs[arc].twin);
        walk_from(graph.arcs[run.back()].twin);
        for (const ArcId passed : run) {
          is_taken.at(graph.edge_of(passed)) = 1;
        }
        visit(std::span<const ArcId>(run));
      }
    }
  }
}

}  // namespace roadspan
