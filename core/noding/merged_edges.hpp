// Sorts segments or chains by their vertices, and makes one of those that repeat each other.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/large_vector.hpp"
#include "core/noding/arrangement.hpp"

namespace roadspan {

/// Edges are sorted in buckets, each for this many vertices.
inline constexpr VertexId bucket_width = 8192;

/// Sorts a bucket, and merges its repeats toward the front. Returns how many are left.
template <typename Item>
std::size_t merge_bucket(std::span<Item> bucket, std::span<const Road> roads, std::vector<Item>& sorted) {
  if (bucket.size() < bucket_width / 16) {
    sorted.assign(bucket.begin(), bucket.end());
    std::sort(sorted.begin(), sorted.end(), [](const Item& a, const Item& b) { return a.from < b.from; });
  } else {
    std::array<std::uint32_t, bucket_width> next{};
    for (const Item& edge : bucket) {
      ++next[edge.from % bucket_width];
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
    sorted.resize(bucket.size());
    for (const Item& edge : bucket) {
      sorted[next[edge.from % bucket_width]++] = edge;
    }
  }
  const auto comes_first = [](const Item& a, const Item& b) { return a.identity() < b.identity(); };
  std::size_t count = 0;
  for (auto run = sorted.begin(); run != sorted.end();) {
    const auto end =
        std::find_if(run, sorted.end(), [&](const Item& next) { return next.from != run->from; });
    if (end - run > 2) {
      std::sort(run, end, comes_first);
    } else if (end - run == 2 && comes_first(run[1], run[0])) {
      std::swap(run[0], run[1]);
    }
    for (; run != end; ++run) {
      if (count > 0 && bucket[count - 1].identity() == run->identity()) {
        bucket[count - 1].forward = cheaper_lane(roads, bucket[count - 1].forward, run->forward);
        bucket[count - 1].backward = cheaper_lane(roads, bucket[count - 1].backward, run->backward);
      } else if (run->has_length()) {
        bucket[count++] = *run;
      }
    }
  }
  return count;
}

/// `merge_repeated_segments` for the `count` edges that `emit(source, put)` gives for all sources.
template <typename Item, typename Emit>
std::vector<Item> merged_edges(std::size_t count, std::size_t source_count, std::size_t vertex_count,
                               std::span<const Road> roads, const StageProgress& progress, const Emit& emit) {
  std::vector<Item> edges = large_vector<Item>(count, count / 4);
  const std::vector<std::size_t> starts = deal_into_buckets<Item>(
      source_count, vertex_count / bucket_width + 1, edges, progress.part(0.1, 0.6),
      [&](std::size_t source, const auto& put) {
        emit(source, [&](const Item& edge) {
          put(std::min(edge.from, edge.to) / bucket_width, edge.from <= edge.to ? edge : edge.reversed());
        });
      });
  std::vector<std::size_t> sizes(starts.size() - 1);
  Chunks{sizes.size(), 8}.for_each(
      progress.part(0.6, 1), [&](std::size_t, std::size_t begin, std::size_t end) {
        std::vector<Item> spare;
        for (std::size_t bucket = begin; bucket < end; ++bucket) {
          sizes[bucket] = merge_bucket(
              std::span(edges).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]), roads, spare);
        }
      });
  std::size_t kept = 0;
  for (std::size_t bucket = 0; bucket < sizes.size(); kept += sizes[bucket++]) {
    if (kept != starts[bucket]) {
      std::copy_n(edges.data() + starts[bucket], sizes[bucket], edges.data() + kept);
    }
  }
  edges.resize(kept);
  return edges;
}

}  // namespace roadspan
