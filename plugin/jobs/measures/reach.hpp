#pragma once

#include <optional>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

struct ReachOptions {
  PlaceLayer stations{.flag = "--from"};
  Direction direction = Direction::forward;
  std::optional<double> within;
  bool wants_coverage = false;
};

/// Sets the measure, and the stations as its landmarks. Its figures are `reach`, `p50`, `p90`, `p95` and,
/// with a cost to be within, `covered`. If it is wanted, it has the overlay `coverage`.
void ask_for_reach(ReachOptions options, Recipe& recipe);

}  // namespace roadspan
