#pragma once

#include <atomic>
#include <string>
#include <utility>

#include "core/geometry/crs.hpp"
#include "io/read/stream/feature_stream.hpp"
#include "io/read/vector/open_plan.hpp"

namespace roadspan {

/// A file that has been checked for damage and, if need be, mended in memory; or a database. It opens only in
/// ways that cannot be made to read other files or URLs, or to write any.
class VectorFile {
 public:
  VectorFile(InputFile file, const OpenHints& hints);

  const std::string& name() const { return file_.name; }
  const std::string& opened_path() const { return plan_.path; }
  const Warnings& warnings() const { return plan_.warnings; }
  void add_warning(Warning warning) { plan_.warnings.push_back(std::move(warning)); }
  bool is_csv() const { return driver() == "CSV"; }

  /// A new handle, for one thread. `guess_types` makes the numeric columns of a CSV numbers.
  Dataset open(bool guess_types = false) const;

  /// Throws if this one layer, which is about to be read, would be read wrongly.
  /// Returns the index of the geometry to read.
  int check_layer(GDALDataset& dataset, int index, LayerRequest request);

  /// The layers that are parts of another.
  std::vector<std::string> partitions(GDALDataset& dataset) const;

  /// Throws if the file names a CRS that PROJ does not know.
  Crs crs_of(OGRLayer& layer, int geometry) const;

  /// The error for a failure that GDAL reported while it read the file.
  Error fault(const std::string& failure) const;

 private:
  std::string_view driver() const { return plan_.drivers.front(); }

  InputFile file_;
  MemoryFolder mended_;
  OpenPlan plan_;
  mutable std::atomic<bool> names_unknown_crs_ = false;
};

}  // namespace roadspan
