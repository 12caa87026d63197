// Corrects the cells where the nearest road alone gives a poor map.
#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "core/areas/road_raster.hpp"
#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

constexpr std::size_t largest_speck = 4;  ///< In cells.
constexpr int widest_filled_hole = 64;

struct Repaint {
  GridCell cell;
  CellPaint paint;
};

/// Finds the cells of one owner, or of none, that join `first` side by side. False if one sorts before
/// `first`, so that each patch is found once; or if they are too far flung, or `accepts` refuses one.
template <typename Accepts>
bool find_patch(RasterReader& reader, GridCell first, std::vector<GridCell>& patch, const Accepts& accepts) {
  constexpr int width = 2 * widest_filled_hole;
  std::bitset<std::size_t{width} * widest_filled_hole> is_seen;
  const std::uint32_t owner = reader.owner(first);
  patch.assign(1, first);
  is_seen.set(widest_filled_hole);
  for (std::size_t next = 0; next < patch.size(); ++next) {
    const GridCell cell = patch[next];
    if (!accepts(cell)) {
      return false;
    }
    for (const GridCell beside : {cell - step_north, cell - step_east, cell + step_east, cell + step_north}) {
      if (reader.owner(beside) != owner) {
        continue;
      }
      const GridCell offset = beside - first;
      if (beside < first || std::max(offset.row, std::abs(offset.column)) >= widest_filled_hole) {
        return false;
      }
      if (const int index = offset.row * width + offset.column + widest_filled_hole; !is_seen[index]) {
        is_seen.set(index);
        patch.push_back(beside);
      }
    }
  }
  return true;
}

void find_repaints(const RoadRaster& raster, const RasterTile& tile, std::vector<Repaint>& repaints) {
  RasterReader reader(raster);
  std::vector<GridCell> patch;
  const auto is_nearest_to_served_road = [&](GridCell cell) {
    const CellPaint paint = reader.paint(cell);
    return paint != unpainted && raster.owner_of(paint & ~outside_bit) != no_owner;
  };
  // An owner's speck stays if its road runs through it.
  const auto is_in_speck = [&](GridCell cell) {
    const CellPaint paint = reader.paint(cell);
    return patch.size() <= largest_speck && raster.grid.holds(cell) && paint != unpainted &&
           (paint & outside_bit || raster.strokes[paint].remoteness(cell.centre()) > 1);
  };
  for_each_southern_edge(raster, tile, [&](GridCell first, std::uint32_t owner) {
    if (reader.owner(first - step_east) == owner) {
      return;
    }
    if (owner == no_owner && find_patch(reader, first, patch, is_nearest_to_served_road)) {
      for (const GridCell cell : patch) {
        repaints.push_back({cell, reader.paint(cell) & ~outside_bit});
      }
    } else if (find_patch(reader, first, patch, is_in_speck)) {
      for (const GridCell cell : patch) {
        repaints.push_back({cell, reader.paint(first - step_north)});
      }
    }
  });
}

/// An owner with no cell takes one beside its road, unless that is another's last.
void give_each_owner_a_cell(RoadRaster& raster, std::size_t owner_count) {
  std::vector<std::uint32_t> cell_count(owner_count);
  for (const RasterTile& tile : raster.tiles) {
    for (const CellPaint paint : tile.paint) {
      if (const std::uint32_t owner = raster.owner_of(paint); owner != no_owner) {
        ++cell_count[owner];
      }
    }
  }
  for (CellPaint index = 0; index < raster.strokes.size() && raster.strokes[index].owner != no_owner;
       ++index) {
    const RoadStroke& stroke = raster.strokes[index];
    if (cell_count[stroke.owner] > 0) {
      continue;
    }
    const Point middle = along(stroke.start, stroke.end(), 0.5);
    const GridCell nearest{static_cast<int>(std::lround(middle.y)), static_cast<int>(std::lround(middle.x))};
    for (const GridCell cell :
         {nearest, nearest + step_east, nearest - step_east, nearest + step_north, nearest - step_north}) {
      const std::uint32_t loser = RasterReader(raster).owner(cell);
      if (raster.grid.holds(cell) && (loser == no_owner || cell_count[loser] > 1)) {
        raster.paint_at(cell) = index;
        ++cell_count[stroke.owner];
        if (loser != no_owner) {
          --cell_count[loser];
        }
        break;
      }
    }
  }
}

}  // namespace

void tidy_raster(RoadRaster& raster, std::size_t owner_count, const StageProgress& progress) {
  const std::vector<Repaint> repaints = collect<Repaint>(Chunks{raster.tiles.size(), 64}, progress,
                                                         [&](std::size_t tile, std::vector<Repaint>& found) {
                                                           find_repaints(raster, raster.tiles[tile], found);
                                                         });
  for (const Repaint& repaint : repaints) {
    raster.paint_at(repaint.cell) = repaint.paint;
  }
  give_each_owner_a_cell(raster, owner_count);
}

}  // namespace roadspan
