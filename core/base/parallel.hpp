#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <cstddef>
#include <cstdint>

namespace roadspan {

/// Calls `work(begin, end)` on blocks of the indices below `count`, in parallel. Small jobs start no task.
template <typename Work>
void for_blocks(std::size_t count, const Work& work, std::size_t grain = 4096) {
  if (count <= grain) {
    work(std::size_t{0}, count);
    return;
  }
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, grain),
                    [&](const tbb::blocked_range<std::size_t>& block) { work(block.begin(), block.end()); });
}

template <typename Work>
void for_indices(std::size_t count, const Work& work) {
  for_blocks(count, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      work(index);
    }
  });
}

// These stand in for std::atomic_ref, which libc++ has only from version 19.

/// Adds one to a count that other threads add to as well, and returns what it was.
template <typename Count>
Count take_ticket(Count& count) {
  return __atomic_fetch_add(&count, 1, __ATOMIC_RELAXED);
}

/// Safe while other threads raise the same flag.
inline void raise_flag(std::uint8_t& flag) {
  __atomic_store_n(&flag, 1, __ATOMIC_RELAXED);
}

inline bool is_raised(const std::uint8_t& flag) {
  return __atomic_load_n(&flag, __ATOMIC_RELAXED) != 0;
}

/// Returns the bits as they were.
inline std::uint64_t raise_bits(std::uint64_t& word, std::uint64_t bits) {
  return __atomic_fetch_or(&word, bits, __ATOMIC_RELAXED);
}

}  // namespace roadspan
