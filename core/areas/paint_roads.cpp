// Gives each cell near a served road its nearest road.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/areas/road_raster.hpp"
#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

constexpr std::size_t most_raster_tiles = 1 << 16;  ///< 256 MiB.
constexpr double longest_stroke = 16;

/// The shares of the way from `a` to `b` between which it is in the box.
std::pair<double, double> shares_in_frame(Point a, Point b, const Box& box) {
  double from = 0;
  double to = 1;
  for (const auto axis : {&Point::x, &Point::y}) {
    if (const double step = b.*axis - a.*axis; step != 0) {
      const double low = (box.low.*axis - a.*axis) / step;
      const double high = (box.high.*axis - a.*axis) / step;
      from = std::max(from, std::min(low, high));
      to = std::min(to, std::max(low, high));
    }
  }
  return {from, to};
}

/// Cuts roads into strokes, and lists for each tile those that may paint it.
class StrokeDealer {
 public:
  explicit StrokeDealer(RoadRaster& raster) : raster_(raster) {}

  bool is_full() const { return raster_.tiles.size() > most_raster_tiles; }
  std::span<const std::uint32_t> strokes_of(std::size_t tile) const { return strokes_of_tile_[tile]; }

  /// Only served roads make tiles, so they must come first.
  void add_piece(std::span<const Point> points, std::uint32_t owner) {
    line_.clear();
    for (const Point point : points) {
      line_.push_back(raster_.grid.to_grid(point));
    }
    std::size_t from = 0;
    do {
      const std::size_t to = end_of_straight(from);
      add_segment(line_[from], line_[to], owner);
      from = to;
    } while (from + 1 < line_.size());
  }

 private:
  /// Bends too slight to show would only cost time and memory.
  std::size_t end_of_straight(std::size_t from) const {
    constexpr std::size_t most_bends = 16;
    constexpr double slight = 0.1;
    const auto is_straight_to = [&](std::size_t to) {
      return std::ranges::all_of(std::span(line_).subspan(from + 1, to - from - 1), [&](Point bend) {
        return line_[from] != line_[to] && is_near_segment(bend, line_[from], line_[to], slight);
      });
    };
    const std::size_t last = std::min(line_.size() - 1, from + most_bends);
    std::size_t to = std::min(from + 1, last);
    while (to < last && is_straight_to(to + 1)) {
      ++to;
    }
    return to;
  }

  void add_segment(Point a, Point b, std::uint32_t owner) {
    const Box frame = Box{{}, raster_.grid.count.centre()}.grown(1);
    if (!frame.holds(box_of(a, b))) {
      const auto [from, to] = shares_in_frame(a, b, frame);
      const Point entry = along(a, b, from);
      b = along(a, b, to);
      a = entry;
      if (from > to || !frame.grown(1).holds(box_of(a, b))) {
        return;
      }
    }
    // Beside a shared end, two roads would be equally near, and rounding would speckle the cells. Drawing
    // back from the ends gives each road its own half.
    constexpr double setback = 0.02;
    const double length = std::sqrt(squared(b - a));
    const double share = setback / std::max(length, 4 * setback);
    const int count = 1 + static_cast<int>(length / longest_stroke);
    const Point step = (1 - 2 * share) / count * (b - a);
    for (int index = 0; index < count && !is_full(); ++index) {
      add_stroke(
          {along(a, b, share) + index * step, static_cast<float>(step.x), static_cast<float>(step.y), owner});
    }
  }

  void add_stroke(const RoadStroke& stroke) {
    const Box box = box_of(stroke.start, stroke.end()).grown(2 * raster_.corridor);
    const GridCell first = RasterTile::corner_of(
        {std::max(0, static_cast<int>(box.low.y)), std::max(0, static_cast<int>(box.low.x))});
    bool is_used = false;
    for (GridCell corner = first; corner.row <= box.high.y; corner.row += RasterTile::side) {
      for (corner.column = first.column; corner.column <= box.high.x; corner.column += RasterTile::side) {
        auto found = raster_.tile_by_key.find(RasterTile::key_of(corner));
        if (found == raster_.tile_by_key.end()) {
          if (stroke.owner == no_owner) {
            continue;
          }
          found = raster_.tile_by_key.emplace(RasterTile::key_of(corner), raster_.tiles.size()).first;
          raster_.tiles.push_back({corner, {}});
          strokes_of_tile_.emplace_back();
        }
        strokes_of_tile_[found->second].push_back(static_cast<std::uint32_t>(raster_.strokes.size()));
        is_used = true;
      }
    }
    if (is_used) {
      raster_.strokes.push_back(stroke);
    }
  }

  RoadRaster& raster_;
  std::vector<std::vector<std::uint32_t>> strokes_of_tile_;
  std::vector<Point> line_;
};

/// The least remoteness so far of each cell in a tile, and whose it is.
struct TileCanvas {
  static constexpr int cells = RasterTile::side * RasterTile::side;
  std::array<float, cells> least;
  std::array<CellPaint, cells> paint;
};

