#include "io/read/stream/fields.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

#include "core/base/text.hpp"
#include "io/gdal/session.hpp"
#include "io/read/stream/packed_tags.hpp"

namespace roadspan {
namespace {

/// Their absence from a small extract is no sign of a misspelling.
const std::vector<std::string> usual_keys{"access",   "bridge",  "highway", "junction", "layer",
                                          "maxspeed", "name",    "oneway",  "railway",  "route",
                                          "service",  "surface", "tunnel",  "waterway"};

char loosened(char letter) {
  return letter == ':'                    ? '_'
         : 'A' <= letter && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a')
                                          : letter;
}

/// What stands before each text in a key.
struct Label {
  std::int32_t field;
  std::uint32_t size;
};

bool is_utf8(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](unsigned char letter) { return letter < 0x80; }) ||
         CPLIsUTF8(text.data(), static_cast<int>(text.size())) != 0;
}

}  // namespace

std::size_t Fields::LooseKey::operator()(std::string_view key) const {
  std::size_t hash = 0;
  for (const char letter : key) {
    hash = 33 * hash + static_cast<unsigned char>(loosened(letter));
  }
  return hash;
}

bool Fields::LooseKey::operator()(std::string_view a, std::string_view b) const {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char one, char other) { return loosened(one) == loosened(other); });
}

Fields::Fields(std::string file, std::vector<Field> fields, bool has_tags)
    : file_(std::move(file)), fields_(std::move(fields)), has_tags_(has_tags), is_seen_(fields_.size()) {
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    if (fields_[field].source == Field::Source::derived) {
      add_alias(fields_[field].name, static_cast<int>(field));
    }
  }
}

std::vector<std::string> Fields::stored_names() const {
  std::vector<std::string> names;
  for (const Field& field : fields_) {
    if (field.source == Field::Source::stored) {
      names.push_back(field.name);
    }
  }
  return names;
}

std::optional<int> Fields::find_stored(std::string_view name) const {
  const auto first = [&](const auto& matches) -> std::optional<int> {
    const auto found = std::find_if(fields_.begin(), fields_.end(), [&](const Field& field) {
      return field.source == Field::Source::stored && !name.empty() && matches(field.name, name);
    });
    return found == fields_.end() ? std::nullopt : std::optional<int>(found - fields_.begin());
  };
  std::optional<int> field = first(std::equal_to());
  field = field ? field : first(same_name);
  return field ? field : first(LooseKey());
}

std::optional<int> Fields::find(std::string_view name) {
  if (const std::optional<int> stored = find_stored(name)) {
    return stored;
  }
  if (const auto alias = aliases_.find(name); alias != aliases_.end()) {
    return alias->second;
  }
  if (!has_tags_ || name.empty()) {
    return std::nullopt;
  }
  const auto [tag, is_new] = tags_.try_emplace(std::string(name), fields_.size());
  if (is_new) {
    fields_.push_back({std::string(name), FieldType::text, Field::Source::tag});
    is_seen_.emplace_back(false);
  }
  return tag->second;
}

int Fields::require(const std::string& name, const std::string& option) {
  const std::optional<int> field = find(name);
  if (!field) {
    throw no_such_field(name, option);
  }
  required_.emplace_back(*field, option);
  return *field;
}

void Fields::add_alias(const std::string& name, int field) {
  if (!name.empty()) {
    aliases_.emplace(name, field);
  }
}

std::optional<int> Fields::field_of_tag(std::string_view key) const {
  const auto tag = tags_.find(key);
  const auto is_meant = [](char own, char asked) {
    return own == asked || (own == ':' && asked == '_') || (own >= 'a' && own <= 'z');
  };
  if (tag == tags_.end() || !std::ranges::equal(key, tag->first, is_meant)) {
    return std::nullopt;
  }
  // A store for every row would make the threads fight over the cache line.
  if (std::atomic<bool>& is_seen = is_seen_[tag->second]; !is_seen.load(std::memory_order_relaxed)) {
    is_seen = true;
  }
  return tag->second;
}

void Fields::set_tag(std::string_view key, std::string_view value, Cells& cells) const {
  if (const std::optional<int> field = field_of_tag(key); field && !value.empty() && cells.is_null(*field)) {
    cells.set(*field, value);
  }
}

bool Fields::set_packed_tags(std::string_view packed, Cells& cells) const {
  PackedTags tags(packed);
  while (tags.next()) {
    if (const std::optional<int> field = field_of_tag(tags.key());
        field && !tags.value().empty() && cells.is_null(*field)) {
      cells.set_copy(*field, tags.value());
    }
  }
  return !tags.is_cut_short();
}

bool Fields::is_absent_tag(int field) const {
  return fields_[field].source == Field::Source::tag && !is_seen_[field] &&
         std::find(usual_keys.begin(), usual_keys.end(), lower(fields_[field].name)) == usual_keys.end();
}

void Fields::check_required_tags() const {
  for (const auto& [field, option] : required_) {
    if (is_absent_tag(field)) {
      throw no_such_field(fields_[field].name, option);
    }
  }
}

Error Fields::no_such_field(const std::string& name, const std::string& option) const {
  return {"no-field", file_, fmt::format("it has no field \"{}\", which {} names", name, option), describe()};
}

std::string Fields::describe() const {
  std::vector<std::string> names = stored_names();
  std::erase(names, "");
  if (has_tags_) {
    return fmt::format("Its fields are {}, and the tags that it holds, such as {}", quoted_list(names),
                       quoted_list(usual_keys));
  }
  return names.empty() ? "It has no fields at all; if it is a shapefile, its .dbf is missing"
                       : "Its fields are " + quoted_list(names);
}

void Cells::set(int field, std::string_view text) {
  if (is_null(field)) {
    filled_.push_back(field);
  }
  if (!is_utf8(text)) {
    text = copies_[field] = to_utf8(text);
  }
  texts_[field] = text.empty() ? "" : text;
}

void Cells::set_copy(int field, std::string_view text) {
  set(field, copies_[field] = text);
}

void Cells::set_number(int field, double number) {
  std::array<char, 32> digits{};
  set_copy(field, {digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), number)});
}

void Cells::set_null(int field) {
  texts_[field] = {};
  std::erase(filled_, field);
}

void Cells::clear() {
  for (const int field : filled_) {
    texts_[field] = {};
  }
  filled_.clear();
}

void Cells::pack(const std::vector<bool>& is_chosen, std::string& key) const {
  key.clear();
  for (const int field : filled_) {
    if (is_chosen[field]) {
      const Label label{field, static_cast<std::uint32_t>(texts_[field].size())};
      key.append(reinterpret_cast<const char*>(&label), sizeof(label)).append(texts_[field]);
    }
  }
}

void Cells::unpack(std::string_view key) {
  clear();
  while (!key.empty()) {
    Label label{};
    std::memcpy(&label, key.data(), sizeof(label));
    filled_.push_back(label.field);
    texts_[label.field] = key.substr(sizeof(label), label.size);
    key.remove_prefix(sizeof(label) + label.size);
  }
}

}  // namespace roadspan
