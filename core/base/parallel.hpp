#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <cstddef>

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

}  // namespace roadspan
