#include "core/geometry/spatial_order.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

/// Four levels of the curve at once. An entry is looked up by the curve's pose (mirrored, reversed) and four
/// bits each of x and y. It holds the next pose and eight bits of the key.
constexpr std::array<std::uint16_t, 1024> hilbert_steps = [] {
  std::array<std::uint16_t, 1024> steps{};
  for (unsigned entry = 0; entry < steps.size(); ++entry) {
    unsigned mirrored = entry >> 9;
    unsigned reversed = (entry >> 8) & 1;
    unsigned key = 0;
    for (int bit = 3; bit >= 0; --bit) {
      unsigned x = ((entry >> (4 + bit)) & 1) ^ reversed;
      unsigned y = ((entry >> bit) & 1) ^ reversed;
      if (mirrored != 0) {
        std::swap(x, y);
      }
      key = key << 2 | ((3 * x) ^ y);
      mirrored ^= 1 - y;
      reversed ^= (1 - y) & x;
    }
    steps[entry] = static_cast<std::uint16_t>(mirrored << 9 | reversed << 8 | key);
  }
  return steps;
}();

std::uint32_t hilbert_key(unsigned x, unsigned y) {
  std::uint32_t key = 0;
  unsigned step = 0;
  for (int shift = 12; shift >= 0; shift -= 4) {
    step = hilbert_steps[(step & 0x300) | ((x >> shift) & 15) << 4 | ((y >> shift) & 15)];
    key = key << 8 | (step & 0xff);
  }
  return key;
}

void order_within(std::span<const Point> points, std::span<KeyedIndex> items, const Box& box) {
  const double side = magnitude(box.high - box.low);
  for_indices(items.size(), [&](std::size_t index) {
    const Point offset = points[items[index].index] - box.low;
    items[index].key = hilbert_key(static_cast<unsigned>(offset.x / side * 65535),
                                   static_cast<unsigned>(offset.y / side * 65535));
  });
  sort_by_key(items);
}

/// Orders each run of equal keys.
void refine(std::span<const Point> points, std::span<KeyedIndex> items) {
  constexpr std::size_t fewest_for_a_curve = 32;
  for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
    Box box;
    for (; end < items.size() && items[end].key == items[begin].key; ++end) {
      box.add(points[items[end].index]);
    }
    const std::span<KeyedIndex> run = items.subspan(begin, end - begin);
    if (box.low == box.high) {
      continue;
    }
    if (run.size() < fewest_for_a_curve) {
      std::sort(run.begin(), run.end(), [&](KeyedIndex a, KeyedIndex b) {
        return std::pair(points[a.index], a.index) < std::pair(points[b.index], b.index);
      });
    } else {
      order_within(points, run, box);
      refine(points, run);
    }
  }
}

}  // namespace

void sort_by_key(std::span<KeyedIndex> items) {
  constexpr unsigned digit_bits = 11;
  constexpr std::uint32_t digit_mask = (1U << digit_bits) - 1;
  if (items.size() < 256) {
    std::stable_sort(items.begin(), items.end(), [](KeyedIndex a, KeyedIndex b) { return a.key < b.key; });
    return;
  }
  std::vector<KeyedIndex> spare(items.size());
  std::span<KeyedIndex> from = items;
  std::span<KeyedIndex> to = spare;
  for (unsigned shift = 0; shift < 32; shift += digit_bits) {
    std::array<std::uint32_t, digit_mask + 1> start{};
    for (const KeyedIndex item : from) {
      ++start[(item.key >> shift) & digit_mask];
    }
    if (start.front() == items.size()) {
      continue;
    }
    std::exclusive_scan(start.begin(), start.end(), start.begin(), 0U);
    for (const KeyedIndex item : from) {
      to[start[(item.key >> shift) & digit_mask]++] = item;
    }
    std::swap(from, to);
  }
  if (from.data() != items.data()) {
    std::copy(from.begin(), from.end(), items.begin());
  }
}

std::vector<std::uint32_t> spatial_order(std::span<const Point> points) {
  std::vector<KeyedIndex> items(points.size());
  for (std::uint32_t index = 0; index < items.size(); ++index) {
    items[index] = {0, index};
  }
  refine(points, items);
  std::vector<std::uint32_t> order(items.size());
  std::transform(items.begin(), items.end(), order.begin(), [](KeyedIndex item) { return item.index; });
  return order;
}

}  // namespace roadspan
