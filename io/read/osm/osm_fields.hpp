// The fields that an OSM object has besides its tags, as GDAL has them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/read/osm/osm_file.hpp"
#include "io/read/stream/fields.hpp"

namespace roadspan {

inline constexpr int osm_field_count = 4;

/// `more` are numbered from `osm_field_count`.
Fields osm_fields(const std::string& file, const std::vector<Field>& more = {});

/// Makes the cells those of the object: the tags that were asked for, and the other fields that are needed.
void fill_osm_cells(const OsmObject& object, std::int64_t fid, const char* geometry_type,
                    const Fields& fields, const std::vector<bool>& is_needed, Cells& cells);

}  // namespace roadspan