/// This is `RoadStroke::remoteness` for many cells, with no branch, so that it is done four cells at a time.
void draw_stroke(const RoadStroke& stroke, CellPaint paint, GridCell corner, double range,
                 TileCanvas& canvas) {
  constexpr int lanes = 4;
  const Point start = stroke.start - corner.centre();
  const Box box = box_of(start, stroke.end() - corner.centre()).grown(range);
  const auto next_cell = [](double place) {
    return std::clamp(static_cast<int>(place + 1), 0, RasterTile::side);
  };
  const int first_column = next_cell(box.low.x) & -lanes;
  const int end_column = (next_cell(box.high.x) + lanes - 1) & -lanes;
  const int end_row = next_cell(box.high.y);
  const float length = std::sqrt(stroke.east * stroke.east + stroke.north * stroke.north);
  const float east = length > 0 ? stroke.east / length : 1;
  const float north = length > 0 ? stroke.north / length : 0;
  const auto middle_x = static_cast<float>(start.x) + stroke.east / 2;
  const auto middle_y = static_cast<float>(start.y) + stroke.north / 2;
  const float handicap = stroke.handicap();
  for (int row = next_cell(box.low.y); row < end_row; ++row) {
    const float y = static_cast<float>(row) - middle_y;
#pragma omp simd
    for (int column = first_column; column < end_column; ++column) {
      const float x = static_cast<float>(column) - middle_x;
      const float aside = x * north - y * east;
      const float past_end = std::abs(x * east + y * north) - length / 2;
      const float beyond = (past_end + std::abs(past_end)) / 2;
      const float remoteness = aside * aside + beyond * beyond + handicap;
      const int cell = row * RasterTile::side + column;
      const float least = canvas.least[cell];
      const CellPaint wins = remoteness < least ? UINT32_MAX : 0;
      canvas.paint[cell] ^= (canvas.paint[cell] ^ paint) & wins;
      canvas.least[cell] = remoteness < least ? remoteness : least;
    }
  }
}

void paint_tile(const RoadRaster& raster, std::span<const std::uint32_t> strokes, RasterTile& tile) {
  const auto squared_corridor = static_cast<float>(raster.corridor * raster.corridor);
  TileCanvas canvas{};
  canvas.least.fill(4 * squared_corridor);
  canvas.paint.fill(unpainted);
  for (const std::uint32_t index : strokes) {
    const RoadStroke& stroke = raster.strokes[index];
    draw_stroke(stroke, stroke.owner == no_owner ? index | outside_bit : index, tile.corner,
                2 * raster.corridor, canvas);
  }
  for (int index = 0; index < TileCanvas::cells; ++index) {
    const GridCell cell = tile.corner + GridCell{index >> RasterTile::shift, index & (RasterTile::side - 1)};
    canvas.paint[index] |= canvas.least[index] > squared_corridor ? outside_bit : 0;
    canvas.paint[index] |= raster.grid.holds(cell) ? 0 : unpainted;
  }
  tile.paint.assign(canvas.paint.begin(), canvas.paint.end());
}

}  // namespace

CellGrid divide_frame(const Box& frame, Point size) {
  constexpr double most_across = 1 << 30;
  const double least_size = 1e-12 * std::max(magnitude(frame.low), magnitude(frame.high));
  const Point span = frame.high - frame.low;
  const auto count_along = [&](double length, double step) {
    return static_cast<std::int32_t>(std::min(most_across, std::ceil(length / std::max(least_size, step))));
  };
  const GridCell count{count_along(span.y, size.y), count_along(span.x, size.x)};
  return {frame, count, {span.x / count.column, span.y / count.row}};
}

std::optional<RoadRaster> paint_roads(const OwnedRoads& roads, std::span<const std::uint32_t> served,
                                      const CellGrid& grid, double corridor, const StageProgress& progress) {
  RoadRaster raster{grid, corridor};
  raster.strokes.reserve(2 * served.size());
  StrokeDealer dealer(raster);
  progress(0);
  for (const std::uint32_t piece : served) {
    dealer.add_piece(points_of_piece(roads, piece), roads.owner[piece]);
    if (dealer.is_full()) {
      return std::nullopt;
    }
  }
  for (std::size_t piece = 0; piece < roads.owner.size(); ++piece) {
    const std::span<const Point> points = points_of_piece(roads, piece);
    if (roads.owner[piece] == no_owner && box_of(points).meets(grid.frame)) {
      dealer.add_piece(points, no_owner);
    }
  }
  Chunks{raster.tiles.size(), 16}.for_each(progress, [&](std::size_t, std::size_t begin, std::size_t end) {
    for (std::size_t tile = begin; tile < end; ++tile) {
      paint_tile(raster, dealer.strokes_of(tile), raster.tiles[tile]);
    }
  });
  return raster;
}

}  // namespace roadspan
