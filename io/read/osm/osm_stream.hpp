#pragma once

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// OSM ways as features whose fields are their tags, with `osm_id` and `other_tags` as GDAL has them. Without
/// a filter, only the ways that have a `highway` tag. A closed way that maps an area is a polygon.
std::unique_ptr<FeatureStream> open_osm_stream(const LayerRequest& request);

}  // namespace roadspan
