#pragma once

#include <string>
#include <vector>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

/// A hash of everything that decides a batch's results: the options, and the names and contents of the
/// inputs. It ignores their folders and dates, so that copies on several machines agree.
std::string batch_fingerprint(const std::vector<InputFile>& inputs, const Recipe& recipe,
                              const RegionLayer& layer, Boundary boundary);

}  // namespace roadspan
