// Which stored results a resumed batch may keep, where the rules have changed since they were measured.
#pragma once

#include <span>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

/// Whether a region of format 1 or 2, which bears no mark of its rules, would come out the same from these
/// roads today. In doubt it is false.
bool is_measured_as_before(std::span<const InputFile> roads, const Job& job);

}  // namespace roadspan
