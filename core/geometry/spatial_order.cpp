#include "core/geometry/spatial_order.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

#include "core/base/large_vector.hpp"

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

struct KeyedIndex {
  std::uint32_t key;
  std::uint32_t index;
};

constexpr unsigned digit_bits = 11;
constexpr std::uint32_t digit_count = 1U << digit_bits;

/// A stable sort, by radix if there are many, of keys that differ only in their lowest `bits`.
void sort_by_key(std::span<KeyedIndex> items, unsigned bits) {
  if (items.size() < 256) {
    std::sort(items.begin(), items.end(), [](KeyedIndex a, KeyedIndex b) {
      return std::pair(a.key, a.index) < std::pair(b.key, b.index);
    });
    return;
  }
  std::vector<KeyedIndex> spare(items.size());
  std::span<KeyedIndex> from = items;
  std::span<KeyedIndex> to = spare;
  for (unsigned shift = 0; shift < bits; shift += digit_bits) {
    std::array<std::uint32_t, digit_count> start{};
    for (const KeyedIndex item : from) {
      ++start[(item.key >> shift) % digit_count];
    }
    std::exclusive_scan(start.begin(), start.end(), start.begin(), 0U);
    for (const KeyedIndex item : from) {
      to[start[(item.key >> shift) % digit_count]++] = item;
    }
    std::swap(from, to);
  }
  if (from.data() != items.data()) {
    std::copy(from.begin(), from.end(), items.begin());
  }
}

/// A curve through the square that holds a box.
class Curve {
 public:
  explicit Curve(const Box& box) : corner_(box.low), side_(magnitude(box.high - box.low)) {}

  std::uint32_t key(Point point) const {
    const Point offset = point - corner_;
    return side_ == 0 ? 0
                      : hilbert_key(static_cast<unsigned>(offset.x / side_ * 65535),
                                    static_cast<unsigned>(offset.y / side_ * 65535));
  }

 private:
  Point corner_;
  double side_;
};

/// Orders each run of equal keys. Then a key is 1 for the first item at its point, and 0 for the others.
void refine(std::span<const Point> points, std::span<KeyedIndex> items) {
  constexpr std::size_t fewest_for_a_curve = 32;
  constexpr std::size_t lookahead = 24;
  for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
    Box box;
    for (; end < items.size() && items[end].key == items[begin].key; ++end) {
      __builtin_prefetch(&points[items[std::min(end + lookahead, items.size() - 1)].index]);
      box.add(points[items[end].index]);
    }
    const std::span<KeyedIndex> run = items.subspan(begin, end - begin);
    if (box.low != box.high && run.size() >= fewest_for_a_curve) {
      const Curve curve(box);
      for (KeyedIndex& item : run) {
        item.key = curve.key(points[item.index]);
      }
      sort_by_key(run, 32);
      refine(points, run);
      continue;
    }
    if (box.low != box.high) {
      std::sort(run.begin(), run.end(), [&](KeyedIndex a, KeyedIndex b) {
        return std::pair(points[a.index], a.index) < std::pair(points[b.index], b.index);
      });
    }
    run[0].key = 1;
    for (std::size_t index = 1; index < run.size(); ++index) {
      run[index].key = points[run[index].index] != points[run[index - 1].index] ? 1 : 0;
    }
  }
}

/// Each item is a point's index, with the key that `refine` leaves.
std::vector<KeyedIndex> along_the_curve(std::span<const Point> points, const StageProgress& progress) {
  // The highest bits of the key choose a bucket that fits in the cache, and that one thread sorts.
  const unsigned bucket_bits = std::min<unsigned>(std::bit_width(points.size() >> 11), 13);
  const unsigned low_bits = 32 - bucket_bits;
  const Curve curve(extent_of(points));
  std::vector<std::uint32_t> keys = large_vector<std::uint32_t>(points.size());
  for_indices(points.size(), progress.part(0, 0.15),
              [&](std::size_t index) { keys[index] = curve.key(points[index]); });
  std::vector<KeyedIndex> items = large_vector<KeyedIndex>(points.size());
  const std::vector<std::size_t> starts =
      deal_into_buckets<KeyedIndex>(points.size(), std::size_t{1} << bucket_bits, items,
                                    progress.part(0.15, 0.35), [&](std::size_t index, const auto& put) {
                                      put(std::uint64_t{keys[index]} >> low_bits,
                                          KeyedIndex{keys[index], static_cast<std::uint32_t>(index)});
                                    });
  Chunks{starts.size() - 1, 4}.for_each(
      progress.part(0.35, 1), [&](std::size_t, std::size_t begin, std::size_t end) {
        for (std::size_t bucket = begin; bucket < end; ++bucket) {
          const auto own = std::span(items).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]);
          sort_by_key(own, low_bits);
          refine(points, own);
        }
      });
  return items;
}

}  // namespace

Box extent_of(std::span<const Point> points) {
  const Chunks chunks{points.size()};
  std::vector<Box> boxes(chunks.number());
  chunks.for_each({}, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    boxes[chunk] = box_of(points.subspan(begin, end - begin));
  });
  Box extent;
  for (const Box& box : boxes) {
    extent.add(box);
  }
  return extent;
}

std::vector<std::uint32_t> spatial_order(std::span<const Point> points) {
  const std::vector<KeyedIndex> items = along_the_curve(points, {});
  std::vector<std::uint32_t> order(items.size());
  std::transform(items.begin(), items.end(), order.begin(), [](KeyedIndex item) { return item.index; });
  return order;
}

NumberedPoints number_points(std::span<const Point> points, const StageProgress& progress) {
  const std::vector<KeyedIndex> items = along_the_curve(points, progress.part(0, 0.7));
  const Chunks chunks{items.size()};
  std::vector<std::uint32_t> before(chunks.number() + 1);
  chunks.for_each({}, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    before[chunk + 1] = std::accumulate(&items[begin], items.data() + end, 0U,
                                        [](std::uint32_t sum, KeyedIndex item) { return sum + item.key; });
  });
  std::partial_sum(before.begin(), before.end(), before.begin());

  NumberedPoints numbered{large_vector<Point>(before.back(), before.back() / 4),
                          large_vector<std::uint32_t>(points.size())};
  chunks.for_each(progress.part(0.7, 1), [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    std::uint32_t count = before[chunk];
    for (const KeyedIndex item : std::span(items).subspan(begin, end - begin)) {
      if (item.key != 0) {
        numbered.distinct[count++] = points[item.index];
      }
      numbered.number_of_point[item.index] = count - 1;
    }
  });
  return numbered;
}

}  // namespace roadspan
