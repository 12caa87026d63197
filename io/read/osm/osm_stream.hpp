#pragma once

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// OSM ways as features whose fields are their tags, with `osm_id` and `other_tags` as GDAL has them. Unless
/// the selection or a filter says otherwise, they are the roads that exist. A closed way that maps an area is
/// a polygon, unless the selection wants it.
std::unique_ptr<FeatureStream> open_osm_stream(const LayerRequest& request);

}  // namespace roadspan
