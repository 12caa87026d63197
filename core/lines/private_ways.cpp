#include "core/lines/private_ways.hpp"

#include <algorithm>
#include <utility>

#include "core/geometry/spatial_order.hpp"

namespace roadspan {

std::shared_ptr<const PrivateWays> take_private_ways(Lines& lines, std::vector<Point> gates) {
  const auto is_private = [](const Road& road) { return road.is_private; };
  if (gates.empty() && std::ranges::none_of(lines.roads, is_private)) {
    return nullptr;
  }
  Lines own;
  std::vector<RoadId> new_id;
  for (const Road& road : lines.roads) {
    new_id.push_back(
        static_cast<RoadId>(road.is_private ? own.roads.size() : new_id.size() - own.roads.size()));
    if (road.is_private) {
      own.roads.push_back(road);
    }
  }
  std::vector<Line> taken;
  std::vector<Point> starts;
  std::size_t line_count = 0;
  std::uint32_t point_count = 0;
  for (const Line line : lines.lines) {
    const std::span<const Point> points = lines.points_of(line);
    if (lines.roads[line.road].is_private) {
      taken.push_back({static_cast<std::uint32_t>(own.points.size()), line.size, new_id[line.road]});
      starts.push_back(points.front());
      own.points.insert(own.points.end(), points.begin(), points.end());
      continue;
    }
    lines.lines[line_count++] = {point_count, line.size, new_id[line.road]};
    for (const Point point : points) {
      lines.points[point_count++] = point;
    }
  }
  lines.lines.resize(line_count);
  lines.points.resize(point_count);
  std::erase_if(lines.roads, is_private);

  for (const std::uint32_t index : spatial_order(starts)) {
    own.lines.push_back(taken[index]);
  }
  BoxTree tree(own.lines.size(), [&](std::size_t index) { return box_of(own.points_of(own.lines[index])); });
  return std::make_shared<PrivateWays>(PrivateWays{std::move(own), std::move(tree), std::move(gates)});
}

}  // namespace roadspan
