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

/// The likelier, the lower. Nothing if the heading is not that of a feature's name.
std::optional<int> name_rank(std::string_view heading) {
  const std::vector<std::string> words = heading_words(heading);
  const auto has = [&](std::initializer_list<std::string_view> listed) {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_one_of(word, listed); });
  };
  const bool is_of_area =
      has({"admin",  "adm",      "block", "borough", "cnty",     "commune", "continent", "country",
           "county", "dep",      "dept",  "dist",    "district", "mun",     "municipio", "municipality",
           "prov",   "province", "reg",   "region",  "state",    "ward"});
  const bool is_of_other = has({"addr",  "address", "agency", "class",  "code",     "contact", "file",
                                "first", "id",      "last",   "layer",  "operator", "owner",   "path",
                                "road",  "source",  "st",     "street", "sur",      "type",    "user"});
  if (is_of_area || is_of_other) {
    return std::nullopt;
  }
  if (has({"name", "nom", "nombre", "nome", "naam", "navn", "namn", "nazwa", "nimi"})) {
    // A town may be the feature, or only where it lies.
    return words.size() == 1 ? 0 : has({"alt", "old", "city", "town", "village"}) ? 3 : 1;
  }
  return words.size() == 1 && has({"label", "title"}) ? std::optional(2) : std::nullopt;
}

}  // namespace

std::optional<int> guess_name_field(const Fields& fields) {
  for (const char* name : {"name", "stop_name"}) {
    if (const std::optional<int> field = fields.find_stored(name)) {
      return field;
    }
  }
  std::vector<std::pair<int, int>> ranked;
  for (int field = 0; field < std::ssize(fields); ++field) {
    if (const std::optional<int> rank = name_rank(fields[field].name);
        rank && fields[field].type == FieldType::text) {
      ranked.emplace_back(*rank, field);
    }
  }
  std::ranges::sort(ranked);
  // A table has only text, so its numbers show in the values.
  const auto is_word = [](std::string_view value) { return !trim(value).empty() && !parse_number(value); };
  for (const auto& [rank, field] : ranked) {
    if (fields.any_value(field, is_word)) {
      return field;
    }
  }
  return std::nullopt;
}

}  // namespace roadspan
