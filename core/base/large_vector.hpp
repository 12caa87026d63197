// On a large network, fresh memory costs more than the work that is done in it.
#pragma once

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/parallel.hpp"

namespace roadspan {

inline constexpr std::size_t large_page = std::size_t{2} << 20;

inline std::span<char> large_pages_in(void* memory, std::size_t bytes) {
  if (bytes < 2 * large_page) {
    return {};
  }
  const std::size_t skipped =
      (large_page - reinterpret_cast<std::uintptr_t>(memory) % large_page) % large_page;
  return {static_cast<char*>(memory) + skipped, (bytes - skipped) / large_page * large_page};
}

/// Asks the system for large pages, and has every thread fetch some. Only a hint, which may be ignored.
inline void fetch_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  if (const std::span<char> pages = large_pages_in(memory, bytes); !pages.empty()) {
    madvise(pages.data(), pages.size(), MADV_HUGEPAGE);
    const auto fetch = [&](std::size_t begin, std::size_t end) {
      madvise(&pages[begin * large_page], (end - begin) * large_page, MADV_POPULATE_WRITE);
    };
    for_blocks(pages.size() / large_page, fetch, 4);
  }
#endif
}

/// `count` default items, with room for `spare` more. Room that stays unused takes no memory.
template <typename Item>
std::vector<Item> large_vector(std::size_t count, std::size_t spare = 0) {
  std::vector<Item> items;
  items.reserve(count + spare);
  fetch_pages(items.data(), count * sizeof(Item));
  items.resize(count);
  return items;
}

/// Drops the items from `count` on, and gives their pages back with no copy of the rest, where the system
/// can.
template <typename Item>
void truncate_in_place(std::vector<Item>& items, std::size_t count) {
  [[maybe_unused]] const std::size_t bytes = (items.size() - count) * sizeof(Item);
  items.resize(count);
#if defined(MADV_HUGEPAGE) && defined(MADV_DONTNEED)
  if (const std::span<char> pages = large_pages_in(items.data() + count, bytes); !pages.empty()) {
    madvise(pages.data(), pages.size(), MADV_DONTNEED);
  }
#endif
}

/// Gives the memory back, which `clear` and assigning `{}` do not.
template <typename Item>
void release(std::vector<Item>& items) {
  std::vector<Item>().swap(items);
}

}  // namespace roadspan
