// The faces that a graph's rotation order defines.
#pragma once

#include <optional>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

/// Calls `visit` with the arcs round each face, in order. Each arc lies on one face.
template <typename Visit>
void for_each_face(const Graph& graph, const Visit& visit) {
  Flags seen(graph.arcs.size(), 0);
  std::vector<ArcId> face;
  for (ArcId start = 0; start < graph.arcs.size(); ++start) {
    face.clear();
    for (ArcId arc = start; !seen[arc]; arc = graph.next_around(graph.arcs[arc].head, graph.arcs[arc].twin)) {
      seen[arc] = 1;
      face.push_back(arc);
    }
    if (!face.empty()) {
      visit(face);
    }
  }
}

/// Whether every connected part meets Euler's formula, so that the rotation is a drawing with no crossing.
bool is_plane(const Graph& graph);

/// A two-way graph with the same distances, in a rotation order that is plane; or nothing if it is not
/// planar.
std::optional<Graph> plane_embedding(const Graph& graph);
}  // namespace roadspan
