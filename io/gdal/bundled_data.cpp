#include "io/gdal/bundled_data.hpp"

#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <proj.h>

#include <array>

#include "core/base/diagnostics.hpp"
#include "io/system/paths.hpp"
#include "io/system/process.hpp"

namespace roadspan {

void use_bundled_data() {
  const std::string folder = bundled_data_folder();
  if (folder.empty()) {
    return;
  }
  const std::string proj = folder + "/proj";
  if (!path_exists(proj + "/proj.db")) {
    throw Error("broken-install", proj + "/proj.db", "this part of roadspan is missing",
                "Unpack the whole zip again, and keep its files together");
  }
  const std::array<const char*, 2> paths{proj.c_str(), nullptr};
  proj_context_set_search_paths(nullptr, 1, paths.data());
  OSRSetPROJSearchPaths(paths.data());
  CPLSetConfigOption("GDAL_DATA", (folder + "/gdal").c_str());
  CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
  CPLSetConfigOption("GDAL_FILENAME_IS_UTF8", "YES");
}

}  // namespace roadspan
