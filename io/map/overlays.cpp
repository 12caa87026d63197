#include "io/map/overlays.hpp"

#include <algorithm>
#include <array>

#include "io/map/routes.hpp"

namespace roadspan {
namespace {

using Look = OverlayTerms::Look;

/// Past this, marks would hide the map.
constexpr std::size_t most_large_marks = 60;

template <typename Visit>
void for_each_overlay(const MeasureTerms& terms, std::span<const Route> routes, Look look,
                      const Visit& visit) {
  for (const Route& route : routes) {
    for (std::size_t index = 0; index < route.overlays.size(); ++index) {
      if (terms.overlays[index].look == look && route.overlays[index].row_count() > 0) {
        visit(terms.overlays[index], route.overlays[index]);
      }
    }
  }
}

/// A link may be a speck on the map, so the best has a ring round it. Returns the place that it takes.
Box draw_proposals(Canvas& canvas, const View& view, const Overlay& overlay) {
  for (std::size_t row = overlay.row_count(); row-- > 0;) {
    draw_cased_line(canvas, view, overlay.shape(row), {palette::link, row == 0 ? 5.0 : 2.0});
  }
  Box box;
  for (const Point point : overlay.shape(0)) {
    box.add(view.on_page(point));
  }
  if (magnitude(box.high - box.low) < 40) {
    draw_ring(canvas, along(box.low, box.high, 0.5), 34, {palette::link, 2.5});
  }
  return box.grown(20);
}

}  // namespace

bool add_graded_roads(const View& view, const MeasureTerms& terms, const Outcome& outcome,
                      std::vector<RoadLayer>& layers, Captions& captions) {
  GradedRange range;
  for_each_overlay(terms, outcome.routes, Look::graded, [&](const OverlayTerms& own, const Overlay& overlay) {
    range.add(own, overlay);
    captions.ramp_title = own.legend;
  });
  captions.ramp = choose_bands(range, outcome.unit);
  const std::size_t first = layers.size();
  for (const Shade& band : captions.ramp) {
    layers.push_back({{band.colour, 1.7}});
  }
  for_each_overlay(terms, outcome.routes, Look::graded, [&](const OverlayTerms& own, const Overlay& overlay) {
    const std::size_t key = own.index_of(own.key);
    for (std::size_t row = 0; row < overlay.row_count(); ++row) {
      const std::size_t band = &shade_of(overlay.cell(row, key), captions.ramp) - captions.ramp.data();
      add_visible(view, overlay.shape(row), layers[first + band].lines);
    }
  });
  return !captions.ramp.empty();
}

void add_overlay_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions) {
  const std::array entries{
      std::pair(Look::other_route, LegendEntry{Swatch::bold_line, palette::former_route}),
      std::pair(Look::proposals, LegendEntry{Swatch::bold_line, palette::link}),
      std::pair(Look::marks, LegendEntry{Swatch::mark, palette::ink})};
  for (const auto& entry : entries) {
    for_each_overlay(terms, std::span(outcome.routes).first(1), entry.first,
                     [&](const OverlayTerms& own, const Overlay& overlay) {
                       captions.legend.emplace_back(entry.second).label =
                           own.legend +
                           (own.key.empty()
                                ? ""
                                : ", " + describe_cost(overlay.cell(0, own.index_of(own.key)), outcome.unit));
                     });
  }
}

std::vector<Box> draw_overlays(Canvas& canvas, const View& view, const MeasureTerms& terms,
                               const Outcome& outcome, Look look) {
  std::vector<Box> taken;
  for_each_overlay(terms, outcome.routes, look, [&](const OverlayTerms&, const Overlay& overlay) {
    if (look == Look::proposals) {
      taken.push_back(draw_proposals(canvas, view, overlay));
    } else if (look == Look::other_route) {
      draw_cased_line(canvas, view, overlay.shape(0), {palette::former_route, 8});
    }
    for (std::size_t row = 0; look == Look::marks && row < overlay.row_count(); ++row) {
      if (const Point point = overlay.shape(row).front(); view.shows(point)) {
        draw_mark(canvas, view.on_page(point), overlay.row_count() > most_large_marks ? 4 : 8);
      }
    }
  });
  return taken;
}

std::vector<Point> points_in_focus(const MeasureTerms& terms, const Route& route) {
  std::vector<Point> points = route.path;
  for (const Look look : {Look::other_route, Look::proposals}) {
    for_each_overlay(terms, {&route, 1}, look, [&](const OverlayTerms&, const Overlay& overlay) {
      points.insert(points.end(), overlay.shape(0).begin(), overlay.shape(0).end());
    });
  }
  return points;
}

}  // namespace roadspan
