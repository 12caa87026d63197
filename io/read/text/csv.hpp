// Tables as spreadsheets and editors save them, rewritten in the one form that GDAL reads reliably.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace roadspan {

/// The names of a CSV column that holds geometry, in order of preference and in any letter case.
inline const std::vector<std::string> geometry_columns{"wkt",      "geometry", "geom",
                                                       "the_geom", "wkt_geom", "shape"};
inline const std::vector<std::string> x_columns{"x", "lon", "lng", "long", "longitude", "easting"};
inline const std::vector<std::string> y_columns{"y", "lat", "latitude", "northing"};

/// A table with commas, quoted cells, a trimmed header and no blank row. Its geometry column is called `WKT`.
/// The source may use commas, semicolons, tabs or bars, and have a title above its header.
std::string tidy_csv(std::string_view text, const std::string& file);

}  // namespace roadspan
