#pragma once

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// Whether a layer with these fields is one of Overture Maps' segments.
bool is_overture(const std::function<bool(const std::string&)>& has_field);

/// The segments in pieces, cut where a rule changes. Each has the fields of its segment, and OSM's tags for
/// its rules. Unless the selection or the filter says otherwise, they are the roads that exist. `segments`
/// has no filter.
std::unique_ptr<FeatureStream> open_overture_stream(const LayerRequest& request,
                                                    std::unique_ptr<FeatureStream> segments);

}  // namespace roadspan
