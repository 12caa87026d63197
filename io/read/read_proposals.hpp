#pragma once

#include <string>
#include <vector>

#include "io/read/read_places.hpp"

namespace roadspan {

/// A road that a planner has drawn.
struct Proposal {
  std::string name;  ///< From a field called `name`, or else the feature id.
  std::int64_t fid = 0;
  std::vector<Point> points;  ///< At least two.
};

/// One for each feature, in the CRS of the roads. Throws unless each is one line.
std::vector<Proposal> read_proposals(const PlaceLayer& layer, const std::string& encoding,
                                     const Survey& survey, Warnings& warnings);

}  // namespace roadspan
