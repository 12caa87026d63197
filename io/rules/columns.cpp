#include "io/rules/columns.hpp"

#include "core/base/text.hpp"

namespace roadspan {

std::string_view DirectionColumn::spelt_out(std::string_view text) const {
  const bool is_typed = fields_[field_].type == FieldType::boolean;
  const std::optional<bool> truth =
      is_typed || text.size() == 1 ? parse_boolean(text, is_typed) : std::nullopt;
  if (!truth) {
    return text;
  }
  std::call_once(scanned_, [&] {
    const auto is_other = [&](std::string_view other) {
      other = trim(other);
      return !is_null_text(other) && (is_osm_tag_ ? !parse_boolean(other, true) || lower(other) == "n"
                                                  : !is_one_of(other, {"t", "f"}));
    };
    is_boolean_ = is_typed || (!fields_.find_stored("fclass") && !fields_.any_value(field_, is_other));
  });
  return !is_boolean_ ? text : *truth ? "yes" : "no";
}

bool is_null_text(std::string_view text) {
  return is_one_of(text, {"", "None", "NULL", "null", "nan", "NaN", "NA", "<NA>", "\\N"});
}

}  // namespace roadspan
