// Predicates that are right whatever the rounding.
#pragma once

#include <array>

#include "core/geometry/point.hpp"

namespace roadspan {

/// The slow part of `orientation`, from GEOS.
int robust_orientation(Point a, Point b, Point c);

/// 1 if a, b, c turn left, -1 if they turn right, 0 if they lie in line.
inline int orientation(Point a, Point b, Point c) {
  const double left = (b.x - a.x) * (c.y - a.y);
  const double right = (b.y - a.y) * (c.x - a.x);
  if (std::abs(left - right) > 1e-15 * (std::abs(left) + std::abs(right))) {
    return left > right ? 1 : -1;
  }
  return robust_orientation(a, b, c);
}

/// Whether segments ab and cd cross at one point inside both.
inline bool cross_properly(Point a, Point b, Point c, Point d) {
  return orientation(a, b, c) * orientation(a, b, d) < 0 && orientation(c, d, a) * orientation(c, d, b) < 0;
}

/// For segments that cross properly: the share of the way from `a` to `b` at which they do.
double crossing_share(Point a, Point b, Point c, Point d);

/// Orders the directions from `centre` anticlockwise, starting from east.
bool comes_first_around(Point centre, Point a, Point b);

/// Sorts items as `comes_first_around` orders the points that they lead to.
template <typename Item, typename Toward>
void sort_around(Point centre, std::span<Item> items, const Toward& toward) {
  // Most junctions have a few roads in plainly different directions, which can be ranked without a branch.
  constexpr std::size_t few = 4;
  constexpr double plainly_apart = 1e-12;
  if (items.size() <= few) {
    std::array<Item, few> given{};
    std::array<double, few> quarter_turns{5, 6, 7, 8};
    for (std::size_t index = 0; index < items.size(); ++index) {
      given[index] = items[index];
      const Point step = toward(items[index]) - centre;
      const double westward = 1 - step.x / (std::abs(step.x) + std::abs(step.y));
      quarter_turns[index] = 2 + std::copysign(2 - westward, -(step.y + 0.0));
    }
    std::array<std::size_t, few> rank{};
    std::size_t plain_pairs = 0;
    for (std::size_t a = 0; a < few; ++a) {
      for (std::size_t b = 0; b < few; ++b) {
        rank[a] += quarter_turns[b] + plainly_apart < quarter_turns[a] ? 1 : 0;
      }
      plain_pairs += rank[a];
    }
    if (plain_pairs == few * (few - 1) / 2) {
      for (std::size_t index = 0; index < items.size(); ++index) {
        items[rank[index]] = given[index];
      }
      return;
    }
  }
  std::sort(items.begin(), items.end(),
            [&](Item a, Item b) { return comes_first_around(centre, toward(a), toward(b)); });
}

}  // namespace roadspan
