#include "io/read/stream/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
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

int Fields::require(const std::string& name, const std::string& flag) {
  const std::optional<int> field = find(name);
  if (!field) {
    throw no_such_field(name, flag);
  }
  required_.emplace_back(*field, flag);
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
  for (const auto& [field, flag] : required_) {
    if (is_absent_tag(field)) {
      throw no_such_field(fields_[field].name, flag);
    }
  }
}

Error Fields::no_such_field(const std::string& name, const std::string& flag) const {
  return {"no-field", file_, fmt::format("it has no field \"{}\", which {} names", name, flag), describe()};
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

}  // namespace roadspan
