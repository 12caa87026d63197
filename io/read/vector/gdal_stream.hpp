#pragma once

#include "io/read/stream/feature_stream.hpp"
#include "io/read/vector/vector_file.hpp"

namespace roadspan {

/// Streams one layer of `dataset`, which is open on `file`. The filter is evaluated here, not by the driver,
/// so that it means the same in every format and an unknown field is always an error.
std::unique_ptr<FeatureStream> open_gdal_stream(const LayerRequest& request, std::shared_ptr<VectorFile> file,
                                                std::shared_ptr<GDALDataset> dataset, int layer_index);

}  // namespace roadspan
