// On a large network, fresh memory costs more than the work that is done in it.
#pragma once

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/parallel.hpp"

namespace roadspan {

/// Asks the system for large pages, and has every thread fetch some. Only a hint, which may be ignored.
inline void fetch_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr std::size_t page = std::size_t{2} << 20;
  if (bytes < 2 * page) {
    return;
  }
  const std::size_t skipped = (page - reinterpret_cast<std::uintptr_t>(memory) % page) % page;
  char* const first = static_cast<char*>(memory) + skipped;
  const std::size_t pages = (bytes - skipped) / page;
  madvise(first, pages * page, MADV_HUGEPAGE);
  const auto fetch = [&](std::size_t begin, std::size_t end) {
    madvise(first + begin * page, (end - begin) * page, MADV_POPULATE_WRITE);
  };
  for_blocks(pages, fetch, 4);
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

/// Gives the memory back, which `clear` and assigning `{}` do not.
template <typename Item>
void release(std::vector<Item>& items) {
  std::vector<Item>().swap(items);
}

}  // namespace roadspan
