// Gathers the lines of features, one part of a layer at a time.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "io/gdal/projection.hpp"
#include "io/rules/attributes.hpp"

namespace roadspan {

struct Skipped {
  std::uint64_t points = 0;
  std::uint64_t polygons = 0;
  std::uint64_t empty = 0;  ///< With no geometry, or lines of no length.
  std::uint64_t outside_box = 0;
};

struct CollectedRoads {
  Lines lines;
  Skipped skipped;
  AttributeDoubts doubts;
  std::vector<std::string> groups;
  std::unordered_map<std::string, std::uint32_t> group_ids;

  std::uint32_t group_id(const std::string& value);

  /// Adds the other's roads after this one's.
  void append(CollectedRoads other);
};

struct FeatureRules {
  const std::string& file;
  std::uint32_t source;
  const Crs& own_crs;
  const Crs& common_crs;
  const Reprojection& to_common_crs;
  const RoadAttributes& attributes;
  const ReadOptions& options;
};

void collect_feature(const OGRFeature& feature, const FeatureRules& rules, CollectedRoads& collected);

/// Throws unless the point is a place in the CRS.
void check_coordinates(Point point, const Crs& crs, const std::string& file, std::int64_t fid);

}  // namespace roadspan
