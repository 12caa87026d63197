#pragma once

#include "core/results/measure.hpp"

namespace roadspan {

/// Its figures are `diameter` and `upper`.
Measure diameter_measure();

}  // namespace roadspan
