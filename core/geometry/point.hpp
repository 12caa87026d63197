#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace roadspan {

/// In the layer's CRS, easting or longitude first.
struct Point {
  double x = 0;
  double y = 0;

  auto operator<=>(const Point&) const = default;
};

inline Point operator+(Point a, Point b) {
  return {a.x + b.x, a.y + b.y};
}

inline Point operator-(Point a, Point b) {
  return {a.x - b.x, a.y - b.y};
}

inline Point operator*(double factor, Point a) {
  return {factor * a.x, factor * a.y};
}

inline double dot(Point a, Point b) {
  return a.x * b.x + a.y * b.y;
}

inline double cross(Point a, Point b) {
  return a.x * b.y - a.y * b.x;
}

inline double squared(Point a) {
  return dot(a, a);
}

inline double magnitude(Point a) {
  return std::max(std::abs(a.x), std::abs(a.y));
}

/// In the units of its coordinates.
inline double drawn_length(std::span<const Point> line) {
  double length = 0;
  for (std::size_t index = 1; index < line.size(); ++index) {
    length += std::sqrt(squared(line[index] - line[index - 1]));
  }
  return length;
}

/// Its high bits are the best. 0 and -0 are one coordinate, and adding zero gives them the same bits.
inline std::uint64_t hash_of(Point point) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  const std::uint64_t x = std::bit_cast<std::uint64_t>(point.x + 0.0) * golden_ratio;
  return (std::rotl(x, 32) ^ std::bit_cast<std::uint64_t>(point.y + 0.0)) * golden_ratio;
}

/// Exactly `a` at share 0, and exactly `b` at share 1.
inline Point along(Point a, Point b, double share) {
  return share == 1 ? b : a + share * (b - a);
}

/// How a small step in layer coordinates measures on the ground, near some place.
struct Metric {
  double xx = 1;
  double xy = 0;
  double yy = 1;

  double dot(Point a, Point b) const {
    return xx * a.x * b.x + xy * (a.x * b.y + a.y * b.x) + yy * a.y * b.y;
  }
  double squared(Point step) const { return dot(step, step); }

  /// The least squared ground length of a step of one layer unit.
  double least_scale() const { return std::max(0.0, (xx + yy) / 2 - std::hypot((xx - yy) / 2, xy)); }
};

/// The share of the way from `a` to `b` at which the segment is nearest to `point`.
inline double nearest_share(Point point, Point a, Point b, const Metric& metric = {}) {
  const double length = metric.squared(b - a);
  return length > 0 ? std::clamp(metric.dot(point - a, b - a) / length, 0.0, 1.0) : 0;
}

inline bool is_near_segment(Point point, Point a, Point b, double distance) {
  const Point step = b - a;
  const double aside = cross(step, point - a);
  if (aside * aside > distance * distance * squared(step)) {
    return false;
  }
  if (dot(point - a, step) <= 0) {
    return squared(point - a) <= distance * distance;
  }
  return dot(point - b, step) < 0 || squared(point - b) <= distance * distance;
}

/// Starts empty. Its edges belong to it.
struct Box {
  Point low{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  Point high{-low.x, -low.y};

  void add(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
  }
  void add(Point point) { add(Box{point, point}); }

  bool is_empty() const { return low.x > high.x; }
  Box grown(double margin) const { return {low - Point{margin, margin}, high + Point{margin, margin}}; }

  bool holds(const Box& other) const {
    return meets({other.low, other.low}) && meets({other.high, other.high});
  }

  bool meets(const Box& other) const {
    // One maximum in place of four branches, which searches of a tree could not predict.
    return std::max(std::max(low.x - other.high.x, other.low.x - high.x),
                    std::max(low.y - other.high.y, other.low.y - high.y)) <= 0;
  }
};

inline Box box_of(Point a, Point b) {
  return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
}

inline Box box_of(std::span<const Point> points) {
  Box box;
  for (const Point point : points) {
    box.add(point);
  }
  return box;
}

/// Closed rings: the shell, then its holes.
using Polygon = std::vector<std::vector<Point>>;
}  // namespace roadspan
