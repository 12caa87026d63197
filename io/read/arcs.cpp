#include "io/read/arcs.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <numbers>

#include "core/lines/lines.hpp"

namespace roadspan {
namespace {

/// Chords of this many degrees fall short of their arc by one part in 8 million.
constexpr double widest_chord = 0.1;
constexpr double narrowest_chord = 0.001;

/// How far a chord may stray from its arc, in layer units.
double allowance(Point on_arc, double radius, const Crs& crs) {
  const bool could_be_degrees = !crs.is_known() && magnitude(on_arc) <= 360 && radius < 1;
  return (could_be_degrees ? snap_in_degrees : Metadata{}.default_snap / crs.rough_metres_per_unit()) / 4;
}

double radius_through(Point a, Point b, Point c) {
  return a == c ? std::sqrt(squared(b - a)) / 2
                : std::sqrt(squared(b - a) * squared(c - b) * squared(c - a)) /
                      std::abs(2 * cross(b - a, c - a));
}

void add_points(const OGRSimpleCurve& line, std::vector<Point>& points) {
  for (int index = 0; index < line.getNumPoints(); ++index) {
    points.push_back({line.getX(index), line.getY(index)});
  }
}

void add_arc(Point a, Point b, Point c, const Crs& crs, std::vector<Point>& points) {
  const double radius = radius_through(a, b, c);
  const double degrees = std::sqrt(8 * allowance(b, radius, crs) / radius) * 180 / std::numbers::pi;
  const std::array<const char*, 2> options{"ADD_INTERMEDIATE_POINT=YES", nullptr};
  const std::unique_ptr<OGRLineString> chords(OGRGeometryFactory::curveToLineString(
      a.x, a.y, 0, b.x, b.y, 0, c.x, c.y, 0, FALSE,
      std::isfinite(degrees) ? std::clamp(degrees, narrowest_chord, widest_chord) : widest_chord,
      options.data()));
  add_points(*chords, points);
}

bool add_curve(const OGRCurve& curve, const Crs& crs, std::vector<Point>& points) {
  const OGRwkbGeometryType type = wkbFlatten(curve.getGeometryType());
  if (type == wkbCompoundCurve) {
    const OGRCompoundCurve& whole = *curve.toCompoundCurve();
    return std::all_of(whole.begin(), whole.end(),
                       [&](const OGRCurve* part) { return add_curve(*part, crs, points); });
  }
  if (type != wkbCircularString) {
    add_points(*curve.toSimpleCurve(), points);
    return true;
  }
  std::vector<Point> stored;
  add_points(*curve.toSimpleCurve(), stored);
  for (std::size_t index = 2; index < stored.size(); index += 2) {
    add_arc(stored[index - 2], stored[index - 1], stored[index], crs, points);
  }
  return stored.empty() || (stored.size() >= 3 && stored.size() % 2 == 1);
}

}  // namespace

std::optional<std::vector<Point>> chords_of(const OGRCurve& curve, const Crs& crs) {
  std::vector<Point> points;
  return add_curve(curve, crs, points) ? std::optional(std::move(points)) : std::nullopt;
}

}  // namespace roadspan
