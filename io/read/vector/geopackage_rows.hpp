// The rows of a GeoPackage table, straight from the SQLite connection that GDAL opened. That takes a quarter
// of the time of building GDAL's features, and unlike its Arrow stream, it is as quick for a range of ids.
#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/point.hpp"
#include "io/read/stream/fields.hpp"

struct sqlite3_stmt;

namespace roadspan {

/// Both ends belong to it.
struct IdRange {
  std::int64_t first = 0;
  std::int64_t last = 0;
};

/// Nothing unless the layer is a GeoPackage table with an integer key and some rows. A view is not one.
std::optional<IdRange> geopackage_ids(GDALDataset& dataset, OGRLayer& layer);

/// For a table that gave fewer rows than it was thought to have: whether it has lost some, and not had them
/// deleted.
bool has_lost_rows(GDALDataset& dataset, OGRLayer& layer, bool contradicts_its_count);

/// Nothing unless the blob holds a plain point.
std::optional<Point> blob_point(std::string_view blob);

/// Decodes the geometries of one row after another.
class BlobLines {
 public:
  /// Nothing unless the blob holds a plain line or multi-line. They last until the next call.
  std::optional<std::span<const std::span<const Point>>> decode(std::string_view blob);

 private:
  std::vector<Point> points_;
  std::vector<std::span<const Point>> lines_;
};

/// For a layer that has `geopackage_ids`.
class GeoPackageRows {
 public:
  /// `columns` are stored fields that hold text or numbers.
  GeoPackageRows(GDALDataset& dataset, OGRLayer& layer, const Fields& fields, const std::vector<int>& columns,
                 IdRange ids);

  /// False after the last row, or if SQLite fails, which is reported as a failure of GDAL.
  bool next();

  std::int64_t fid() const { return fid_.value_or(0); }
  void fill(Cells& cells) const;

  /// Nothing unless the geometry is a plain line or multi-line. It is then for GDAL to read.
  std::optional<std::span<const std::span<const Point>>> lines();

  /// The same for a plain point.
  std::optional<Point> point() const;

 private:
  std::string_view blob() const;

  const Fields& fields_;
  const std::vector<int>& columns_;
  std::shared_ptr<sqlite3_stmt> statement_;
  std::optional<std::int64_t> fid_;
  BlobLines decoder_;
};

}  // namespace roadspan
