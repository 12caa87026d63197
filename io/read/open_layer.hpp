#pragma once

#include <memory>

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// Opens the named layer, or else the only one of the right dimension. Folders and zips are searched.
std::unique_ptr<FeatureStream> open_layer(const LayerRequest& request);

}  // namespace roadspan
