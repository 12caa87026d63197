// What differs between the versions of GDAL, from 3.6 on. No other file tests the version.
#pragma once

#include <gdal_version.h>
#include <ogr_geometry.h>

namespace roadspan {

/// Sets the number of digits for every axis.
inline void set_precision(OGRWktOptions& options, int digits) {
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
  options.xyPrecision = options.zPrecision = options.mPrecision = digits;
#else
  options.precision = digits;
#endif
}

}  // namespace roadspan
