#include "core/regions/split_at_outlines.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace roadspan {

void split_at_outlines(Arrangement& arrangement, std::span<const Area> areas, const Survey& survey) {
  const BoxTree segments = arrangement.boxes();
  std::multimap<std::uint32_t, Point> cuts;
  for (const Area& area : areas) {
    segments.query(area.box(), [&](std::uint32_t index) {
      const Point from = arrangement.points[arrangement.segments[index].from];
      const Point to = arrangement.points[arrangement.segments[index].to];
      const std::vector<Point> points =
          survey.crs().wraps(from.x, to.x) ? std::vector<Point>() : area.cuts(from, to);
      for (std::size_t cut = 1; cut + 1 < points.size(); ++cut) {
        const auto [first, last] = cuts.equal_range(index);
        const auto is_same = [&](const auto& other) {
          return magnitude(other.second - points[cut]) < boundary_tolerance(survey) / 2;
        };
        if (std::none_of(first, last, is_same)) {
          cuts.emplace(index, points[cut]);
        }
      }
    });
  }
  std::vector<Split> splits;
  splits.reserve(cuts.size());
  for (const auto& [segment, point] : cuts) {
    splits.push_back({segment, arrangement.add_point(point)});
  }
  split_segments(arrangement, std::move(splits));
}

}  // namespace roadspan
