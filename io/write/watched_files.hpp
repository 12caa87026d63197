// GDAL's drivers ignore some failures to write, such as those of a .prj or a row of a .dbf.
#pragma once

#include <string>

namespace roadspan {

/// Another name for the file, for GDAL. Each failure to write through it, or through the names beside it, is
/// reported to the current GdalScope.
std::string watched_path(const std::string& path);

}  // namespace roadspan
