#pragma once

#include <string>
#include <vector>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

struct Fingerprint {
  std::string whole;
  /// Without the files that the first release could not read, and so did not hash.
  std::string of_format_1;
};

/// A hash of everything that decides a batch's results: the options, and the names and contents of the
/// inputs. It ignores their folders and dates, so that copies on several machines agree.
Fingerprint batch_fingerprint(const std::vector<InputFile>& inputs, const Recipe& recipe,
                              const RegionLayer& layer, Boundary boundary);

/// Stands for the rules of this release, which may be corrected while the fingerprint stays the same.
std::string rules_mark(const Recipe& recipe);

}  // namespace roadspan
