// The shortest-path separator (section 2 of the paper).
#pragma once

#include <cstdint>
#include <vector>

#include "core/graph/search.hpp"

namespace roadspan {

enum class Side : std::uint8_t { inside, outside, separator };

struct PathVertex {
  VertexId vertex;
  ArcId parent_arc;  ///< Toward the root; `no_arc` at the root.
  double distance;   ///< From the root.
};

using TreePath = std::vector<PathVertex>;

/// Two shortest paths from one root. No edge joins the inside to the outside.
struct Separator {
  TreePath p;
  TreePath q;
  std::size_t shared = 0;  ///< The number of vertices in their common prefix, at least 1.
  std::vector<Side> side;  ///< For each vertex.
};

/// Leaves at most 2/3 of the marked vertices on each side, if there are at least six. `tree` must have
/// settled the whole of a connected plane graph that has an edge. Linear time.
Separator shortest_path_separator(const Search& tree, const Flags& marked);

/// Shortens both paths to the vertices within `radius` of the root.
void truncate(Separator& separator, double radius);

}  // namespace roadspan
