#pragma once

#include "core/results/measure.hpp"

namespace roadspan {

/// Its figures are `diameter` and `upper`. A proof adds the overlay `portals`, and needs ends that are
/// vertices.
Measure diameter_measure(bool wants_proof = false);

}  // namespace roadspan
