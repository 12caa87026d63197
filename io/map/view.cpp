#include "io/map/view.hpp"

#include <array>
#include <optional>
#include <utility>

#include "core/base/diagnostics.hpp"
#include "io/gdal/projection.hpp"

namespace roadspan {
namespace {

constexpr double margin = 30;
constexpr double least_height = 380;
constexpr double greatest_height = 1100;
constexpr double least_visible_step = 0.4;

/// The x opposite the widest band of meridians that holds no point: where the map has its middle.
double middle_meridian(const Crs& crs, const std::array<std::span<const Point>, 2>& groups) {
  if (crs.period == 0) {
    return 0;
  }
  constexpr int bands = 360;
  std::array<bool, bands> is_used{};
  for (const std::span<const Point> points : groups) {
    for (const Point point : points) {
      const double turns = (point.x - crs.middle) / crs.period;
      is_used[static_cast<int>((turns - std::floor(turns)) * bands) % bands] = true;
    }
  }
  int widest = 0;
  double middle = crs.middle;
  for (int band = 0, run = 0; band < 2 * bands; ++band) {
    run = is_used[band % bands] ? 0 : run + 1;
    if (run > widest) {
      widest = run;
      middle = crs.middle + crs.period * ((band + 1 - run / 2.0) / bands + 0.5);
    }
  }
  return crs.near(middle, crs.middle);
}

/// Leaves out the outermost twentieth of the points on each side.
Box bulk_of(std::span<const Point> points, const Crs& crs, double meridian) {
  constexpr std::size_t sample_size = 10'000;
  std::vector<double> x;
  std::vector<double> y;
  for (std::size_t index = 0; index < points.size(); index += 1 + points.size() / sample_size) {
    x.push_back(crs.near(points[index].x, meridian));
    y.push_back(points[index].y);
  }
  std::sort(x.begin(), x.end());
  std::sort(y.begin(), y.end());
  const std::size_t first = x.size() / 20;
  const std::size_t last = x.size() - 1 - first;
  return x.empty() ? Box() : Box{{x[first], y[first]}, {x[last], y[last]}};
}

Box choose_extent(const Crs& crs, const Subject& subject) {
  const double meridian = middle_meridian(crs, {subject.all_of, subject.if_near});
  Box extent = bulk_of(subject.bulk_of, crs, meridian);
  for (const Point point : subject.all_of) {
    extent.add(Point{crs.near(point.x, meridian), point.y});
  }
  if (extent.is_empty()) {
    return {{0, 0}, {0, 0}};
  }
  const Box reach = extent.grown(0.6 * magnitude(extent.high - extent.low));
  for (const Point point : subject.if_near) {
    if (const Point near{crs.near(point.x, meridian), point.y}; reach.meets({near, near})) {
      extent.add(near);
    }
  }
  return extent;
}

/// How the layer measures on the ground at the middle of the extent, and at the middles of its top and
/// bottom.
std::array<Metric, 3> metrics_of(const Crs& crs, const Box& extent) {
  const Point centre = along(extent.low, extent.high, 0.5);
  try {
    const Ruler ruler = make_ruler(crs, LengthRule::geodesic, "");
    const double x = crs.near(centre.x, crs.middle);
    const Metric middle = ruler.metric_at({x, centre.y});
    if (middle.least_scale() > 0) {
      return {middle, ruler.metric_at({x, extent.low.y}), ruler.metric_at({x, extent.high.y})};
    }
  } catch (const Error&) {
    // Under --length planar the points may lie where the projection has no inverse. The grid is all there is.
  }
  const Metric grid{crs.unit * crs.unit, 0, crs.unit * crs.unit};
  return {grid, grid, grid};
}

/// The part of a segment that lies in the box, as shares of the way along it.
std::optional<std::pair<double, double>> shares_within(Point from, Point to, const Box& box) {
  double first = 0;
  double last = 1;
  for (const auto axis : {&Point::x, &Point::y}) {
    const double step = to.*axis - from.*axis;
    if (step == 0 && (from.*axis < box.low.*axis || from.*axis > box.high.*axis)) {
      return std::nullopt;
    }
    if (step != 0) {
      const double at_low = (box.low.*axis - from.*axis) / step;
      const double at_high = (box.high.*axis - from.*axis) / step;
      first = std::max(first, std::min(at_low, at_high));
      last = std::min(last, std::max(at_low, at_high));
    }
  }
  return first <= last ? std::optional(std::pair(first, last)) : std::nullopt;
}

/// The newest point is always kept, until the next shows whether it was needed.
void extend(Polyline& line, Point point) {
  if (line.size() >= 2 && magnitude(line.back() - line[line.size() - 2]) < least_visible_step) {
    line.pop_back();
  }
  line.push_back(point);
}

/// Keeps the side of `limit` to which `sign` points.
Polyline cut_ring(const Polyline& ring, double Point::*axis, double limit, double sign) {
  Polyline kept;
  for (std::size_t index = 0; index < ring.size(); ++index) {
    const Point from = ring[index];
    const Point to = ring[(index + 1) % ring.size()];
    const bool is_inside = sign * (from.*axis - limit) >= 0;
    if (is_inside) {
      kept.push_back(from);
    }
    if (is_inside != (sign * (to.*axis - limit) >= 0)) {
      kept.push_back(along(from, to, (limit - from.*axis) / (to.*axis - from.*axis)));
    }
  }
  return kept;
}

}  // namespace

View choose_view(const Crs& crs, const Subject& subject) {
  const Box extent = choose_extent(crs, subject);
  const std::array<Metric, 3> metrics = metrics_of(crs, extent);
  const Metric& metric = metrics.front();
  // The Cholesky factor of the metric takes layer steps to ground steps.
  const Point across{std::sqrt(metric.xx), 0};
  const Point upward{metric.xy / across.x, -std::sqrt(metric.yy - metric.xy * metric.xy / metric.xx)};
  const Point size = extent.high - extent.low;
  const Point ground{size.x * across.x + size.y * std::abs(upward.x), -size.y * upward.y};
  const double fit =
      std::max(ground.x / (page_width - 2 * margin), ground.y / (greatest_height - 2 * margin));
  const double ground_per_unit = fit > 0 ? fit : 1;
  const double height = std::max(least_height, std::round(ground.y / ground_per_unit + 2 * margin));
  const auto differs = [&](const Metric& other) {
    return std::abs(std::sqrt(other.xx / metric.xx) - 1) > 0.02;
  };
  return {.crs = crs,
          .centre = along(extent.low, extent.high, 0.5),
          .across = (1 / ground_per_unit) * across,
          .upward = (1 / ground_per_unit) * upward,
          .window = {{0, header_height}, {page_width, header_height + height}},
          .ground_per_unit = ground_per_unit,
          .scale_varies = std::any_of(metrics.begin(), metrics.end(), differs)};
}

void add_visible(const View& view, std::span<const Point> line, std::vector<Polyline>& stretches) {
  bool is_joined = false;
  for (std::size_t index = 1; index < line.size(); ++index) {
    const Point from = view.on_page(line[index - 1]);
    const Point to = view.on_page(line[index]);
    // Cairo's coordinates overflow far outside the page, so it cannot be left to do the cutting.
    const auto shares = shares_within(from, to, view.window);
    if (!shares || view.crs.wraps(view.crs.near(line[index - 1].x, view.centre.x),
                                  view.crs.near(line[index].x, view.centre.x))) {
      is_joined = false;
      continue;
    }
    if (!is_joined) {
      stretches.push_back({along(from, to, shares->first)});
    }
    extend(stretches.back(), along(from, to, shares->second));
    is_joined = shares->second == 1;
  }
}

Polyline visible_ring(const View& view, std::span<const Point> ring) {
  Polyline visible;
  for (const Point point : ring) {
    extend(visible, view.on_page(point));
  }
  const Box box = view.window.grown(margin);
  for (const auto axis : {&Point::x, &Point::y}) {
    visible = cut_ring(cut_ring(visible, axis, box.low.*axis, 1), axis, box.high.*axis, -1);
  }
  if (!visible.empty()) {
    visible.push_back(visible.front());
  }
  return visible;
}

}  // namespace roadspan
