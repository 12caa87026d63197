#include "io/rules/columns.hpp"

#include <string>

#include "core/base/text.hpp"

namespace roadspan {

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

std::string_view DirectionColumn::spelt_out(std::string_view text) const {
  const bool is_typed = fields_[field_].type == FieldType::boolean;
  const std::optional<bool> truth =
      is_typed || text.size() == 1 ? parse_boolean(text, is_typed) : std::nullopt;
  if (!truth) {
    return text;
  }
  std::call_once(scanned_, [&] {
    const auto is_other = [](std::string_view other) {
      return !is_null_text(trim(other)) && (!parse_boolean(other, true) || lower(trim(other)) == "n");
    };
    is_boolean_ =
        is_typed || (is_osm_tag_ && !fields_.find_stored("fclass") && !fields_.any_value(field_, is_other));
  });
  return !is_boolean_ ? text : *truth ? "yes" : "no";
}

bool is_null_text(std::string_view text) {
  return is_one_of(text, {"", "None", "NULL", "null", "nan", "NaN", "NA", "<NA>", "\\N"});
}

}  // namespace roadspan
