#pragma once

#include <memory>

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// The tagged nodes, closed ways and multipolygons that pass the filter, in that order and then by id; for
/// polygons, only the last two. A feature's id is that of OSM, followed by the digit 1, 2 or 3 for its type.
/// What encloses no area is counted in a warning, and comes as a point if points are wanted.
/// Where any shape is wanted, an open way comes as lines, and so does a ring of road, rail or fence.
std::unique_ptr<FeatureStream> open_osm_places(const LayerRequest& request);

}  // namespace roadspan
