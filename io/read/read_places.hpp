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
  std::string crs;
  std::string flag =
      "--ends-layer";  ///< For messages. With `-name` after it, the one that chooses the layer.

  std::string crs_flag() const { return (flag == "--ends-layer" ? "--ends" : flag) + "-crs"; }
};

/// What to do with a point that is out of range for the CRS of the roads.
enum class Unplaced { refuse, skip };

/// A place for each point, and for a point inside each polygon, in the CRS of the roads.
std::vector<Place> read_places(const PlaceLayer& layer, const std::string& encoding, const Survey& survey,
                               Unplaced unplaced, Warnings& warnings);

/// One shape for each feature, in order, in the CRS of the roads. Invalid rings are repaired. `extent` is
/// that of the roads: what lies far from it may be cut away.
std::vector<NamedShape> read_regions(const RegionLayer& layer, const std::string& encoding,
                                     const Crs& roads_crs, const Box& extent, Warnings& warnings);

}  // namespace roadspan
