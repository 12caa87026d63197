#include "core/areas/border_gates.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace roadspan {
namespace {

constexpr double gate_clearance = 0.02;
constexpr double border_tolerance = 0.25;

bool passes_gate(Point from, Point to, const BorderPoint& gate) {
  const double slant = cross(gate.step.centre(), to - from);
  if (slant == 0) {
    return false;
  }
  const double share = cross(from - gate.cell.centre(), to - from) / slant;
  const double clearance = gate.is_on_frame ? 0.5 - 1e-9 : gate_clearance;
  return share >= clearance && share <= 1 - clearance;
}

/// Where to split the border between two of its points, or `last` if it may go straight.
std::size_t needed_bend(std::span<const BorderPoint> border, std::size_t first, std::size_t last) {
  const Point from = border[first].point;
  const Point to = border[last].point;
  std::size_t farthest = last;
  double greatest = -1;
  bool passes = true;
  for (std::size_t index = first + 1; index < last; ++index) {
    const Point point = border[index].point;
    const double distance = squared(point - along(from, to, nearest_share(point, from, to)));
    if (distance > greatest) {
      greatest = distance;
      farthest = index;
    }
    passes = passes && passes_gate(from, to, border[index]);
  }
  return passes && greatest <= border_tolerance * border_tolerance ? last : farthest;
}

}  // namespace

BorderPoint gate_point(const RoadRaster& raster, RasterReader& reader, GridCell one, GridCell other) {
  const GridCell low = std::min(one, other);
  const GridCell high = std::max(one, other);
  const auto remoteness = [&](CellPaint paint, GridCell cell) {
    if (!(paint & outside_bit)) {
      return raster.strokes[paint].remoteness(cell.centre());
    }
    const double limit = raster.corridor * raster.corridor;
    const CellPaint stroke = paint & ~outside_bit;
    return paint == unpainted || raster.owner_of(stroke) != no_owner
               ? limit
               : std::min(limit, raster.strokes[stroke].remoteness(cell.centre()));
  };
  const CellPaint low_paint = reader.paint(low);
  const CellPaint high_paint = reader.paint(high);
  const double low_lead = remoteness(high_paint, low) - remoteness(low_paint, low);
  const double high_lead = remoteness(low_paint, high) - remoteness(high_paint, high);
  const bool is_on_frame = !raster.grid.holds(low) || !raster.grid.holds(high);
  // A cell that tidying gave away has no lead, beyond what rounding may take.
  const bool has_balance = !is_on_frame && std::min(low_lead, high_lead) > -1e-3 && low_lead + high_lead > 0;
  const double share =
      has_balance ? std::clamp(low_lead / (low_lead + high_lead), 2 * gate_clearance, 1 - 2 * gate_clearance)
                  : 0.5;
  return {along(low.centre(), high.centre(), share), low, high - low, is_on_frame};
}

BorderPoint meeting_point(const RoadRaster& raster, RasterReader& reader, GridCell corner) {
  const std::array around{corner, corner + step_east, corner + step_east + step_north, corner + step_north};
  Point sum;
  double count = 0;
  for (std::size_t side = 0; side < around.size(); ++side) {
    const GridCell next = around[(side + 1) % around.size()];
    if (reader.owner(around[side]) != reader.owner(next)) {
      sum = sum + (gate_point(raster, reader, around[side], next).point - corner.centre());
      ++count;
    }
  }
  return {.point = corner.centre() + 1 / count * sum, .is_meeting = true};
}

// Douglas and Peucker's method.
std::vector<Point> simplify_border(std::span<const BorderPoint> border) {
  std::vector<Point> kept{border.front().point};
  std::vector<std::size_t> ahead{border.size() - 1};
  std::size_t first = 0;
  while (!ahead.empty()) {
    if (const std::size_t bend = needed_bend(border, first, ahead.back()); bend != ahead.back()) {
      ahead.push_back(bend);
    } else {
      first = bend;
      kept.push_back(border[first].point);
      ahead.pop_back();
    }
  }
  return kept;
}

}  // namespace roadspan
