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

// GDAL reads MapInfo's files as far as they go, and follows the names in them.

/// A `.tab` may also be a table with tabs between its cells.
bool is_mapinfo_table(const InputFile& tab);

/// Throws if it is a view or a seamless table, which name other files, or if a part is missing or cut short.
void check_mapinfo_table(const InputFile& tab);

/// Throws if the .mif or its .mid is cut short.
void check_mif(const InputFile& mif);

}  // namespace roadspan
