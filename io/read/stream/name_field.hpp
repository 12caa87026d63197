#pragma once

#include <optional>

#include "io/read/stream/fields.hpp"

namespace roadspan {

/// The stored field most likely to name each feature: `name`, `stop_name`, or else a field of text such as
/// `HAB_NAME` or `nom`. One that names something else, such as `county_name`, is worse than none.
std::optional<int> guess_name_field(const Fields& fields);

}  // namespace roadspan
