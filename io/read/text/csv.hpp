// Tables as spreadsheets and editors save them, rewritten in the one form that GDAL reads reliably.
#pragma once

#include <string>
#include <string_view>

#include "io/read/text/csv_geometry.hpp"

namespace roadspan {

struct TidyTable {
  /// With commas, quoted cells, a trimmed header and no blank row. Any geometry is in the column `WKT`.
  std::string text;
  int srid = 0;  ///< The EPSG code that its cells or the names of its columns show, or 0.
};

/// The source may use commas, semicolons, tabs or bars, and have a title above its header, or no header.
TidyTable tidy_csv(std::string_view text, const TableHints& hints, const std::string& file);

}  // namespace roadspan
