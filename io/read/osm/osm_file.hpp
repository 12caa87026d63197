// The ways and nodes of an OSM file, through libosmium. GDAL's own driver silently drops ways from a file
// that is not sorted; a pass for the ways and a pass for their nodes do not depend on the order.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>
#include <vector>

#include "core/geometry/point.hpp"
#include "io/files/input_files.hpp"

namespace roadspan {

struct OsmNode {
  std::int64_t id = 0;
  Point point{NAN, NAN};  ///< Not a number until it is found.
};

struct OsmWay {
  std::int64_t id = 0;
  std::vector<std::pair<const char*, const char*>> tags;
  std::vector<OsmNode> nodes;  ///< Some files store each node's place in the way itself.

  /// Empty if the way has no such tag.
  std::string_view tag(std::string_view key) const;
};

using ShareDone = std::function<void(double)>;

/// Visits the ways that have tags.
void read_osm_ways(const InputFile& file, const ShareDone& progress,
                   const std::function<void(const OsmWay&)>& visit);

void read_osm_nodes(const InputFile& file, const ShareDone& progress,
                    const std::function<void(const OsmNode&)>& visit);

}  // namespace roadspan
