// For each format, the checks and the mending that come before GDAL sees a file.
#pragma once

#include <cpl_string.h>

#include <string>
#include <vector>

#include "io/files/input_files.hpp"
#include "io/gdal/session.hpp"
#include "io/read/text/csv_geometry.hpp"

namespace roadspan {

struct OpenHints {
  std::string encoding;  ///< Empty if the user gave none.
  TableHints table;
};

/// What to give GDAL.
struct OpenPlan {
  std::string path;
  std::vector<const char*> drivers;
  CPLStringList options;
  Warnings warnings;
};

/// Throws if the file is damaged, or refers to other files. Mended copies go in `memory`.
OpenPlan plan_opening(const InputFile& file, const OpenHints& hints, const MemoryFolder& memory);

/// Null if no driver of the plan knows the file. GDAL's failures are left to the caller's scope.
Dataset open_as_planned(const OpenPlan& plan);

}  // namespace roadspan
