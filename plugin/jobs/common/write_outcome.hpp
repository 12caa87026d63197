#pragma once

#include <functional>
#include <string>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

/// Writes the outputs of a run on one network, and notes them in the report. `table` is as in `Results`.
void write_outcome(const Network& network, const Outcome& outcome, const OutputOptions& output,
                   Report& report, const Progress& progress, const std::function<std::string()>& table = {});

}  // namespace roadspan
