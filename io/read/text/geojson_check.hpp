// GDAL drops a GeoJSON feature, or one part of its geometry, that is wrongly nested or incomplete, and says
// nothing. One quick pass over the text finds those first.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/files/input_files.hpp"
#include "io/read/text/layer_notes.hpp"

namespace roadspan {

struct GeoJsonFindings {
  LayerNotes notes;
  std::vector<std::uint64_t> blank_heights;  ///< The offset of each `null` or `NaN` that stands for a height.
};

/// Throws, naming the line, if a feature is out of place or cut short, or coordinates do not suit their
/// geometry's type. The text must be UTF-8. Other faults in the JSON itself are left to GDAL, which reports
/// them.
GeoJsonFindings check_geojson(const InputFile& file);

/// With a 0 for each, since GDAL would drop the geometry.
std::string with_heights_filled(std::string text, const std::vector<std::uint64_t>& blank_heights);

}  // namespace roadspan
