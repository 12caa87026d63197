// Walks round each owner's cells, and makes polygons of the rings.
#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "core/areas/border_gates.hpp"
#include "core/areas/road_raster.hpp"
#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

class OutlineTracer {
 public:
  /// `starts` are the owner's cells that have none of its own to the south, sorted.
  OutlineTracer(const RoadRaster& raster, std::uint32_t owner, std::span<const GridCell> starts)
      : raster_(raster),
        reader_(raster),
        owner_(owner),
        starts_(starts),
        polygon_of_(starts.size(), untraced) {}

  void add_polygons(std::vector<Polygon>& polygons) {
    for (std::size_t start = 0; start < starts_.size(); ++start) {
      if (polygon_of_[start] != untraced) {
        continue;
      }
      const std::size_t polygon = walk_ring(starts_[start]) ? polygons.size() : polygon_around_hole();
      polygons.resize(std::max(polygons.size(), polygon + 1));
      polygons[polygon].push_back(simplified_ring());
      for (const GridCell cell : passed_starts_) {
        polygon_of(cell) = polygon;
      }
    }
  }

 private:
  static constexpr std::size_t untraced = SIZE_MAX;

  std::size_t& polygon_of(GridCell start) {
    return polygon_of_[std::ranges::lower_bound(starts_, start) - starts_.begin()];
  }

  /// Keeps the owner on the left, and returns whether the ring is a shell. Cells that touch at a corner are
  /// joined there, and if two pairs cross, the lower owner's are. So no ring touches another of its owner's.
  bool walk_ring(GridCell start) {
    ring_.clear();
    neighbours_.clear();
    passed_starts_.clear();
    lowest_ = start;
    int left_turns = 0;
    GridCell left = start;
    GridCell right = start - step_north;
    do {
      const GridCell outward = right - left;
      const GridCell ahead{outward.column, -outward.row};
      const std::uint32_t neighbour = reader_.owner(right);
      ring_.push_back(gate_point(raster_, reader_, left, right));
      neighbours_.push_back(neighbour);
      lowest_ = std::min(lowest_, left);
      if (ahead == step_east) {
        passed_starts_.push_back(left);
      }
      const GridCell corner = std::min({left, right, left + ahead, right + ahead});
      const std::uint32_t ahead_left = reader_.owner(left + ahead);
      const std::uint32_t ahead_right = reader_.owner(right + ahead);
      if (ahead_right == owner_ && (ahead_left != neighbour || owner_ < neighbour)) {
        left = right + ahead;
        --left_turns;
      } else if (ahead_left == owner_) {
        left = left + ahead;
        right = right + ahead;
      } else {
        right = left + ahead;
        ++left_turns;
      }
      if (const std::uint32_t next = reader_.owner(right); next != neighbour) {
        ring_.push_back(meeting_point(raster_, reader_, corner));
        neighbours_.push_back(next);
      }
    } while (left != start || right != start - step_north);
    return left_turns > 0;
  }

  /// Due south of a hole, the owner's cells end at a ring of the same polygon, which was traced before.
  std::size_t polygon_around_hole() {
    GridCell cell = lowest_;
    while (reader_.owner(cell - step_north) == owner_) {
      cell = cell - step_north;
    }
    return polygon_of(cell);
  }

  /// Both owners of a border simplify it from the same end, and so keep the same points.
  std::vector<Point> simplified_ring() {
    auto origin = std::ranges::find_if(ring_, &BorderPoint::is_meeting);
    if (origin == ring_.end()) {
      origin = std::ranges::min_element(ring_, {}, &BorderPoint::point);
    }
    std::rotate(neighbours_.begin(), neighbours_.begin() + (origin - ring_.begin()), neighbours_.end());
    std::rotate(ring_.begin(), origin, ring_.end());
    ring_.push_back(ring_.front());
    std::vector<Point> points{raster_.grid.to_layer(ring_.front().point)};
    std::size_t first = 0;
    for (std::size_t last = 1; last < ring_.size(); ++last) {
      if (ring_[last].is_meeting || last + 1 == ring_.size()) {
        const auto whole = std::span(ring_).subspan(first, last - first + 1);
        std::vector<Point> kept;
        if (owner_ < neighbours_[first]) {
          kept = simplify_border(whole);
        } else {
          kept = simplify_border(std::vector(whole.rbegin(), whole.rend()));
          std::ranges::reverse(kept);
        }
        for (const Point point : std::span(kept).subspan(1)) {
          points.push_back(raster_.grid.to_layer(point));
        }
        first = last;
      }
    }
    return points;
  }

  const RoadRaster& raster_;
  RasterReader reader_;
  std::uint32_t owner_;
  std::span<const GridCell> starts_;
  std::vector<std::size_t> polygon_of_;  ///< For each start.

  // Of the ring that was last walked.
  std::vector<BorderPoint> ring_;
  std::vector<std::uint32_t> neighbours_;  ///< Who is on the right, after each point.
  std::vector<GridCell> passed_starts_;
  GridCell lowest_;
};

}  // namespace

void trace_outlines(const RoadRaster& raster, std::span<std::vector<Polygon>> areas,
                    const StageProgress& progress) {
  std::vector<std::vector<GridCell>> starts(areas.size());
  for (const RasterTile& tile : raster.tiles) {
    for_each_southern_edge(raster, tile, [&](GridCell cell, std::uint32_t owner) {
      if (owner != no_owner) {
        starts[owner].push_back(cell);
      }
    });
  }
  Chunks{areas.size(), 1}.for_each(progress, [&](std::size_t owner, std::size_t, std::size_t) {
    std::ranges::sort(starts[owner]);
    OutlineTracer(raster, static_cast<std::uint32_t>(owner), starts[owner]).add_polygons(areas[owner]);
  });
}

}  // namespace roadspan
