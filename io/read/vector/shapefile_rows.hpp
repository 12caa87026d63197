// The lines of a shapefile with none of their fields, straight from its bytes. That spares the dozen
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
  /// The rows from `first` up to `end`. Nothing unless their records lie together and can all be read.
  static std::optional<ShapefileRows> open(const std::string& shp, std::int64_t first, std::int64_t end);

  /// Passes over the rows that are marked as deleted.
  bool next();

  std::int64_t fid() const { return first_ + static_cast<std::int64_t>(next_) - 1; }
  void fill(Cells& /*cells*/) const {}

  /// Nothing unless the record is a sound polyline. It is then for GDAL to read.
  std::optional<std::span<const std::span<const Point>>> lines();

 private:
  struct Record {
    std::uint64_t offset;  ///< In the .shp, of its content.
    std::uint64_t size;
    bool is_deleted = false;
  };

  bool mark_deleted(const std::string& dbf);

  std::int64_t first_ = 0;
  std::size_t next_ = 0;
  std::vector<Record> records_;
  std::string bytes_;  ///< From the offset of the first record.
  std::vector<Point> points_;
  std::vector<std::span<const Point>> lines_;
};

}  // namespace roadspan
