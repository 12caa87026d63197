#pragma once

#include <cstdint>
#include <vector>

#include "plugin/jobs/batch/journal.hpp"
#include "plugin/jobs/batch/regions.hpp"

namespace roadspan {

/// Measures, in parallel, those of the regions `ids` that the journal lacks, and adds them to it. An error in
/// one region becomes its outcome.
void measure_regions(const Regions& regions, const std::vector<std::uint64_t>& ids, const std::string& rules,
                     Journal& journal, const Progress& progress);

}  // namespace roadspan
