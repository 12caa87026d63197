// GDAL reads MapInfo's files as far as they go, and follows the names in them.
#pragma once

#include "io/files/input_files.hpp"

namespace roadspan {

/// A `.tab` may also be a table with tabs between its cells.
bool is_mapinfo_table(const InputFile& tab);

/// Throws if it is a view or a seamless table, which name other files, or if a part is missing or cut short.
void check_mapinfo_table(const InputFile& tab);

/// Throws if the .mif or its .mid is cut short.
void check_mif(const InputFile& mif);

}  // namespace roadspan
