// What the small layers that go with the roads have in common: places, regions and proposals.
#pragma once

#include <optional>
#include <string>

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// The CRS in which to take the layer: `stated` if `crs_flag` has given one. Passes on the stream's warnings.
Crs crs_beside_roads(const FeatureStream& stream, const std::string& file, const Crs& stated,
                     std::string_view crs_flag, const Crs& roads_crs, Warnings& warnings);

/// Every feature in order, with at most one field.
void read_all(FeatureStream& stream, std::optional<int> field, const FeatureStream::Visit& visit);

}  // namespace roadspan
