#include "core/base/number.hpp"

#include <fast_float/fast_float.h>

#include <cmath>

namespace roadspan {

std::optional<double> parse_plain_number(std::string_view text) {
  double value = 0;
  // Apple's standard library has std::from_chars only for integers.
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_whole = error == std::errc() && end == text.data() + text.size();
  return is_whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace roadspan
