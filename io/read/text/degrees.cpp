#include "io/read/text/degrees.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "core/base/number.hpp"
#include "core/base/text.hpp"

namespace roadspan {
namespace {

/// Takes the first of these that it starts with off the front of `text`, and any spaces after it.
bool take(std::string_view& text, std::initializer_list<std::string_view> marks) {
  const auto* mark =
      std::ranges::find_if(marks, [&](std::string_view each) { return text.starts_with(each); });
  if (mark != marks.end()) {
    text = trim(text.substr(mark->size()));
  }
  return mark != marks.end();
}

std::optional<double> take_number(std::string_view& text) {
  std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
  text = trim(text.substr(digits.size()));
  std::ranges::replace(digits, ',', '.');
  return parse_plain_number(digits);
}

}  // namespace

std::optional<double> parse_degrees(std::string_view text, Axis axis) {
  const std::string_view positive = axis == Axis::longitude ? "e" : "n";
  const std::string_view negative = axis == Axis::longitude ? "w" : "s";
  const std::string letters = lower(text);
  text = trim(letters);
  bool is_negative = take(text, {"-", "\u2212", negative});
  const bool has_side = is_negative || take(text, {"+", positive});
  std::optional<double> degrees = take_number(text);
  if (!degrees || !take(text, {"\u00b0", "\u00ba", "\u02da"})) {
    return std::nullopt;
  }
  bool is_whole = *degrees == std::floor(*degrees);
  for (const double parts : {60.0, 3600.0}) {
    if (text.find_first_of("0123456789") != 0) {
      break;
    }
    const double number = take_number(text).value_or(60);
    const bool is_marked =
        parts == 60 ? take(text, {"'", "\u2032", "\u2019"}) : take(text, {"\"", "''", "\u2033", "\u201d"});
    if (!is_whole || number >= 60 || !(is_marked || text.size() <= 1)) {
      return std::nullopt;
    }
    *degrees += number / parts;
    is_whole = number == std::floor(number);
  }
  is_negative = is_negative || (!has_side && take(text, {negative}));
  if (!has_side && !is_negative) {
    take(text, {positive});
  }
  return text.empty() ? std::optional(is_negative ? -*degrees : *degrees) : std::nullopt;
}

}  // namespace roadspan
