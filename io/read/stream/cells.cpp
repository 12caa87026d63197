#include "io/read/stream/cells.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "io/gdal/session.hpp"

namespace roadspan {
namespace {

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
