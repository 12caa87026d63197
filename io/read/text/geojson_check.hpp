// GDAL drops a GeoJSON feature, or one part of its geometry, that is wrongly nested or incomplete, and says
// nothing. One quick pass over the text finds those first.
#pragma once

#include "io/files/input_files.hpp"

namespace roadspan {

/// Throws, naming the line, if a feature is out of place or cut short, or coordinates do not suit their
/// geometry's type. The text must be UTF-8. Other faults in the JSON itself are left to GDAL, which reports
/// them.
void check_geojson(const InputFile& file);

}  // namespace roadspan
