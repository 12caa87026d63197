#pragma once

#include <optional>
#include <string_view>

namespace roadspan {

enum class Axis { longitude, latitude };

/// From text with a degree sign, such as `-10.5°` or `57° 42' 30" N`, in UTF-8. Nothing if it has a fault, or
/// names a hemisphere of the other axis.
std::optional<double> parse_degrees(std::string_view text, Axis axis);

}  // namespace roadspan
