#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace roadspan {

/// Walks the pairs of an hstore (`"a"=>"b"`), a flat JSON object, or a Python dictionary as pandas writes it.
/// It stops at the first pair that is not whole, since a shapefile cuts long text short.
class PackedTags {
 public:
  explicit PackedTags(std::string_view text) : rest_(text) {}

  /// False if there is no further pair. The key and the value last until the next call.
  bool next();

  std::string_view key() const { return key_; }

  /// Empty for a null.
  std::string_view value() const { return value_; }

  /// Whether the text ended within a pair. Known once `next` has returned false.
  bool is_cut_short() const { return is_cut_short_; }

 private:
  void skip(std::string_view letters);
  std::optional<std::string_view> take_word(std::string_view stops, std::string& unescaped);

  std::string_view rest_;
  std::string_view key_;
  std::string_view value_;
  std::string unescaped_key_;
  std::string unescaped_value_;
  bool is_cut_short_ = false;
};

}  // namespace roadspan
