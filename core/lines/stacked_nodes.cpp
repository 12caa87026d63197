#include "core/lines/stacked_nodes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "core/base/parallel.hpp"

namespace roadspan {

std::map<std::size_t, Point> unstack_nodes(std::size_t count,
                                           const std::function<Point(std::size_t)>& place_of) {
  // Two bits for each hash spare nearly every node the sorting.
  const auto hash_bits = static_cast<int>(std::bit_width(count)) + 3;
  const auto slot_of = [&](std::size_t node) { return hash_of(place_of(node)) >> (64 - hash_bits); };
  std::vector<bool> is_taken(std::size_t{1} << hash_bits);
  std::vector<bool> is_shared(is_taken.size());
  for (std::size_t node = 0; node < count; ++node) {
    const std::size_t slot = slot_of(node);
    (is_taken[slot] ? is_shared : is_taken)[slot] = true;
  }
  auto suspects = collect<std::pair<Point, std::size_t>>({count}, {}, [&](std::size_t node, auto& found) {
    if (is_shared[slot_of(node)] && !std::isnan(place_of(node).x)) {
      found.emplace_back(place_of(node), node);
    }
  });
  std::sort(suspects.begin(), suspects.end());

  std::map<std::size_t, Point> moved;
  for (std::size_t index = 1, earlier = 0; index < suspects.size(); ++index) {
    const auto [place, node] = suspects[index];
    earlier = place == suspects[index - 1].first ? earlier + 1 : 0;
    if (earlier > 0) {
      const double distance = static_cast<double>(earlier) * std::ldexp(std::max(magnitude(place), 1.0), -38);
      moved[node] = {place.x, place.y - std::copysign(distance, place.y)};  // Away from the pole.
    }
  }
  return moved;
}

}  // namespace roadspan
