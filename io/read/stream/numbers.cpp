#include "io/read/stream/numbers.hpp"

#include <algorithm>
#include <string>

#include "core/base/text.hpp"

namespace roadspan {
namespace {

constexpr std::string_view digits = "0123456789";

enum class DecimalMark { unknown, point, comma };

void replace_all(std::string& text, std::string_view old_part, std::string_view new_part) {
  for (std::size_t at = text.find(old_part); at != std::string::npos;
       at = text.find(old_part, at + new_part.size())) {
    text.replace(at, old_part.size(), new_part);
  }
}

/// Whether the text is one to three digits and then groups of three, parted by `mark`.
bool is_grouped(std::string_view text, char mark) {
  text.remove_prefix(text.starts_with('-') ? 1 : 0);
  const std::size_t first = text.find(mark);
  if (first == 0 || first > 3 || text.front() == '0' || (text.size() - first) % 4 != 0) {
    return false;
  }
  for (std::size_t index = 0; index < text.size(); ++index) {
    const bool wants_mark = index >= first && (index - first) % 4 == 0;
    if (wants_mark ? text[index] != mark : digits.find(text[index]) == std::string_view::npos) {
      return false;
    }
  }
  return true;
}

/// Whether the number is one like `1.200` or `1,200`, whose mark may part the thousands.
bool has_two_readings(std::string_view text) {
  text = trim(text);
  const std::size_t mark = text.find_first_of(".,");
  return mark != std::string_view::npos && mark + 4 == text.size() && is_grouped(text, text[mark]);
}

/// The mark that this number can only have been written with. `1.200` and `12` show none.
DecimalMark decimal_mark_of(std::string_view text) {
  const std::size_t last = text.find_last_of(".,");
  if (last == std::string_view::npos || has_two_readings(text) || !parse_number(text)) {
    return DecimalMark::unknown;
  }
  const bool repeats = text.find(text[last]) != last;
  return (text[last] == '.') != repeats ? DecimalMark::point : DecimalMark::comma;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (const std::optional<double> plain = parse_plain_number(text)) {
    return plain;
  }
  text = trim(text);
  std::string number(text.substr(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0));
  replace_all(number, "\u2212", "-");
  replace_all(number, "\u00a0", " ");
  replace_all(number, "\u202f", " ");
  if (std::count(number.begin(), number.end(), ',') == 1 && is_grouped(number, ',')) {
    return std::nullopt;
  }
  std::size_t decimal = number.find_last_of(".,");
  if (decimal != std::string::npos && number.find(number[decimal]) != decimal) {
    decimal = std::string::npos;  // A mark that repeats parts thousands.
  }
  std::string whole = number.substr(0, decimal);
  for (const char mark : {',', '.', ' ', '\''}) {
    if (is_grouped(whole, mark)) {
      std::erase(whole, mark);
    }
  }
  return parse_plain_number(decimal == std::string::npos ? whole : whole + "." + number.substr(decimal + 1));
}

std::optional<double> NumberColumn::parse(std::string_view text) const {
  if (fields_[field_].type == FieldType::text || fields_[field_].has_guessed_type) {
    if (has_two_readings(text)) {
      std::call_once(scanned_, [&] {
        fields_.any_value(field_, [&](std::string_view other) {
          const DecimalMark mark = decimal_mark_of(other);
          has_point_ = has_point_ || mark == DecimalMark::point;
          has_comma_ = has_comma_ || mark == DecimalMark::comma;
          return has_point_ && has_comma_;
        });
      });
      if (has_point_ && has_comma_) {
        return std::nullopt;
      }
      if (has_point_ || has_comma_) {
        std::string plain(trim(text));
        std::erase(plain, has_point_ ? ',' : '.');
        std::ranges::replace(plain, ',', '.');
        return parse_number(plain);
      }
    }
  }
  return parse_number(text);
}

}  // namespace roadspan
