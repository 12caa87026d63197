// A sparse grid in which each cell knows its nearest road, and the three steps that work on it.
#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/areas/service_areas.hpp"
#include "core/base/diagnostics.hpp"
#include "core/geometry/point.hpp"

namespace roadspan {

inline std::span<const Point> points_of_piece(const OwnedRoads& roads, std::size_t piece) {
  return std::span(roads.points)
      .subspan(roads.first_point[piece], roads.first_point[piece + 1] - roads.first_point[piece]);
}

/// A cell, or a step between cells. They sort from south to north, and then from west to east.
struct GridCell {
  std::int32_t row = 0;
  std::int32_t column = 0;

  auto operator<=>(const GridCell&) const = default;
  GridCell operator+(GridCell step) const { return {row + step.row, column + step.column}; }
  GridCell operator-(GridCell step) const { return {row - step.row, column - step.column}; }

  Point centre() const { return {static_cast<double>(column), static_cast<double>(row)}; }
};

inline constexpr GridCell step_north{1, 0};
inline constexpr GridCell step_east{0, 1};

/// A box in layer coordinates, divided evenly. In grid coordinates the centres of cells are whole numbers.
struct CellGrid {
  Box frame;
  GridCell count;
  Point size;

  bool holds(GridCell cell) const {
    return cell.row >= 0 && cell.column >= 0 && cell.row < count.row && cell.column < count.column;
  }

  Point to_grid(Point point) const {
    return {(point.x - frame.low.x) / size.x - 0.5, (point.y - frame.low.y) / size.y - 0.5};
  }

  /// The frame's edges come out exactly.
  Point to_layer(Point point) const {
    return {point.x + 0.5 == count.column ? frame.high.x : frame.low.x + (point.x + 0.5) * size.x,
            point.y + 0.5 == count.row ? frame.high.y : frame.low.y + (point.y + 0.5) * size.y};
  }
};

/// Into cells of about this size, unless they would be too many to number or too small to tell apart.
CellGrid divide_frame(const Box& frame, Point size);

/// A short, straight stretch of road, in grid coordinates.
struct RoadStroke {
  Point start;
  float east;
  float north;
  std::uint32_t owner;

  Point end() const { return start + Point{east, north}; }

  /// Added to its squared distances. A served road thus holds all within 0.9 cells against an unserved one,
  /// which keeps its corridor whole where the two cross or run together.
  float handicap() const { return owner == no_owner ? 0.81F : 0; }

  /// The stroke with the least of these takes the point.
  double remoteness(Point point) const {
    return squared(point - along(start, end(), nearest_share(point, start, end()))) + handicap();
  }
};

/// What a cell holds: the index of its nearest stroke, with `outside_bit` if the cell is in no area.
using CellPaint = std::uint32_t;
inline constexpr CellPaint outside_bit = 1U << 31;
inline constexpr CellPaint unpainted = UINT32_MAX;  ///< No road is within twice the corridor.

struct RasterTile {
  static constexpr int shift = 5;
  static constexpr int side = 1 << shift;

  GridCell corner;
  std::vector<CellPaint> paint;

  static GridCell corner_of(GridCell cell) { return {cell.row & -side, cell.column & -side}; }
  static int index_of(GridCell cell) { return (cell.row & (side - 1)) * side + (cell.column & (side - 1)); }
  static std::uint64_t key_of(GridCell cell) {
    return std::uint64_t{static_cast<std::uint32_t>(cell.row >> shift)} << 32 |
           static_cast<std::uint32_t>(cell.column >> shift);
  }
};

struct RoadRaster {
  CellGrid grid;
  double corridor = 0;              ///< How far an area reaches from its roads, in cells.
  std::vector<RoadStroke> strokes;  ///< The served ones come first.
  std::vector<RasterTile> tiles;    ///< Only near served roads.
  std::unordered_map<std::uint64_t, std::uint32_t> tile_by_key;

  std::uint32_t owner_of(CellPaint paint) const {
    return paint & outside_bit ? no_owner : strokes[paint].owner;
  }

  /// The cell must be in a tile.
  CellPaint& paint_at(GridCell cell) {
    return tiles[tile_by_key.at(RasterTile::key_of(cell))].paint[RasterTile::index_of(cell)];
  }
};

/// Reads any cell, and is quick while it stays in a tile. Each thread needs its own.
class RasterReader {
 public:
  explicit RasterReader(const RoadRaster& raster) : raster_(raster) {}

  CellPaint paint(GridCell cell) {
    if (const std::uint64_t key = RasterTile::key_of(cell); key != key_) {
      const auto found = raster_.tile_by_key.find(key);
      key_ = key;
      paint_ = found == raster_.tile_by_key.end() ? nullptr : raster_.tiles[found->second].paint.data();
    }
    return paint_ ? paint_[RasterTile::index_of(cell)] : unpainted;
  }

  std::uint32_t owner(GridCell cell) { return raster_.owner_of(paint(cell)); }

 private:
  const RoadRaster& raster_;
  std::uint64_t key_ = UINT64_MAX;  ///< South-west of the grid, where there is no tile.
  const CellPaint* paint_ = nullptr;
};

/// Calls `visit(cell, owner)` for each cell of the tile whose owner, or lack of one, is not that of the cell
/// to its south.
template <typename Visit>
void for_each_southern_edge(const RoadRaster& raster, const RasterTile& tile, const Visit& visit) {
  RasterReader reader(raster);
  std::array<std::uint32_t, RasterTile::side> south{};
  for (int column = 0; column < RasterTile::side; ++column) {
    south[column] = reader.owner(tile.corner + GridCell{-1, column});
  }
  for (int row = 0; row < RasterTile::side; ++row) {
    for (int column = 0; column < RasterTile::side; ++column) {
      const std::uint32_t owner = raster.owner_of(tile.paint[row * RasterTile::side + column]);
      if (owner != south[column]) {
        south[column] = owner;
        visit(tile.corner + GridCell{row, column}, owner);
      }
    }
  }
}

/// Paints the `served` pieces, which must lie in the grid, and the unserved ones near them. Gives nothing if
/// that would take too many tiles.
std::optional<RoadRaster> paint_roads(const OwnedRoads& roads, std::span<const std::uint32_t> served,
                                      const CellGrid& grid, double corridor, const StageProgress& progress);

/// Fills small holes, wipes specks, and finds a cell for each owner whose roads won none.
void tidy_raster(RoadRaster& raster, std::size_t owner_count, const StageProgress& progress);

/// Adds each owner's polygons, in layer coordinates. They hold the centres of its cells, and of no others.
void trace_outlines(const RoadRaster& raster, std::span<std::vector<Polygon>> areas,
                    const StageProgress& progress);

}  // namespace roadspan
