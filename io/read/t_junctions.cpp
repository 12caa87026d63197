#include "io/read/t_junctions.hpp"

#include <algorithm>
#include <utility>

#include "core/geometry/box_tree.hpp"
#include "core/geometry/spatial_order.hpp"

namespace roadspan {
namespace {

/// The index of one point for each place, in spatial order.
std::vector<std::uint32_t> distinct_points(const std::vector<Point>& points) {
  std::vector<std::uint32_t> indices = spatial_order(points);
  const auto is_same = [&](std::uint32_t a, std::uint32_t b) { return points[a] == points[b]; };
  indices.erase(std::unique(indices.begin(), indices.end(), is_same), indices.end());
  return indices;
}

}  // namespace

void keep_t_junctions(Lines& lines, const Reprojection& to_own_crs, const Crs& own_crs, double tolerance) {
  std::vector<Point> own = lines.points;
  if (lines.lines.empty() || !to_own_crs.apply(own)) {
    return;
  }
  const std::vector<std::uint32_t> places = distinct_points(lines.points);
  const BoxTree tree(places.size(),
                     [&](std::size_t place) { return box_of(own[places[place]], own[places[place]]); });

  const Lines before{nullptr, {}, std::exchange(lines.lines, {}), std::exchange(lines.points, {})};
  std::vector<std::pair<double, std::uint32_t>> stops;
  for (const Line& line : before.lines) {
    lines.start_line(line.road);
    lines.add_point(before.points[line.first]);
    for (std::uint32_t index = line.first + 1; index < line.first + line.size; ++index) {
      const Point a = own[index - 1];
      const Point b = own[index];
      stops.clear();
      tree.query(box_of(a, b).grown(tolerance), [&](std::uint32_t place) {
        const Point point = own[places[place]];
        const bool is_between = std::min(squared(point - a), squared(point - b)) > tolerance * tolerance;
        if (is_between && !own_crs.wraps(a.x, b.x) && is_near_segment(point, a, b, tolerance)) {
          stops.emplace_back(nearest_share(point, a, b), places[place]);
        }
      });
      std::sort(stops.begin(), stops.end());
      for (const auto& [share, stop] : stops) {
        lines.add_point(before.points[stop]);
      }
      lines.add_point(before.points[index]);
    }
    lines.end_line();
  }
}

}  // namespace roadspan
