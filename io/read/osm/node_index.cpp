#include "io/read/osm/node_index.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>

#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

constexpr std::size_t ids_in_bucket = 8;

}  // namespace

NodeIndex::NodeIndex(std::span<const std::int64_t> ids, const std::function<void(double)>& progress)
    : ids_(ids.size()), starts_(1) {
  if (ids.empty()) {
    return;
  }
  const auto [least, greatest] = std::ranges::minmax(ids);
  least_ = least;
  while (bucket_of(greatest) > ids.size() / ids_in_bucket + 1) {
    ++shift_;
  }
  // A counting sort into the buckets leaves only short runs to compare.
  starts_.resize(bucket_of(greatest) + 2);
  for (const std::int64_t id : ids) {
    ++starts_[bucket_of(id)];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  progress(0.2);
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    ids_[--starts_[bucket_of(*id)]] = *id;
  }
  progress(0.5);
  for_indices(starts_.size() - 1, [&](std::size_t bucket) {
    tbb::parallel_sort(ids_.begin() + starts_[bucket], ids_.begin() + starts_[bucket + 1]);
  });

  progress(0.8);
  ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  std::ranges::fill(starts_, 0);
  for (const std::int64_t id : ids_) {
    ++starts_[bucket_of(id) + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::optional<std::uint32_t> NodeIndex::find(std::int64_t id) const {
  const std::uint64_t bucket = bucket_of(id);
  if (bucket >= starts_.size() - 1) {
    return std::nullopt;
  }
  const auto end = ids_.begin() + starts_[bucket + 1];
  const auto found = std::lower_bound(ids_.begin() + starts_[bucket], end, id);
  return found != end && *found == id ? std::optional<std::uint32_t>(found - ids_.begin()) : std::nullopt;
}

}  // namespace roadspan
