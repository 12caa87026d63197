// The fields of a layer, by name. Where features carry OSM tags, any key is a field too.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "io/read/stream/cells.hpp"

namespace roadspan {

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

  /// Throws if there is none, naming `flag` and the fields that there are.
  int require(const std::string& name, const std::string& flag);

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

  Error no_such_field(const std::string& name, const std::string& flag) const;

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
  std::vector<std::pair<int, std::string>> required_;  ///< With the flag that named each.
  std::function<bool(int, const ValueTest&)> scan_;
};

}  // namespace roadspan
