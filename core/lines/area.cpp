#include "core/lines/area.hpp"

#include <algorithm>
#include <utility>

#include <cmath>
#include "core/geometry/orientation.hpp"
#include "core/geometry/spatial_order.hpp"

namespace roadspan {
namespace {

/// Where x repeats round the globe, each polygon is put wherever it shows in the roads' turn.
std::vector<std::array<Point, 2>> sides_of(const std::vector<Polygon>& polygons, const Metadata& metadata) {
  const double period = metadata.crs().period;
  std::vector<std::array<Point, 2>> sides;
  for (const Polygon& polygon : polygons) {
    const Box box = box_of(polygon.front());
    for (const double shift : {0.0, -period, period}) {
      const bool shows = box.high.x + shift > metadata.west && box.low.x + shift < metadata.west + period;
      for (const std::vector<Point>& ring : polygon) {
        for (std::size_t index = 1; index < ring.size() && (period == 0 || shows); ++index) {
          sides.push_back({ring[index - 1] + Point{shift, 0}, ring[index] + Point{shift, 0}});
        }
      }
      if (period == 0) {
        break;
      }
    }
  }
  return sides;
}

std::vector<std::uint32_t> order_of_numbers(std::span<const Point> points) {
  std::vector<std::uint32_t> indices;
  std::vector<Point> numbers;
  for (std::uint32_t index = 0; index < points.size(); ++index) {
    if (!std::isnan(points[index].x)) {
      indices.push_back(index);
      numbers.push_back(points[index]);
    }
  }
  std::vector<std::uint32_t> order = spatial_order(numbers);
  std::ranges::transform(order, order.begin(), [&](std::uint32_t rank) { return indices[rank]; });
  return order;
}

}  // namespace

PointIndex::PointIndex(std::vector<Point> points)
    : points_(std::move(points)),
      order_(order_of_numbers(points_)),
      tree_(order_.size(),
            [&](std::size_t rank) { return box_of(points_[order_[rank]], points_[order_[rank]]); }) {}

std::vector<std::uint32_t> PointIndex::within(const Area& area) const {
  std::vector<std::uint32_t> found;
  tree_.query(area.box(), [&](std::uint32_t rank) {
    if (area.contains(points_[order_[rank]])) {
      found.push_back(order_[rank]);
    }
  });
  std::ranges::sort(found);
  return found;
}

double boundary_tolerance(const Metadata& metadata) {
  return metadata.default_snap / metadata.crs().rough_metres_per_unit();
}

Area::Area(const std::vector<Polygon>& polygons, const Metadata& metadata)
    : tolerance_(boundary_tolerance(metadata)),
      sides_(sides_of(polygons, metadata)),
      tree_(sides_.size(), [&](std::size_t index) { return box_of(sides_[index]).grown(tolerance_); }) {
  for (const Side& side : sides_) {
    box_.add(box_of(side).grown(tolerance_));
  }
}

/// A point on an outline goes with one just beside it, or if that is in no area, with the first that has it.
bool Area::is_in_charge_of(Point point, std::span<const Area> all) const {
  const Where own = side_of(point);
  if (own != Where::on_outline) {
    return own == Where::inside;
  }
  const Area* first = nullptr;
  for (const Point way : {Point{0.8718, 0.4899}, Point{-0.3162, 0.9487}, Point{-0.6033, -0.7975}}) {
    const Point beside = point + 16 * tolerance_ * way;
    bool is_taken = false;
    for (const Area& area : all) {
      if (area.box_.meets({point, point}) && area.contains(point)) {
        first = first == nullptr ? &area : first;
        is_taken = is_taken || area.side_of(beside) == Where::inside;
      }
    }
    if (is_taken) {
      return side_of(beside) == Where::inside;
    }
  }
  return first == nullptr || first->sides_ == sides_;
}

Area::Where Area::side_of(Point point) const {
  bool is_inside = false;
  bool is_on_boundary = false;
  tree_.query({point, {box_.high.x, point.y}}, [&](std::uint32_t index) {
    const auto [a, b] = sides_[index];
    is_on_boundary = is_on_boundary || is_near_segment(point, a, b, tolerance_);
    if ((a.y > point.y) != (b.y > point.y) && (orientation(a, b, point) > 0) == (b.y > a.y)) {
      is_inside = !is_inside;
    }
  });
  return is_on_boundary ? Where::on_outline : is_inside ? Where::inside : Where::outside;
}

std::vector<Point> Area::cuts(Point from, Point to) const {
  // Both directions of a road must be cut at the very same points.
  const Point a = std::min(from, to);
  const Point b = std::max(from, to);
  bool is_near = false;
  std::vector<double> shares;
  tree_.query(box_of(a, b), [&](std::uint32_t index) {
    const auto [c, d] = sides_[index];
    is_near = true;
    if (is_near_segment(c, a, b, tolerance_)) {
      shares.push_back(nearest_share(c, a, b));
    }
    if (cross_properly(a, b, c, d)) {
      shares.push_back(crossing_share(a, b, c, d));
    }
  });
  if (!is_near) {
    return {};
  }
  std::sort(shares.begin(), shares.end());
  std::vector<Point> points{a};
  for (const double share : shares) {
    const Point point = along(a, b, share);
    if (std::min(squared(point - points.back()), squared(point - b)) > 4 * tolerance_ * tolerance_) {
      points.push_back(point);
    }
  }
  points.push_back(b);
  if (a != from) {
    std::reverse(points.begin(), points.end());
  }
  return points;
}

void Area::clip(std::span<const Point> line, RoadId road, Lines& inside) const {
  bool is_drawing = false;
  // A cut between two stretches that are both inside is no vertex, so its point is replaced by the next.
  const auto pass = [&](Point from, Point to, bool is_inside, bool starts_at_cut) {
    if (is_inside && !is_drawing) {
      inside.start_line(road);
      inside.add_point(from);
      if (from != line.front()) {
        inside.cuts.push_back(inside.lines.back().first);
      }
    }
    if (is_inside && is_drawing && starts_at_cut) {
      inside.points.back() = to;
    } else if (is_inside) {
      inside.add_point(to);
    } else if (is_drawing) {
      if (inside.points.back() != line.back()) {
        inside.cuts.push_back(static_cast<std::uint32_t>(inside.points.size() - 1));
      }
      inside.end_line();
    }
    is_drawing = is_inside;
  };
  bool knows_side = false;
  for (std::size_t index = 1; index < line.size(); ++index) {
    const std::vector<Point> points = cuts(line[index - 1], line[index]);
    if (points.empty()) {
      pass(line[index - 1], line[index], knows_side ? is_drawing : contains(line[index]), false);
    }
    for (std::size_t cut = 1; cut < points.size(); ++cut) {
      pass(points[cut - 1], points[cut], contains(0.5 * (points[cut - 1] + points[cut])), cut > 1);
    }
    knows_side = points.empty();
  }
  pass({}, {}, false, false);
}

}  // namespace roadspan
