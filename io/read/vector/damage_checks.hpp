// GDAL reads some damaged files in part, and says nothing. These checks compare sizes with headers first.
#pragma once

#include "core/base/diagnostics.hpp"
#include "io/files/input_files.hpp"

namespace roadspan {

/// `shp` is the .shp file; its .shx and .dbf are checked if they exist.
void check_shapefile(const InputFile& shp);

/// The slower check of each record, for the one shapefile that is to be read.
void check_shapefile_records(const InputFile& shp);

/// Checks the .dat, .id and .map of a MapInfo table against each other.
void check_mapinfo_parts(const InputFile& tab);

/// It suits any SQLite file. Also throws if a change to it is unfinished, since rolling that back
/// would change an input.
void check_geopackage(const InputFile& file);

}  // namespace roadspan
