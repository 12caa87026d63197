#pragma once

#include <optional>
#include <string_view>

namespace roadspan {

/// All of `text` as a finite number in C's notation, such as `-1.5e3`, whatever the locale.
std::optional<double> parse_plain_number(std::string_view text);

}  // namespace roadspan
