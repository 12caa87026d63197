// The fields of a layer, by name, and the cells of a row. Where features carry OSM tags, any key is a field
// too.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {

/// Indexed by field. All text is UTF-8.
class Cells {
 public:
  explicit Cells(std::size_t field_count) : texts_(field_count), copies_(field_count) {}
  Cells(const Cells&) = delete;
  Cells& operator=(const Cells&) = delete;

  /// Empty for a null.
  std::string_view operator[](int field) const { return texts_[field]; }
  bool is_null(int field) const { return texts_[field].data() == nullptr; }

  /// The fields that are not null.
  std::span<const int> filled() const { return filled_; }

  /// The text must outlive the row. If it is not UTF-8, it is read as Windows-1252.
  void set(int field, std::string_view text);
  void set_copy(int field, std::string_view text);

  /// In the fewest digits that give the number back: `1480`, `0.1`.
  void set_number(int field, double number);

  void set_null(int field);
  void clear();

  /// Packs the chosen fields into `key`. Rows with the same key have the same values in those fields.
  void pack(const std::vector<bool>& is_chosen, std::string& key) const;

  /// Makes this the row that gave the key, which must outlive it.
  void unpack(std::string_view key);

 private:
  std::vector<std::string_view> texts_;
  std::vector<std::string> copies_;
  std::vector<int> filled_;
};

/// A shapefile cuts the names of its fields to this.
inline constexpr std::size_t shapefile_name_size = 10;

enum class FieldType { text, integer, real, boolean, time };

struct Field {
  /// A derived field, such as the feature id, is worked out on request and is listed in no message.
  enum class Source { stored, derived, tag };

  std::string name;
  FieldType type = FieldType::text;
  Source source = Source::stored;
  bool has_guessed_type = false;  ///< It is stored as text, as in a CSV.
};

/// Finding a field may add a tag, so all finding comes before the reading, which threads may share.
class Fields {
 public:
  Fields(std::string file, std::vector<Field> fields, bool has_tags);

  const std::string& file() const { return file_; }
  bool has_tags() const { return has_tags_; }
  std::size_t size() const { return fields_.size(); }
  const Field& operator[](int field) const { return fields_[field]; }
  std::vector<std::string> stored_names() const;

  /// In any letter case, and with `_` for `:`, as GDAL spells the keys of OSM.
  std::optional<int> find_stored(std::string_view name) const;

  /// The same, or else a derived field or a tag.
  std::optional<int> find(std::string_view name);

  /// Throws if there is none, naming `option` and the fields that there are.
  int require(const std::string& name, const std::string& option);

  /// Another name for a field, which any stored field of that name overrules.
  void add_alias(const std::string& name, int field);

  using ValueTest = std::function<bool(std::string_view)>;

  /// Whether the field has such a value in any row, whatever the filter. This reads the layer again, as far
  /// as that row. It is false for a field that is not stored.
  bool any_value(int field, const ValueTest& test) const {
    return scan_ && fields_[field].source == Field::Source::stored && scan_(field, test);
  }
  void scan_with(std::function<bool(int, const ValueTest&)> scan) { scan_ = std::move(scan); }

  /// Sets the field of this tag, if one was asked for. Keys differ by their letter case, but one in lower
  /// case may be asked for in any.
  void set_tag(std::string_view key, std::string_view value, Cells& cells) const;

  /// Sets the tags of an hstore, as in GDAL's `other_tags`, or of a JSON object. False if the text is cut
  /// short.
  bool set_packed_tags(std::string_view packed, Cells& cells) const;

  /// Whether this is a tag that no feature had, and not one of the usual keys. Known after the reading.
  bool is_absent_tag(int field) const;

  /// Throws if a field that was required has turned out to be an absent tag.
  void check_required_tags() const;

  Error no_such_field(const std::string& name, const std::string& option) const;

  /// A sentence that lists them, for the remedy of an error.
  std::string describe() const;

 private:
  /// Hashes and compares keys in any letter case, and with `_` for `:`.
  struct LooseKey {
    using is_transparent = void;
    std::size_t operator()(std::string_view key) const;
    bool operator()(std::string_view a, std::string_view b) const;
  };
  using Index = std::unordered_map<std::string, int, LooseKey, LooseKey>;

  std::optional<int> field_of_tag(std::string_view key) const;

  std::string file_;
  std::vector<Field> fields_;
  bool has_tags_;
  Index aliases_;
  Index tags_;
  mutable std::deque<std::atomic<bool>> is_seen_;
  std::vector<std::pair<int, std::string>> required_;  ///< With the option that named each.
  std::function<bool(int, const ValueTest&)> scan_;
};

// For a layer of any format that has several geometries.

inline Error rival_geometries(const std::string& file, const std::vector<std::string>& names) {
  return {"several-geometries", file,
          "it has several geometries that hold different lines: " + quoted_list(names),
          "Say which is the road with " + mention(OptionId::geometry_field)};
}

inline Error no_such_geometry(const std::string& file, const std::string& name,
                              const std::vector<std::string>& names) {
  return {
      "no-field", file,
      "it has no geometry \"" + name + "\", which " + mention(OptionId::geometry_field) + " names",
      names.size() > 1 ? "Give one of " + quoted_list(names) : "It has only one, so leave that option out"};
}

}  // namespace roadspan
