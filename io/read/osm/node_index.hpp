#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace roadspan {

/// Numbers a set of node ids from 0, in about 10 bytes for each, however the ids are spread.
class NodeIndex {
 public:
  /// The ids may repeat. There must be fewer than 2^32 of them.
  NodeIndex(std::span<const std::int64_t> ids, const std::function<void(double)>& progress);

  std::size_t size() const { return ids_.size(); }

  /// Constant time where ids are evenly spread, and logarithmic at worst.
  std::optional<std::uint32_t> find(std::int64_t id) const;

 private:
  std::uint64_t bucket_of(std::int64_t id) const {
    return (static_cast<std::uint64_t>(id) - static_cast<std::uint64_t>(least_)) >> shift_;
  }

  std::int64_t least_ = 0;
  unsigned shift_ = 0;
  std::vector<std::int64_t> ids_;      ///< Sorted.
  std::vector<std::uint32_t> starts_;  ///< Of each bucket of ids, and then their number.
};

}  // namespace roadspan
