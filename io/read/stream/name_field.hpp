#pragma once

#include <optional>
#include <vector>

#include "io/read/stream/fields.hpp"

namespace roadspan {

/// The stored field most likely to name each feature: `name`, `stop_name`, or else a field of text such as
/// `HAB_NAME` or `nom`. One that names something else, such as `county_name`, is worse than none.
std::optional<int> guess_name_field(const Fields& fields);

/// The stored fields that may name a road, such as `FULLNAME` or `strasse`, the likeliest first. It reads no
/// value.
std::vector<int> guess_road_name_fields(const Fields& fields);

}  // namespace roadspan
