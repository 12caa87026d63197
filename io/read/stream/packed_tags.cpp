#include "io/read/stream/packed_tags.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/text.hpp"

namespace roadspan {
namespace {

/// The escapes of an hstore are among those of JSON. In any other, the backslash is dropped.
std::string unescape(std::string_view text) {
  const auto json = nlohmann::json::parse('"' + std::string(text) + '"', nullptr, false);
  if (json.is_string()) {
    return json.get<std::string>();
  }
  std::string plain;
  for (std::size_t index = 0; index < text.size(); ++index) {
    index += text[index] == '\\' ? 1 : 0;
    plain += text[index];
  }
  return plain;
}

}  // namespace

bool PackedTags::next() {
  const bool promises_pair = rest_.starts_with(',') || rest_.starts_with('"') || rest_.starts_with('{');
  skip(" \t\r\n{,");
  const std::optional<std::string_view> key = take_word(" =,}", unescaped_key_);
  skip(" ");
  is_cut_short_ = !key || (promises_pair && rest_.size() <= 2 && is_one_of(rest_, {"", "=", "=>", ":"}));
  if (is_cut_short_ || !(rest_.starts_with("=>") || rest_.starts_with(':'))) {
    return false;
  }
  rest_.remove_prefix(rest_.starts_with(':') ? 1 : 2);
  skip(" \t\r\n");
  const std::optional<std::string_view> value = take_word(" \t\r\n,}", unescaped_value_);
  key_ = *key;
  value_ = value.value_or("");
  is_cut_short_ = !value;
  return value.has_value();
}

void PackedTags::skip(std::string_view letters) {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size()));
}

std::optional<std::string_view> PackedTags::take_word(std::string_view stops, std::string& unescaped) {
  if (!rest_.starts_with('"') && !rest_.starts_with('\'')) {
    // A list, as OSMnx writes it, holds commas of its own.
    const std::size_t end = rest_.starts_with('[') ? rest_.find(']') + 1 : rest_.find_first_of(stops);
    const std::string_view word = rest_.substr(0, end);
    rest_.remove_prefix(word.size());
    return is_one_of(word, {"NULL", "null", "None"}) ? "" : word;
  }
  bool has_escape = false;
  for (std::size_t index = 1; index < rest_.size(); ++index) {
    if (rest_[index] == '\\') {
      has_escape = true;
      ++index;
    } else if (rest_[index] == rest_.front()) {
      const std::string_view word = rest_.substr(1, index - 1);
      rest_.remove_prefix(index + 1);
      return has_escape ? std::string_view(unescaped = unescape(word)) : word;
    }
  }
  return std::nullopt;
}

}  // namespace roadspan
