// The three ways to name regions, and the two boundary rules, behind one interface.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "plugin/jobs/batch/journal.hpp"
#include "plugin/jobs/common/job.hpp"

namespace roadspan {

struct Regions {
  std::vector<std::string> names;
  /// Measures one region, from any thread. It first sets the region's shape and CRS in `outcome`, so that
  /// they survive if it then throws.
  std::function<void(std::size_t, Outcome& outcome, const Progress&)> measure;
  /// The roads of all regions, unless each has a file of its own.
  std::shared_ptr<const Lines> roads;
};

/// The settings must outlive each of these.
Regions regions_by_file(std::vector<InputFile> files, const Settings& settings);

Regions regions_by_polygon(Lines lines, const SideInput& layer, Boundary boundary, const Settings& settings,
                           Warnings& warnings, const Progress& progress);

Regions regions_by_group(Lines lines, Boundary boundary, const Settings& settings, Warnings& warnings,
                         const Progress& progress);

/// A file for each region. A folder stands for the vector files and zips in it, and so does a zip that holds
/// several, unless a layer is named. Earlier results and the layer of ends are no regions, although they may
/// lie among them.
std::vector<InputFile> region_files(const Job& job);

/// Measures, in parallel, those of the regions `ids` that the journal lacks, and adds them to it. An
/// error in one region becomes its outcome.
void measure_regions(const Regions& regions, const std::vector<std::uint64_t>& ids, const std::string& rules,
                     Journal& journal, const Progress& progress);

}  // namespace roadspan
