#pragma once

#include <map>
#include <string>

#include "plugin/jobs/common/job.hpp"

namespace roadspan::cli {

/// Its keys are a promise to users' scripts: add to them, and never rename one.
/// `counts` are the command's own, and go under `network`.
std::string json_report(const Report& report, const std::map<std::string, std::size_t>& counts = {});

}  // namespace roadspan::cli
