#include "io/map/margins.hpp"

#include <fmt/format.h>

#include <array>
#include <numbers>

namespace roadspan {
namespace {

constexpr double indent = 30;
constexpr double longest_bar = 170;
constexpr double row_height = 21;
constexpr Font legend_font{12};
constexpr Font small_font{11, palette::soft_ink};

/// The largest of 1, 2, 5, 10, 20 and so on that does not exceed `limit`.
double round_length(double limit) {
  const double power = std::pow(10.0, std::floor(std::log10(limit)));
  return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

void draw_scale_bar(Canvas& canvas, const View& view, double y) {
  const double length = round_length(longest_bar * view.ground_per_unit);
  const std::string label = !view.crs.is_known() ? fmt::format("{:.10g} layer units", length)
                            : length < 1000      ? fmt::format("{:.10g} m", length)
                                                 : fmt::format("{:.10g} km", length / 1000);
  const std::string text = label + (view.scale_varies ? " at the centre" : "");
  const double right = page_width - indent;
  canvas.fill(Box{{right - length / view.ground_per_unit, y - 2}, {right, y + 2}}, palette::ink);
  canvas.write(text, {right - canvas.width_of(text, legend_font), y + row_height - 4}, legend_font);
}

void draw_swatch(Canvas& canvas, const LegendEntry& entry, Point left, double width) {
  if (entry.swatch == Swatch::gap) {
    draw_gap(canvas, left + Point{width - 7, 0}, 5);
  } else if (entry.swatch == Swatch::mark) {
    draw_mark(canvas, left + Point{width - 7, 0}, 6);
  } else if (entry.swatch == Swatch::area) {
    const Box box{left - Point{0, 6}, left + Point{width, 6}};
    canvas.fill(box.grown(0.6), palette::soft_ink);
    canvas.fill(box, entry.colour);
  } else {
    canvas.stroke(std::array{left, left + Point{width, 0}},
                  {entry.colour, entry.swatch == Swatch::bold_line ? 4 : 1.8});
  }
}

void draw_ramp(Canvas& canvas, const Captions& captions, double y) {
  canvas.write(captions.ramp_title, {indent, y}, {12, palette::ink, true});
  const double width = std::min(120.0, (page_width - 2 * indent) / static_cast<double>(captions.ramp.size()));
  double x = indent;
  for (const Shade& band : captions.ramp) {
    canvas.fill(Box{{x, y + 12}, {x + width - 2, y + 22}}, band.colour);
    canvas.write(canvas.fitted(band.label, small_font, width - 2), {x, y + 33}, small_font);
    x += width;
  }
}

void draw_legend(Canvas& canvas, const Captions& captions, double y) {
  constexpr double swatch_width = 20;
  constexpr double right = page_width - 2 * indent - longest_bar;
  Point place{indent, y};
  for (const LegendEntry& entry : captions.legend) {
    const double width = swatch_width + 7 + canvas.width_of(entry.label, legend_font);
    if (place.x + width > right) {
      place = {indent, place.y + row_height};
    }
    draw_swatch(canvas, entry, place, swatch_width);
    canvas.write(entry.label, place + Point{swatch_width + 7, 0}, legend_font);
    place.x += width + 18;
  }
  canvas.write(captions.note, {place.y == y ? indent : place.x, y + row_height}, small_font);
}

}  // namespace

void draw_mark(Canvas& canvas, Point place, double radius) {
  for (const auto& [size, colour] :
       {std::pair(1.35 * radius, palette::paper), std::pair(radius, palette::ink)}) {
    const Polyline diamond{place + Point{size, 0}, place + Point{0, size}, place - Point{size, 0},
                           place - Point{0, size}};
    canvas.fill({&diamond, 1}, colour);
  }
}

void draw_ring(Canvas& canvas, Point centre, double radius, Pen pen) {
  const int sides = radius > 10 ? 64 : 16;
  Polyline ring;
  for (int corner = 0; corner <= sides; ++corner) {
    const double angle = 2 * std::numbers::pi * corner / sides;
    ring.push_back(centre + radius * Point{std::cos(angle), std::sin(angle)});
  }
  canvas.stroke(ring, pen);
}

void draw_gap(Canvas& canvas, Point place, double radius) {
  draw_ring(canvas, place, radius, {palette::gap, 0.4 * radius});
}

void draw_margins(Canvas& canvas, const View& view, const Captions& captions) {
  const Box& window = view.window;
  canvas.fill(Box{{0, 0}, {page_width, window.low.y}}, palette::paper);
  canvas.fill(Box{{0, window.high.y}, view.page_size()}, palette::paper);
  for (const double y : {window.low.y, window.high.y}) {
    canvas.fill(Box{{0, y - 0.5}, {page_width, y + 0.5}}, palette::left_out);
  }
  constexpr Font title{22, palette::ink, true};
  constexpr Font subtitle{13, palette::soft_ink};
  constexpr double room = page_width - 2 * indent;
  canvas.write(canvas.fitted(captions.title, title, room), {indent, 29}, title);
  canvas.write(canvas.fitted(captions.subtitle, subtitle, room), {indent, 57}, subtitle);
  if (!captions.ramp.empty()) {
    draw_ramp(canvas, captions, window.high.y + 20);
  }
  const double legend_y = window.high.y + 23 + view.ramp_height;
  draw_legend(canvas, captions, legend_y);
  draw_scale_bar(canvas, view, legend_y);
}

}  // namespace roadspan
