// Where the portals go on a separator (sections 2.1 and 2.3 of the paper).
#pragma once

#include <unordered_map>
#include <vector>

#include "core/measures/separator/separator.hpp"

namespace roadspan {

/// The portals at which routes between the two sides are taken to cross.
struct Portals {
  std::vector<VertexId> vertices;
  /// For each vertex of the separator, the index of a portal within `reach` of it.
  std::unordered_map<VertexId, std::size_t> nearest;
  double reach = 0;
};

/// As few as leave every vertex of the separator within `reach` of one. The result has the reach attained.
Portals place_portals(const Separator& separator, double reach);

/// The portals onto which the separator is contracted. Each other vertex moves toward the root, to the first
/// portal that it meets. The root and the vertex where the paths part are always portals.
struct DensePortals {
  std::vector<VertexId> on_p;  ///< Past the common prefix.
  std::vector<VertexId> on_q;
  std::vector<VertexId> on_both;
  std::vector<ArcId> contracted;  ///< The parent arcs of the other vertices, outward from the root.
  /// The farthest that a vertex moves, of those at which a route can leave the separator.
  double reach = 0;
};

DensePortals place_dense_portals(const Graph& graph, const Separator& separator, double reach);

}  // namespace roadspan
