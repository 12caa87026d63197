#include "io/map/overlays.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <string>
#include <string_view>

#include "core/base/text.hpp"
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

std::size_t count_rows(const MeasureTerms& terms, const Outcome& outcome, Look look) {
  std::size_t count = 0;
  for_each_overlay(terms, outcome.routes, look,
                   [&](const OverlayTerms&, const Overlay& overlay) { count += overlay.row_count(); });
  return count;
}

/// Calls `visit(shape, text)` for each row, with its text in that field.
template <typename Visit>
void for_each_text(const MeasureTerms& terms, const Outcome& outcome, Look look, std::string_view field,
                   const Visit& visit) {
  for_each_overlay(terms, outcome.routes, look, [&](const OverlayTerms& own, const Overlay& overlay) {
    const std::size_t column = own.index_of(field);
    for (std::size_t row = 0; row < overlay.row_count(); ++row) {
      visit(overlay.shape(row),
            column == own.fields.size() ? "" : std::get<std::string_view>(overlay.value(own, row, column)));
    }
  });
}

std::size_t count_status(const MeasureTerms& terms, const Outcome& outcome, Look look,
                         std::string_view status) {
  std::size_t count = 0;
  for_each_text(terms, outcome, look, "status",
                [&](std::span<const Point>, std::string_view own) { count += own == status ? 1 : 0; });
  return count;
}

void draw_areas(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome) {
  std::vector<std::pair<Colour, std::vector<Polyline>>> areas;
  std::size_t points = 0;
  for_each_overlay(terms, outcome.routes, Look::areas, [&](const OverlayTerms& own, const Overlay& overlay) {
    for (std::size_t row = 0; row < overlay.row_count(); ++row) {
      const auto station = std::get<std::int64_t>(overlay.value(own, row, own.index_of("station_id")));
      areas.push_back({palette::areas.at(std::abs(station % std::ssize(palette::areas))), {}});
      for (const Polygon& polygon : overlay.areas[row]) {
        for (const Polyline& ring : polygon) {
          points += areas.back().second.emplace_back(visible_ring(view, ring)).size();
        }
      }
    }
  });
  // Each point is written twice.
  canvas.bounded(2 * points > most_vector_points || areas.size() > most_vector_marks, [&](Canvas& target) {
    for (const auto& [colour, rings] : areas) {
      target.fill(rings, colour, palette::area_opacity);
      target.stroke_thin(rings, {palette::soft_ink, 0.6});
    }
  });
}

/// Of those that would hide each other only the first is drawn, so the page bounds the work.
void draw_places(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome) {
  const std::size_t count = count_rows(terms, outcome, Look::places);
  const double radius = std::clamp(14 / std::pow(static_cast<double>(count + 1), 0.25), 1.0, 3.0);
  canvas.bounded(count > most_vector_marks, [&](Canvas& target) {
    for (const PlaceLook& look : place_looks) {
      const auto cell_of = [&](double length) {
        return static_cast<std::size_t>(length / (1.5 * look.size * radius));
      };
      const std::size_t columns = cell_of(view.window.high.x) + 1;
      std::vector<bool> is_drawn(columns * (cell_of(view.window.high.y) + 1), false);
      for_each_text(
          terms, outcome, Look::places, "status", [&](std::span<const Point> shape, std::string_view status) {
            if (status != look.status || shape.empty() || !view.shows(shape.front())) {
              return;
            }
            const Point place = view.on_page(shape.front());
            if (const std::size_t cell = cell_of(place.y) * columns + cell_of(place.x); !is_drawn[cell]) {
              is_drawn[cell] = true;
              draw_place(target, place, radius, look);
            }
          });
    }
  });
}

void draw_diamonds(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   std::vector<Box>& taken) {
  const Look look = count_rows(terms, outcome, Look::stations) > 0 ? Look::stations : Look::marks;
  const std::size_t count = count_rows(terms, outcome, look);
  canvas.bounded(count > most_vector_marks, [&](Canvas& target) {
    for_each_text(terms, outcome, look, "status", [&](std::span<const Point> shape, std::string_view status) {
      if (!shape.empty() && view.shows(shape.front())) {
        const Point place = view.on_page(shape.front());
        draw_mark(target, place, count > most_large_marks ? 4 : 8, status == "left-out");
        if (look == Look::stations && count <= most_large_marks) {
          taken.push_back(Box{place, place}.grown(8));
        }
      }
    });
  });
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
  captions.ramp = choose_bands(range, outcome.unit, terms.target);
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
  if (const std::size_t count = count_status(terms, outcome, Look::stations, "left-out"); count > 0) {
    captions.legend.push_back(
        {Swatch::hollow_mark, palette::ink, "Station left out (" + with_commas(count) + ")"});
  }
  if (count_rows(terms, outcome, Look::areas) > 0) {
    captions.legend.push_back({Swatch::area, palette::area_swatch, "Each station's area"});
  }
}

void add_place_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions) {
  for (const PlaceLook& look : place_looks) {
    if (const std::size_t count = count_status(terms, outcome, Look::places, look.status); count > 0) {
      captions.legend.push_back(
          {Swatch::place, look.fill, std::string(look.label) + ": " + counted(count, "place"), &look});
    }
  }
}

void draw_overlays(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   Look look, std::vector<Box>& taken) {
  if (look == Look::areas) {
    draw_areas(canvas, view, terms, outcome);
  } else if (look == Look::places) {
    draw_places(canvas, view, terms, outcome);
  } else if (look == Look::marks) {
    draw_diamonds(canvas, view, terms, outcome, taken);
  }
  for_each_overlay(terms, outcome.routes, look, [&](const OverlayTerms&, const Overlay& overlay) {
    if (look == Look::proposals) {
      taken.push_back(draw_proposals(canvas, view, overlay));
    } else if (look == Look::other_route) {
      draw_cased_line(canvas, view, overlay.shape(0), {palette::former_route, 8});
    }
  });
}

void name_stations(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   std::vector<Box>& taken) {
  if (count_rows(terms, outcome, Look::stations) > most_large_marks) {
    return;
  }
  for_each_text(terms, outcome, Look::stations, "name",
                [&](std::span<const Point> shape, std::string_view name) {
                  if (!shape.empty() && view.shows(shape.front())) {
                    draw_point_label(canvas, view, shape.front(), std::string(name), taken);
                  }
                });
}

std::vector<Point> points_of_places(const MeasureTerms& terms, const Outcome& outcome) {
  std::vector<Point> points;
  for (const Look look : {Look::places, Look::stations}) {
    for_each_overlay(terms, outcome.routes, look, [&](const OverlayTerms&, const Overlay& overlay) {
      points.insert(points.end(), overlay.points.begin(), overlay.points.end());
    });
  }
  return points;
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
