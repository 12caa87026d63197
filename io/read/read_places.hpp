// The layers beside the roads: places to use as ends, and polygons to use as regions.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/network/places.hpp"

namespace roadspan {

struct NamedShape {
  std::string name;
  std::vector<Polygon> polygons;  ///< Valid, and not overlapping each other.
  std::string fault;              ///< Why the feature cannot be used, if it cannot.
};

struct RegionLayer {
  std::string file;
  std::string layer;
  std::string name_field;
};

/// An empty string means that the option was not given.
struct PlaceLayer {
  std::string file;
  std::string layer;
};

/// A place for each point, and for a point inside each polygon, in the CRS of the roads. None without a file.
PlaceChoice read_places(const PlaceLayer& layer, const std::string& encoding, const Survey& survey,
                        Warnings& warnings);

/// The same, for only the places within `far_place_distance` of the lines. The rest may be anywhere on Earth.
PlaceChoice read_places_near(const Lines& lines, const PlaceLayer& layer, const std::string& encoding,
                             Warnings& warnings);

/// One shape for each feature, in order, in the CRS of the roads. Invalid rings are repaired. `extent` is
/// that of the roads: what lies far from it may be cut away.
std::vector<NamedShape> read_regions(const RegionLayer& layer, const std::string& encoding,
                                     const Crs& roads_crs, const Box& extent, Warnings& warnings);

}  // namespace roadspan
