// Whether stored results belong to a batch, and which of them it may keep where the rules have changed since.
#pragma once

#include <span>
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
Fingerprint batch_fingerprint(const std::vector<InputFile>& roads, const Job& job);

/// Stands for what may change while the fingerprint stays the same: the rules, and the content of CRS files.
std::string rules_mark(const Settings& settings);

/// Whether a region of format 1 or 2, which bears no mark of its rules, would come out the same from these
/// roads today. In doubt it is false.
bool is_measured_as_before(std::span<const InputFile> roads, const Job& job);

}  // namespace roadspan
