#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace roadspan {

/// A value for each vertex or arc, of which only the pages that are written to take memory, and time to
/// clear. So work on a corner of a large graph costs what that corner holds.
template <typename Value>
class PagedArray {
 public:
  PagedArray(std::size_t size, Value blank)
      : blank_(std::min<std::size_t>(size, page_size), blank), pages_(size / page_size + 1, blank_.data()) {}
  PagedArray(PagedArray&&) noexcept = default;
  PagedArray& operator=(PagedArray&&) noexcept = default;

  Value operator[](std::uint32_t index) const { return pages_[index / page_size][index % page_size]; }
  void prefetch(std::uint32_t index) const {
    __builtin_prefetch(pages_[index / page_size] + index % page_size);
  }

  /// For writing.
  Value& at(std::uint32_t index) {
    if (pages_[index / page_size] == blank_.data()) {
      open(index / page_size);
    }
    return pages_[index / page_size][index % page_size];
  }

  void clear() {
    for (const std::uint32_t page : opened_) {
      pages_[page] = blank_.data();
    }
    opened_.clear();
  }

  /// The indices, rising, of the values that are not blank.
  std::vector<std::uint32_t> written() const {
    std::vector<std::uint32_t> indices;
    for (std::uint32_t page = 0; page < pages_.size(); ++page) {
      for (std::uint32_t slot = 0; slot < blank_.size() && pages_[page] != blank_.data(); ++slot) {
        if (pages_[page][slot] != blank_[slot]) {
          indices.push_back(page * page_size + slot);
        }
      }
    }
    return indices;
  }

 private:
  static constexpr std::uint32_t page_size = 1024;

  [[gnu::noinline]] void open(std::uint32_t page) {
    std::vector<Value>& store =
        opened_.size() < stores_.size() ? stores_[opened_.size()] : stores_.emplace_back();
    store = blank_;
    pages_[page] = store.data();
    opened_.push_back(page);
  }

  std::vector<Value> blank_;
  std::vector<Value*> pages_;
  std::vector<std::uint32_t> opened_;
  std::vector<std::vector<Value>> stores_;
};

}  // namespace roadspan
