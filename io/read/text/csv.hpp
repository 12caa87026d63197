// Tables as spreadsheets and editors save them, rewritten in the one form that GDAL reads reliably.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "io/read/text/csv_geometry.hpp"

namespace roadspan {

/// The usual names of the columns for the two ends of an edge, the likelier first.
using EdgeHeadings = std::array<std::string, 2>;
inline const std::array<EdgeHeadings, 2> edge_headings{{{"source", "target"}, {"from", "to"}}};

/// Where the rows of a tidy table lie, so that threads can share them.
struct TableIndex {
  static constexpr std::size_t rows_in_part = 16'384;

  std::size_t row_count = 0;
  std::vector<std::size_t> starts;  ///< In the text, of each part, and then the end.
  bool has_coordinates = false;     ///< Each geometry is then `POINT (x y)`, or blank.
};

struct TidyTable {
  /// With commas, quoted cells, a trimmed header and no blank row. Any geometry is in the column `WKT`.
  std::string text;
  int srid = 0;  ///< The code that its cells or the names of its columns show, or 0.
  TableIndex index;
};

/// The source may use commas, semicolons, tabs or bars, and have a title above its header, or no header.
TidyTable tidy_csv(std::string_view text, const TableHints& hints, const std::string& file);

/// Adds the row to a table, with commas and quotes.
void append_row(std::string& table, const Row& row);

}  // namespace roadspan
