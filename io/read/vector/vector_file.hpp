// A file that GDAL reads, and the stream of one of its layers.
#pragma once

#include <atomic>
#include <string>
#include <utility>

#include "core/geometry/crs.hpp"
#include "io/read/stream/feature_stream.hpp"
#include "io/read/vector/open_plan.hpp"

class OGRLayer;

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
  const TableIndex& table() const { return plan_.table; }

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

/// Whether any feature has one of that kind as its geometry of this index.
bool has_dimension(OGRLayer& layer, int index, Dimension dimension);

/// The index of the layer's geometry that the request names, or else of the first that holds the wanted kind.
/// For roads, throws if another holds different lines.
int choose_geometry(OGRLayer& layer, const LayerRequest& request);

/// Streams one layer of `dataset`, which is open on `file`. The filter is evaluated here, not by the driver,
/// so that it means the same in every format and an unknown field is always an error.
std::unique_ptr<FeatureStream> open_gdal_stream(const LayerRequest& request, std::shared_ptr<VectorFile> file,
                                                std::shared_ptr<GDALDataset> dataset, int layer_index);

}  // namespace roadspan
