#pragma once

#include <vector>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

/// A file for each region. A folder stands for the vector files and zips in it, and so does a zip that holds
/// several, unless a layer is named. Earlier results and the layer of ends are no regions, although they may
/// lie among them.
std::vector<InputFile> region_files(const Job& job);

}  // namespace roadspan
