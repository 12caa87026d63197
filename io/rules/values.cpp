#include "io/rules/values.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/base/text.hpp"

namespace roadspan {
namespace {

constexpr std::string_view digits = "0123456789";

/// The value on which all the items of a list agree.
template <typename Parse>
auto agreed_value(std::string_view text, const Parse& parse) {
  const std::vector<std::string> items = list_items(text);
  const auto value = parse(items.front());
  const bool agree =
      std::all_of(items.begin() + 1, items.end(), [&](auto& item) { return parse(item) == value; });
  return agree ? value : std::nullopt;
}

bool is_blank(std::string_view word) {
  return is_one_of(word, {"", "null", "<null>", "none", "nan", "na", "n/a", "<na>"});
}

bool is_no(std::string_view word) {
  return is_blank(word) || is_one_of(word, {"no", "n", "f", "false", "nein", "nej", "nei", "nee", "non"}) ||
         parse_plain_number(word) == 0;
}

bool is_yes(std::string_view word) {
  return is_one_of(word, {"yes", "y", "t", "true", "ja", "j", "oui", "si"});
}

/// The kinds of bridge and tunnel in OpenStreetMap.
bool is_structure(std::string_view word) {
  return is_one_of(word, {"bridge", "viaduct", "aqueduct", "boardwalk", "cantilever", "covered",
                          "low_water_crossing", "movable", "trestle", "suspension", "swing", "tunnel",
                          "culvert", "avalanche_protector", "flooded", "passage"});
}

std::optional<double> parse_one_speed(std::string_view item, SpeedUnit unit) {
  const std::size_t number_end = item.find_last_of(digits) + 1;
  const std::string_view name = trim(item.substr(number_end));
  if (is_one_of(name, {"km/h", "kmh", "kph", "kmph", "km/hr", "km h", "km/u", "km/t", "км/ч"})) {
    unit = SpeedUnit::kilometres_per_hour;
  } else if (is_one_of(name, {"mph", "mi/h", "m.p.h."})) {
    unit = SpeedUnit::miles_per_hour;
  } else if (is_one_of(name, {"knots", "kn", "kt"})) {
    unit = SpeedUnit::knots;
  } else if (name == "m/s") {
    unit = SpeedUnit::metres_per_second;
  } else if (!name.empty()) {
    return std::nullopt;
  }
  const std::optional<double> number = parse_number(item.substr(0, number_end));
  return number ? std::optional(in_metres_per_second(*number, unit)) : std::nullopt;
}

/// `PT1H30M`, in lower case.
std::optional<double> parse_iso_duration(std::string_view text) {
  double seconds = 0;
  bool is_time = false;
  for (text.remove_prefix(1); !text.empty();) {
    is_time = is_time || text.starts_with('t');
    text.remove_prefix(text.starts_with('t') ? 1 : 0);
    const std::size_t end = text.find_first_of(is_time ? "hms" : "d");
    const std::optional<double> number = parse_plain_number(text.substr(0, end));
    if (!number || end == std::string_view::npos) {
      return std::nullopt;
    }
    seconds += *number * (text[end] == 'd' ? 86'400 : text[end] == 'h' ? 3600 : text[end] == 'm' ? 60 : 1);
    text.remove_prefix(end + 1);
  }
  return seconds;
}

/// Minutes, `hh:mm` or `hh:mm:ss`.
std::optional<double> parse_clock_duration(std::string_view text) {
  const auto colons = std::count(text.begin(), text.end(), ':');
  double total = 0;
  for (int part = 0; part <= colons; ++part) {
    const std::optional<double> number = parse_plain_number(text.substr(0, text.find(':')));
    if (!number || *number < 0 || colons > 2) {
      return std::nullopt;
    }
    total = 60 * total + *number;
    text.remove_prefix(text.find(':') + 1);
  }
  return colons == 2 ? total : 60 * total;
}

}  // namespace

std::vector<std::string> list_items(std::string_view text) {
  text = trim(text);
  const bool is_bracketed = text.size() >= 2 && text.front() == '[' && text.back() == ']';
  text = is_bracketed ? text.substr(1, text.size() - 2) : text;
  std::vector<std::string> items;
  while (true) {
    const std::size_t end = text.find_first_of(is_bracketed ? ",;|" : ";|");
    std::string item = lower(text.substr(0, end));
    std::erase_if(item, [&](char letter) { return is_bracketed && (letter == '\'' || letter == '"'); });
    items.emplace_back(trim(item));
    if (end == std::string_view::npos) {
      return items;
    }
    text.remove_prefix(end + 1);
  }
}

std::optional<bool> parse_boolean(std::string_view text, bool is_sure) {
  const std::string word = lower(trim(text));
  if (is_one_of(word, {"t", "true"}) || (is_sure && is_one_of(word, {"y", "yes", "1"}))) {
    return true;
  }
  return is_one_of(word, {"f", "false"}) || (is_sure && is_one_of(word, {"n", "no", "0", "?"}))
             ? std::optional(false)
             : std::nullopt;
}

std::optional<double> parse_speed(std::string_view text, SpeedUnit unit) {
  const std::vector<std::string> items = list_items(text);
  double mean = 0;
  for (const std::string& item : items) {
    const std::optional<double> speed = parse_one_speed(item, unit);
    if (!speed || *speed <= 0 || !std::isfinite(*speed)) {
      return speed && std::isfinite(*speed) ? speed : std::nullopt;
    }
    mean += *speed / static_cast<double>(items.size());
  }
  return mean;
}

std::optional<double> parse_duration(std::string_view text) {
  constexpr double longest = 1e9;
  const std::string word = lower(trim(text));
  const double seconds =
      (word.starts_with('p') ? parse_iso_duration(word) : parse_clock_duration(word)).value_or(0);
  return seconds > 0 && seconds < longest ? std::optional(seconds) : std::nullopt;
}

std::optional<Oneway> parse_oneway(std::string_view text) {
  return agreed_value(text, [](const std::string& word) -> std::optional<Oneway> {
    const std::optional<double> number = parse_number(word);
    if (number == 1 || is_one_of(word, {"yes", "y", "true", "f", "ft", "forward"})) {
      return Oneway::forward;
    }
    if (number == -1 || is_one_of(word, {"t", "tf", "reverse", "backward"})) {
      return Oneway::backward;
    }
    // `N` is left unread: it means "no" in some files and "no travel" in others.
    if (number == 0 || is_blank(word) ||
        is_one_of(word, {"no", "false", "b", "both", "reversible", "alternating"})) {
      return Oneway::both;
    }
    return std::nullopt;
  });
}

std::optional<bool> parse_structure(std::string_view text) {
  std::optional<bool> answer = false;
  for (const std::string& word : list_items(text)) {
    if (is_yes(word) || is_structure(word) || parse_number(word).value_or(0) != 0) {
      return true;
    }
    // A passage through a building is at street level.
    if (!is_no(word) && word != "building_passage") {
      answer = std::nullopt;
    }
  }
  return answer;
}

std::optional<std::int16_t> parse_level(std::string_view text) {
  return agreed_value(text, [](const std::string& word) -> std::optional<std::int16_t> {
    if (const std::optional<double> number = parse_number(word); number && std::abs(*number) <= 3000) {
      return static_cast<std::int16_t>(std::lround(*number * one_level));
    }
    if (is_yes(word)) {
      return one_level;
    }
    return is_no(word) ? std::optional<std::int16_t>(0) : std::nullopt;
  });
}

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
