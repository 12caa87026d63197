#pragma once

#include "io/read/stream/feature_stream.hpp"

class OGRLayer;

namespace roadspan {

/// Whether any feature has one of that kind as its geometry of this index.
bool has_dimension(OGRLayer& layer, int index, Dimension dimension);

/// The index of the layer's geometry that the request names, or else of the first that holds the wanted kind.
/// For roads, throws if another holds different lines.
int choose_geometry(OGRLayer& layer, const LayerRequest& request);

}  // namespace roadspan
