#pragma once

#include <span>

#include "core/results/measure.hpp"

namespace roadspan {

/// Gives a path in the network's graph its geometry, its source features, its ends and its lengths. The
/// route's only figure is then its cost.
Route trace_route(const Part& part, std::span<const VertexId> path);

}  // namespace roadspan
