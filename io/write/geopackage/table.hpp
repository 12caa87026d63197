#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/gdal/session.hpp"
#include "io/write/geopackage/rtree.hpp"

namespace roadspan {

/// Fills a layer that GDAL has just made, within GDAL's transaction, several times faster than GDAL would.
/// Failures are reported to the current GdalScope. It must be destroyed before the dataset.
class GeoPackageTable {
 public:
  /// Sets the layer's triggers aside until `finish`.
  GeoPackageTable(GDALDataset& dataset, OGRLayer& layer);

  /// `geometry` may be null, and so are the fields past the last of `values`.
  bool add(const OGRGeometry* geometry, std::span<const Value> values);

  /// Does at once what the triggers would have done for each row. `progress` may throw.
  bool finish(const std::function<void(double)>& progress);

 private:
  void set_triggers_aside();
  void encode(const OGRGeometry& geometry);
  bool has_table(const std::string& name) const;

  sqlite3* database_;
  std::string name_;
  std::vector<bool> is_binary_;  ///< For each field.
  std::unique_ptr<Statement> insert_;
  std::optional<std::int32_t> srs_id_;  ///< Only if it has geometry.
  std::string rtree_;                   ///< Empty if it has no spatial index.
  std::vector<std::string> triggers_;

  std::int64_t rows_ = 0;
  OGREnvelope extent_;
  std::vector<IndexEntry> entries_;
  std::string blob_;
  std::vector<std::string> recoded_;  ///< For each field, room for text that was not UTF-8.
};

}  // namespace roadspan
