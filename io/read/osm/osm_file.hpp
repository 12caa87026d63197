// The ways and nodes of an OSM file, through libosmium. GDAL's own driver silently drops ways from a file
// that is not sorted; a pass for the ways and a pass for their nodes do not depend on the order.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

#include "core/geometry/point.hpp"
#include "io/files/input_files.hpp"

namespace roadspan {

/// In the ten-millionths of a degree that OSM stores.
struct OsmLocation {
  static constexpr std::int32_t unknown = std::numeric_limits<std::int32_t>::max();

  std::int32_t x = unknown;
  std::int32_t y = unknown;

  bool is_known() const { return x != unknown || y != unknown; }
  Point point() const { return {x / 1e7, y / 1e7}; }
  bool operator==(const OsmLocation&) const = default;
};

struct OsmNode {
  std::int64_t id = 0;
  OsmLocation location;
};

struct OsmTag {
  std::string_view key;
  std::string_view value;
};

struct OsmWay {
  std::int64_t id = 0;
  std::uint32_t version = 0;  ///< 0 if the file does not say.
  bool is_visible = true;     ///< False in the version that deleted it.
  std::vector<OsmTag> tags;
  std::vector<OsmNode> nodes;  ///< Some files store each node's location in the way itself.

  /// Empty if the way has no such tag.
  std::string_view tag(std::string_view key) const;
};

using ShareDone = std::function<void(double)>;

/// Leaves out the ways that an editor has marked for deletion.
void read_osm_ways(const InputFile& file, const ShareDone& progress,
                   const std::function<void(const OsmWay&)>& visit);

/// A node that has been deleted has no location.
void read_osm_nodes(const InputFile& file, const ShareDone& progress,
                    const std::function<void(OsmNode, std::span<const OsmTag>)>& visit);

/// For a file that holds more than one version of something.
Error holds_history(const InputFile& file);

}  // namespace roadspan
