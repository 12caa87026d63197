// Parallel loops that report their progress, and whose results do not depend on the number of threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/base/parallel.hpp"

namespace roadspan {

/// Where a step of a long job tells the share of itself that is done, from any thread. Telling may throw, to
/// cancel.
class Pace {
 public:
  Pace() = default;
  explicit Pace(std::function<void(double)> report) : report_(std::move(report)) {}

  void operator()(double share) const {
    if (report_) {
      report_(from_ + share * width_);
    }
  }

  /// For a smaller step, which spans these shares of this one.
  Pace part(double from, double to) const {
    Pace part = *this;
    part.from_ = from_ + from * width_;
    part.width_ = (to - from) * width_;
    return part;
  }

 private:
  std::function<void(double)> report_;
  double from_ = 0;
  double width_ = 1;
};

/// The callback must outlive the result.
inline Pace pace_of(const Progress& progress, Stage stage) {
  return Pace([&progress, stage](double share) { progress(stage, share); });
}

/// The indices below `count`, in runs of `size`.
struct Chunks {
  std::size_t count;
  std::size_t size = std::size_t{1} << 15;

  std::size_t number() const { return (count + size - 1) / size; }

  /// Calls `work(chunk, begin, end)` for each, in parallel.
  template <typename Work>
  void for_each(const Pace& pace, const Work& work) const {
    std::atomic<std::size_t> done = 0;
    const auto work_on = [&](std::size_t first, std::size_t last) {
      for (std::size_t chunk = first; chunk < last; ++chunk) {
        work(chunk, chunk * size, std::min(count, (chunk + 1) * size));
        pace(static_cast<double>(++done) / static_cast<double>(number()));
      }
    };
    for_blocks(number(), work_on, 1);
  }
};

template <typename Work>
void for_indices(std::size_t count, const Pace& pace, const Work& work) {
  Chunks{count}.for_each(pace, [&](std::size_t, std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      work(index);
    }
  });
}

/// Calls `work(index, found)` for each index, and returns all that it added to `found`, in the order of the
/// indices.
template <typename Item, typename Work>
std::vector<Item> collect(const Chunks& chunks, const Pace& pace, const Work& work) {
  std::vector<std::vector<Item>> found(chunks.number());
  chunks.for_each(pace, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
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
                                           std::span<Item> sorted, const Pace& pace, const Emit& emit) {
  const Chunks chunks{count, std::max<std::size_t>(count / 64, 1 << 14)};
  std::vector<std::size_t> slots(chunks.number() * bucket_count);
  chunks.for_each(pace.part(0, 0.3), [&](std::size_t chunk, std::size_t begin, std::size_t end) {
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
  chunks.for_each(pace.part(0.3, 1), [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    std::size_t* const next = &slots[chunk * bucket_count];
    for (std::size_t index = begin; index < end; ++index) {
      emit(index, [&](std::size_t bucket, const Item& item) { sorted[next[bucket]++] = item; });
    }
  });
  return starts;
}

}  // namespace roadspan
