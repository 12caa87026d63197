// The nodes of the ways that are kept: first their ids, and after a pass over the file, their places.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "io/read/osm/osm_file.hpp"
#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

class WayNodes {
 public:
  struct Range {
    std::uint32_t first;
    std::uint32_t count;
  };

  struct Shape {
    std::vector<Point> points;
    std::vector<std::span<const Point>> stretches;  ///< Between the nodes that are missing.
    std::vector<Point> barriers;
    std::vector<Point> gates;
  };

  /// Where a way lets nobody on or off at a level crossing.
  struct Rails {
    bool at_first = false;
    bool between = false;
    bool at_last = false;
  };

  explicit WayNodes(InputFile file) : file_(std::move(file)) {}

  Range add(std::span<const OsmNode> nodes);

  /// Comes once, after all are added.
  void place(const std::function<Obstacle(std::span<const OsmTag>)>& obstacle_of, bool keeps_nodes_apart,
             const StageProgress& progress);

  /// Throws if the file has none of the nodes.
  void check_placed() const;

  void trace(Range range, Rails rails, Shape& shape) const;

 private:
  enum Trait : std::uint8_t { barrier = 1, level_crossing = 2, moved = 4, made_up = 8, gate = 16 };

  InputFile file_;
  std::vector<std::int64_t> ids_;     ///< Of each way in turn, until they are placed.
  std::vector<OsmNode> located_;      ///< Those whose ways say where they are.
  std::vector<std::uint32_t> nodes_;  ///< Of each way in turn, as indices of the next two.
  std::vector<OsmLocation> locations_;
  std::vector<std::uint8_t> traits_;
  std::map<std::size_t, Point> moved_;
};

/// Numbers a set of node ids from 0, in about 10 bytes for each, however the ids are spread.
class NodeIndex {
 public:
  /// The ids may repeat. There must be fewer than 2^32 of them.
  NodeIndex(std::span<const std::int64_t> ids, const StageProgress& progress);

  std::size_t size() const { return ids_.size(); }

  /// Constant time where ids are evenly spread, and logarithmic at worst.
  std::optional<std::uint32_t> find(std::int64_t id) const;

 private:
  std::uint64_t bucket_of(std::int64_t id) const {
    return (static_cast<std::uint64_t>(id) - static_cast<std::uint64_t>(least_)) >> shift_;
  }

  std::int64_t least_ = 0;
  unsigned shift_ = 0;
  std::vector<std::int64_t> ids_;      ///< Sorted.
  std::vector<std::uint32_t> starts_;  ///< Of each bucket of ids, and then their number.
};

}  // namespace roadspan
