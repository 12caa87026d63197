// Parallel loops, whose results do not depend on the number of threads.
#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/base/diagnostics.hpp"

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

/// The indices below `count`, in runs of `size`.
struct Chunks {
  std::size_t count;
  std::size_t size = std::size_t{1} << 15;

  std::size_t number() const { return (count + size - 1) / size; }

  /// Calls `work(chunk, begin, end)` for each, in parallel.
  template <typename Work>
  void for_each(const StageProgress& progress, const Work& work) const {
    std::atomic<std::size_t> done = 0;
    const auto work_on = [&](std::size_t first, std::size_t last) {
      for (std::size_t chunk = first; chunk < last; ++chunk) {
        work(chunk, chunk * size, std::min(count, (chunk + 1) * size));
        progress(static_cast<double>(++done) / static_cast<double>(number()));
      }
    };
    for_blocks(number(), work_on, 1);
  }
};

template <typename Work>
void for_indices(std::size_t count, const StageProgress& progress, const Work& work) {
  Chunks{count}.for_each(progress, [&](std::size_t, std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      work(index);
    }
  });
}

/// Calls `work(index, found)` for each index, and returns all that it added to `found`, in the order of the
/// indices.
template <typename Item, typename Work>
std::vector<Item> collect(const Chunks& chunks, const StageProgress& progress, const Work& work) {
  std::vector<std::vector<Item>> found(chunks.number());
  chunks.for_each(progress, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      work(index, found[chunk]);
    }
  });
  std::size_t total = 0;
  for (const std::vector<Item>& some : found) {
    total += some.size();
  }
  std::vector<Item> all;
  all.reserve(total);
  for (const std::vector<Item>& some : found) {
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

/// Fills `sorted` by bucket, with the items that `emit(index, put)` gives to `put(bucket, item)` for each
/// index below `count`, and keeps their order within a bucket. Each index is asked twice. Returns where each
/// bucket starts, and then the end.
template <typename Item, typename Emit>
std::vector<std::size_t> deal_into_buckets(std::size_t count, std::size_t bucket_count,
                                           std::span<Item> sorted, const StageProgress& progress,
                                           const Emit& emit) {
  const Chunks chunks{count, std::max<std::size_t>(count / 64, 1 << 14)};
  std::vector<std::size_t> slots(chunks.number() * bucket_count);
  chunks.for_each(progress.part(0, 0.3), [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    std::size_t* const sizes = &slots[chunk * bucket_count];
    for (std::size_t index = begin; index < end; ++index) {
      emit(index, [&](std::size_t bucket, const Item&) { ++sizes[bucket]; });
    }
  });
  std::vector<std::size_t> starts{0};
  for (std::size_t bucket = 0; bucket < bucket_count; ++bucket) {
    std::size_t next = starts.back();
    for (std::size_t slot = bucket; slot < slots.size(); slot += bucket_count) {
      next += std::exchange(slots[slot], next);
    }
    starts.push_back(next);
  }
  chunks.for_each(progress.part(0.3, 1), [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    std::size_t* const next = &slots[chunk * bucket_count];
    for (std::size_t index = begin; index < end; ++index) {
      emit(index, [&](std::size_t bucket, const Item& item) { sorted[next[bucket]++] = item; });
    }
  });
  return starts;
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
