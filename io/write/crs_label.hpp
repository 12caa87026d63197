// GDAL may label a CRS that has no code with the nearest one that has, even in other units, or drop a part.
#pragma once

#include "io/gdal/projection.hpp"
#include "io/write/destination.hpp"

namespace roadspan {

struct CrsLabel {
  SpatialReference reference;  ///< What to give GDAL. Null for none.
  bool is_faithful = true;     ///< Whether the file will read back as the same CRS.
};

/// Tries each spelling of the CRS on a small file in memory, and takes the first that reads back the same.
CrsLabel label_for(const Crs& crs, const Format& format);

}  // namespace roadspan
