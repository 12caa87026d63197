#pragma once

#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/lines/lines.hpp"
#include "core/noding/build_options.hpp"
#include "io/files/input_files.hpp"
#include "io/rules/read_options.hpp"

namespace roadspan {

/// Reads all inputs as one set of roads, in the CRS of the first. Throws NothingToMeasure if there is no
/// line, and Error if anything could not be read: the result is never a part of the data.
Lines read_lines(const std::vector<InputFile>& inputs, const ReadOptions& options, const BuildOptions& build,
                 Warnings& warnings, const Progress& progress = no_progress);

}  // namespace roadspan
