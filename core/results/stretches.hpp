#pragma once

#include <functional>
#include <span>

#include "core/results/measure.hpp"

namespace roadspan {

/// Visits each stretch of road among the part's vertices once, as its arcs in order. A stretch lies on one
/// source feature and passes no junction. Ferries are left out.
void for_each_stretch(const Part& part, const std::function<void(std::span<const ArcId>)>& visit);

}  // namespace roadspan
