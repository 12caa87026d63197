#include "io/read/stream/name_field.hpp"

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/text.hpp"
#include "io/read/stream/numbers.hpp"

namespace roadspan {
namespace {

/// In lower case. `StationName`, `STATION_NAME2` and `stationname` all give `station` and `name`.
std::vector<std::string> heading_words(std::string_view heading) {
  const auto is_small = [](char letter) { return 'a' <= letter && letter <= 'z'; };
  const std::string letters = lower(heading);
  std::vector<std::string> words(1);
  for (std::size_t at = 0; at < letters.size(); ++at) {
    const bool is_letter = is_small(letters[at]) || static_cast<unsigned char>(letters[at]) >= 0x80;
    if (!is_letter || (at > 0 && is_small(heading[at - 1]) && heading[at] != letters[at])) {
      words.emplace_back();
    }
    words.back().append(is_letter ? 1 : 0, letters[at]);
  }
  for (const std::string& word : std::exchange(words, {})) {
    const std::size_t cut = word.starts_with("name") ? 4 : word.ends_with("name") ? word.size() - 4 : 0;
    words.insert(words.end(), {word.substr(0, cut), word.substr(cut)});
  }
  std::erase(words, "");
  return words;
}

/// A road's field of this rank or worse may well name something else.
constexpr int doubtful_road_rank = 4;

/// The likelier, the lower. Nothing if the heading is not that of a feature's name.
std::optional<int> name_rank(std::string_view heading, bool is_of_road) {
  const std::vector<std::string> words = heading_words(heading);
  const auto has = [&](std::initializer_list<std::string_view> listed) {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_one_of(word, listed); });
  };
  const bool is_of_area =
      has({"admin",  "adm",      "block", "borough", "cnty",     "commune", "continent", "country",
           "county", "dep",      "dept",  "dist",    "district", "mun",     "municipio", "municipality",
           "prov",   "province", "reg",   "region",  "state",    "ward"});
  const bool is_of_other =
      has({"addr", "address", "agency", "class", "code", "contact", "file", "first", "id", "last", "layer",
           "operator", "owner", "path", "source", "sur", "type", "user"});
  if (is_of_area || is_of_other || (!is_of_road && has({"road", "st", "street"}))) {
    return std::nullopt;
  }
  const bool says_name = has({"name", "nom", "nombre", "nome", "naam", "navn", "namn", "nazwa", "nimi"});
  if (is_of_road) {
    if (has({"alt", "city", "common", "cross", "from", "old", "rules", "to", "town", "village"})) {
      return std::nullopt;
    }
    const bool says_road = has({"calle", "rd", "road", "rua", "rue", "st", "str", "straat", "strasse",
                                "strassen", "stra\u00dfe", "street", "voie"});
    if (has({"full"}) && (says_name || says_road)) {
      return 1;
    }
    if (says_name) {
      return words.size() == 1 ? 0 : says_road || has({"prim", "primary"}) ? 2 : doubtful_road_rank;
    }
    if (says_road && (has({"label"}) || (words.size() == 1 && !has({"st"})))) {
      return 3;
    }
    return words.size() == 1 && has({"label", "title"}) ? std::optional(doubtful_road_rank + 1)
                                                        : std::nullopt;
  }
  if (says_name) {
    // A town may be the feature, or only where it lies.
    return words.size() == 1 ? 0 : has({"alt", "old", "city", "town", "village"}) ? 3 : 1;
  }
  return words.size() == 1 && has({"label", "title"}) ? std::optional(2) : std::nullopt;
}

/// Pairs of a rank and a field, in order.
std::vector<std::pair<int, int>> ranked_name_fields(const Fields& fields, bool is_of_road) {
  std::vector<std::pair<int, int>> ranked;
  for (int field = 0; field < std::ssize(fields); ++field) {
    if (const std::optional<int> rank = name_rank(fields[field].name, is_of_road);
        rank && fields[field].type == FieldType::text) {
      ranked.emplace_back(*rank, field);
    }
  }
  std::ranges::sort(ranked);
  return ranked;
}

}  // namespace

std::optional<int> guess_name_field(const Fields& fields) {
  for (const char* name : {"name", "stop_name"}) {
    if (const std::optional<int> field = fields.find_stored(name)) {
      return field;
    }
  }
  // A table has only text, so its numbers show in the values.
  const auto is_word = [](std::string_view value) { return !trim(value).empty() && !parse_number(value); };
  for (const auto& [rank, field] : ranked_name_fields(fields, false)) {
    if (fields.any_value(field, is_word)) {
      return field;
    }
  }
  return std::nullopt;
}

std::vector<int> guess_road_name_fields(const Fields& fields) {
  std::vector<int> likely;
  for (const auto& [rank, field] : ranked_name_fields(fields, true)) {
    if (likely.empty() || rank < doubtful_road_rank) {
      likely.push_back(field);
    }
  }
  return likely;
}

}  // namespace roadspan
