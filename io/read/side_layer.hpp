// What the readers of places, regions and links share.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "io/read/side_inputs.hpp"
#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

struct SideLayer {
  std::string file;
  std::string option;      ///< That named the file.
  std::string crs_option;  ///< Empty if none can state its CRS.
  std::unique_ptr<FeatureStream> stream;
  Crs crs;  ///< In which to take it.
};

SideLayer open_side_layer(const SideInput& side, const std::string& encoding, const Crs& roads_crs,
                          Warnings& warnings);

/// Comes after the rows are read, and adds the stream's warnings. Throws if a filter let no row pass, or a
/// tag that was required is nowhere.
void finish_side_layer(const SideLayer& layer, std::size_t row_count, Warnings& warnings);

}  // namespace roadspan
