// The three ways to name regions, and the two boundary rules, behind one interface.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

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

/// The recipe must outlive each of these.
Regions regions_by_file(std::vector<InputFile> files, const Recipe& recipe);

Regions regions_by_polygon(Lines lines, const RegionLayer& layer, Boundary boundary, const Recipe& recipe,
                           Warnings& warnings, const Progress& progress);

Regions regions_by_group(Lines lines, Boundary boundary, const Recipe& recipe, Warnings& warnings,
                         const Progress& progress);

}  // namespace roadspan
