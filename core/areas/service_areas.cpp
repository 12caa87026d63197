// Chooses the grids, and takes each through painting, tidying and tracing.
#include "core/areas/service_areas.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "core/areas/road_raster.hpp"

namespace roadspan {
namespace {

constexpr double usual_cell_metres = 25;
constexpr double corridor_metres = 100;  ///< On each side of a road.
constexpr double typical_block_metres = 100;
constexpr double band_margin_metres = 25'000;

double length_of_piece(std::span<const Point> points, const Metric& metric) {
  double length = 0;
  for (std::size_t index = 1; index < points.size(); ++index) {
    length += std::sqrt(metric.squared(points[index] - points[index - 1]));
  }
  return length;
}

/// With no CRS: what stands for a metre. The units are taken for metres or degrees, as in snapping, unless
/// that makes the roads absurdly short or long.
double guess_metre(const OwnedRoads& roads, const Metadata& metadata) {
  const double metre = metadata.default_snap / Metadata{}.default_snap;
  std::vector<double> lengths;
  for (std::size_t piece = 0; piece < roads.owner.size(); ++piece) {
    if (const double length = length_of_piece(points_of_piece(roads, piece), {}); length > 0) {
      lengths.push_back(length);
    }
  }
  if (lengths.empty()) {
    return metre;
  }
  const auto quartile = lengths.begin() + static_cast<std::ptrdiff_t>(3 * lengths.size() / 4);
  std::ranges::nth_element(lengths, quartile);
  const double block = *quartile / typical_block_metres;
  return block > metre / 5 && block < 20 * metre ? metre : block;
}

/// Served roads with no others near to the north or south. A map's scale changes mostly with y, so each
/// band has a grid of its own.
struct ServedBand {
  Box box;
  std::vector<std::uint32_t> pieces;
};

/// From south to north, and more than two margins apart.
std::vector<ServedBand> served_bands(const OwnedRoads& roads, std::size_t owner_count, double margin) {
  std::map<double, ServedBand> strips;
  for (std::uint32_t piece = 0; piece < roads.owner.size(); ++piece) {
    if (roads.owner[piece] < owner_count && !points_of_piece(roads, piece).empty()) {
      const Box box = box_of(points_of_piece(roads, piece));
      ServedBand& strip = strips[std::floor(box.low.y / margin)];
      strip.box.add(box);
      strip.pieces.push_back(piece);
    }
  }
  std::vector<ServedBand> bands;
  for (const auto& [row, strip] : strips) {
    if (bands.empty() || strip.box.low.y - bands.back().box.high.y > 2 * margin) {
      bands.emplace_back();
    }
    bands.back().box.add(strip.box);
    bands.back().pieces.insert(bands.back().pieces.end(), strip.pieces.begin(), strip.pieces.end());
  }
  return bands;
}

/// The box with its margin, which stops at the antimeridian and the poles.
Box frame_around(const Box& box, double margin, const Metadata& metadata) {
  const Crs& crs = metadata.crs();
  Box frame = box.grown(margin);
  const auto stop_at = [&](double Point::*axis, double low, double high) {
    if (box.low.*axis >= low && box.high.*axis <= high) {
      frame.low.*axis = std::max(frame.low.*axis, low);
      frame.high.*axis = std::min(frame.high.*axis, high);
    }
  };
  if (crs.period > 0) {
    stop_at(&Point::x, metadata.west, metadata.west + crs.period);
  }
  if (crs.kind == Crs::Kind::geographic) {
    stop_at(&Point::y, -90 / crs.unit, 90 / crs.unit);
  }
  return frame;
}

/// Small areas get finer cells: about 100 by 100 for each owner, if its roads are a block apart.
double finest_cell(const OwnedRoads& roads, const ServedBand& band, std::size_t owner_count,
                   const Metric& metric, double metre) {
  constexpr double cells_for_an_owner = 1e4;
  constexpr double most_fine_cells = 4e6;
  double length = 0;
  std::vector<bool> has_road(owner_count);
  for (const std::uint32_t piece : band.pieces) {
    length += length_of_piece(points_of_piece(roads, piece), metric);
    has_road[roads.owner[piece]] = true;
  }
  const auto owners = static_cast<double>(std::count(has_road.begin(), has_road.end(), true));
  const double area = std::max(length, metre) * typical_block_metres * metre;
  return std::min(usual_cell_metres * metre,
                  std::sqrt(area / std::min(owners * cells_for_an_owner, most_fine_cells)));
}

RoadRaster paint_band(const OwnedRoads& roads, const ServedBand& band, std::size_t owner_count,
                      const Box& frame, const Ruler& ruler, double metre, const StageProgress& progress) {
  constexpr double coarsening = 1.5;
  constexpr double narrowest_corridor = 2;
  constexpr double widest_corridor = 12;
  const Metric metric = ruler.metric_at(points_of_piece(roads, band.pieces[band.pieces.size() / 2]).front());
  double cell = finest_cell(roads, band, owner_count, metric, metre);
  while (true) {
    const CellGrid grid = divide_frame(frame, {cell / std::sqrt(metric.xx), cell / std::sqrt(metric.yy)});
    const double corridor = std::clamp(corridor_metres * metre / cell, narrowest_corridor, widest_corridor);
    if (std::optional<RoadRaster> raster = paint_roads(roads, band.pieces, grid, corridor, progress)) {
      return std::move(*raster);
    }
    cell *= coarsening;
  }
}

}  // namespace

std::vector<std::vector<Polygon>> service_areas(const OwnedRoads& roads, std::size_t owner_count,
                                                const Metadata& metadata, const StageProgress& progress) {
  const double metre = metadata.crs().is_known() ? 1 : guess_metre(roads, metadata);
  const double margin = band_margin_metres * metre / metadata.crs().rough_metres_per_unit();
  const std::vector<ServedBand> bands = served_bands(roads, owner_count, margin);
  std::vector<std::vector<Polygon>> areas(owner_count);
  const auto band_count = static_cast<double>(bands.size());
  double done = 0;
  for (const ServedBand& band : bands) {
    const StageProgress part = progress.part(done / band_count, (done + 1) / band_count);
    ++done;
    const Box frame = frame_around(band.box, margin, metadata);
    if (frame.low.x == frame.high.x || frame.low.y == frame.high.y) {
      continue;  // The coordinates are so great that rounding has lost the margin.
    }
    RoadRaster raster =
        paint_band(roads, band, owner_count, frame, *metadata.ruler, metre, part.part(0, 0.6));
    tidy_raster(raster, owner_count, part.part(0.6, 0.8));
    trace_outlines(raster, areas, part.part(0.8, 1));
  }
  return areas;
}

}  // namespace roadspan
