// The lines or points of a shapefile, straight from its bytes. That spares the dozen
// allocations of each of GDAL's features, which are most of the cost of a layer of short lines.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/point.hpp"
#include "io/read/stream/fields.hpp"

namespace roadspan {

class ShapefileRows {
 public:
  /// The rows from `first` up to `end`. Nothing unless their records lie together and can all be read, and
  /// the `columns` hold numbers or text that needs no decoding.
  static std::optional<ShapefileRows> open(const std::string& shp, std::int64_t first, std::int64_t end,
                                           const std::vector<int>& columns = {});

  /// Passes over the rows that are marked as deleted.
  bool next();

  std::int64_t fid() const { return first_ + static_cast<std::int64_t>(next_) - 1; }
  void fill(Cells& cells) const;

  /// Nothing unless the record is a sound polyline. It is then for GDAL to read.
  std::optional<std::span<const std::span<const Point>>> lines();

  /// The same for a point.
  std::optional<Point> point() const;

 private:
  struct Record {
    std::uint64_t offset;  ///< In the .shp, of its content.
    std::uint64_t size;
    bool is_deleted = false;
  };

  struct Column {
    int field;
    std::size_t offset;  ///< In a row of the .dbf.
    std::size_t size;
    bool is_number;
  };

  bool read_table(const std::string& dbf, const std::vector<int>& columns);
  std::string_view content() const;

  std::int64_t first_ = 0;
  std::size_t next_ = 0;
  std::vector<Record> records_;
  std::string bytes_;  ///< From the offset of the first record.
  std::string table_;  ///< Their rows of the .dbf.
  std::vector<Column> columns_;
  std::vector<Point> points_;
  std::vector<std::span<const Point>> lines_;
};

}  // namespace roadspan
