#pragma once

#include <cstdint>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

using ComponentId = std::uint32_t;

struct Components {
  std::vector<ComponentId> of_vertex;
  ComponentId count = 0;
};

/// The classes of vertices that can all reach each other, numbered in the order of their first vertices.
/// Near-linear time, and no recursion.
Components strong_components(const Graph& graph);

}  // namespace roadspan
