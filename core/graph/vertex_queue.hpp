#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <queue>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

/// The vertices that a search has yet to scan, in buckets of distance. A bucket's entries come out together
/// and in no order, so that their memory can be fetched ahead. What is then added within that bucket, or far
/// beyond it, goes through a heap. So no vertex is scanned more than twice, whatever the width.
class VertexQueue {
 public:
  struct Entry {
    double distance;
    VertexId vertex;
    ArcId parent_arc;

    bool operator>(const Entry& other) const { return distance > other.distance; }
  };

  /// A bucket is half as wide as a usual arc is long.
  explicit VertexQueue(const Graph& graph) {
    std::vector<double> sample;
    for (std::size_t arc = 0; arc < graph.arcs.size(); arc += graph.arcs.size() / 31 + 1) {
      if (const double weight = graph.arcs[arc].weight; weight > 1e-300 && weight != closed) {
        sample.push_back(weight);
      }
    }
    std::sort(sample.begin(), sample.end());
    scale_ = sample.empty() ? 1 : 2 / sample[sample.size() / 2];
  }

  void clear() {
    for (; filled_ != 0; filled_ &= filled_ - 1) {
      ring_[std::countr_zero(filled_)].clear();
    }
    heap_ = {};
    current_ = -1;
  }

  /// Whether some entry may be at most this far.
  bool reaches(double distance) const {
    return (filled_ != 0 || !heap_.empty()) && next() <= bucket_of(distance);
  }

  void push(const Entry& entry) {
    const std::int64_t bucket = bucket_of(entry.distance);
    if (static_cast<std::uint64_t>(bucket - current_ - 1) < ring_size) {
      ring_[bucket % ring_size].push_back(entry);
      filled_ |= std::uint64_t{1} << bucket % ring_size;
    } else {
      heap_.push(entry);
    }
  }

  /// Takes the nearest bucket, or else the nearest entry. There must be one.
  std::span<const Entry> take() {
    const std::int64_t bucket = next();
    batch_.clear();
    if (bucket > current_) {
      current_ = bucket;
      batch_.swap(ring_[bucket % ring_size]);
      filled_ &= ~(std::uint64_t{1} << bucket % ring_size);
    }
    if (batch_.empty()) {
      batch_.push_back(heap_.top());
      heap_.pop();
    }
    return batch_;
  }

 private:
  static constexpr std::uint64_t ring_size = 64;

  std::int64_t bucket_of(double distance) const {
    return static_cast<std::int64_t>(std::min(distance * scale_, 0x1p62));
  }

  std::int64_t next() const {
    const int turn = static_cast<int>((current_ + 1) % ring_size);
    return std::min(filled_ == 0 ? INT64_MAX : current_ + 1 + std::countr_zero(std::rotr(filled_, turn)),
                    heap_.empty() ? INT64_MAX : bucket_of(heap_.top().distance));
  }

  double scale_;
  std::int64_t current_ = -1;
  std::uint64_t filled_ = 0;  ///< A bit for each bucket of the ring, which holds those after the current one.
  std::array<std::vector<Entry>, ring_size> ring_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap_;
  std::vector<Entry> batch_;
};

}  // namespace roadspan
