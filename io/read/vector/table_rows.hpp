// The rows of a table of coordinates, straight from the text that `tidy_csv` wrote. Unlike GDAL's driver,
// this lets threads share the work.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/point.hpp"
#include "io/read/stream/fields.hpp"
#include "io/read/text/csv.hpp"

namespace roadspan {

class TableRows {
 public:
  /// One part of a file in memory, whose index `has_coordinates`.
  TableRows(const std::string& path, const TableIndex& index, std::size_t part, int wkt_column,
            const std::vector<int>& columns);

  bool next();

  std::int64_t fid() const { return fid_; }
  void fill(Cells& cells) const;

  /// Not a number if the row has no coordinates.
  std::optional<Point> point() const;
  static std::optional<std::span<const std::span<const Point>>> lines() { return std::nullopt; }

 private:
  std::string_view rest_;
  std::int64_t fid_;
  int wkt_column_;
  const std::vector<int>& columns_;
  std::vector<std::string_view> row_;  ///< Any quotes in a cell are still doubled.
};

}  // namespace roadspan
