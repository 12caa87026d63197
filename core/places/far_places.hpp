#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/places/road_finder.hpp"

namespace roadspan {

/// Leaves out the stations that lie too far from the roads to serve them, and warns of all that is far.
/// Throws if the layers seem to cover other areas.
void judge_far_places(const PlaceChoice& choice, std::span<Landing> landings, double max_offset,
                      const Metadata& metadata, Warnings& warnings);

/// Names the stations that were left out, if there are any.
void warn_of_stations(const std::vector<std::string>& labels, std::string_view why, std::string_view remedy,
                      Warnings& warnings);

}  // namespace roadspan
