#pragma once

#include "core/measures/centre.hpp"
#include "core/results/measure.hpp"

namespace roadspan {

/// Its figures are `radius` and `lower`. If it is wanted, it has the overlay `remoteness`.
Measure centre_measure(const CentreOptions& options);

}  // namespace roadspan
