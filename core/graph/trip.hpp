// Places and routes along edges, and not only at vertices.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/graph/search.hpp"

namespace roadspan {

/// A route that may start and stop in the middle of an edge.
struct Trip {
  VertexId start = no_vertex;  ///< The tail of the first arc, or the whole of a trip that has none.
  std::vector<ArcId> arcs;
  double first_share = 1;  ///< How much of the first arc is travelled, up to its head.
  double last_share = 1;   ///< How much of the last, from its tail. If that is the first too, one share is 1.

  double share_of(std::size_t index) const {
    return (index == 0 ? first_share : 1) * (index + 1 == arcs.size() ? last_share : 1);
  }
};

/// Along the lightest arcs.
Trip trip_along(const Graph& graph, std::span<const VertexId> path);

/// The trip for a path that a search found. One that was found backward is travelled from its end.
Trip trip_found(const Graph& graph, std::vector<VertexId> path, Direction direction);

/// Summed from start to finish.
double cost_of(const Graph& graph, const Trip& trip);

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

}  // namespace roadspan
