// The values of one feature, as text. One object serves row after row, so reading allocates nothing.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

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

}  // namespace roadspan
