// A measure's overlays on a map, each drawn by its look.
#pragma once

#include <span>
#include <vector>

#include "core/results/outcome.hpp"
#include "io/map/margins.hpp"
#include "io/map/roads.hpp"

namespace roadspan {

/// Adds the roads of the graded overlay, if there is one, as a layer for each band. Returns whether there is.
bool add_graded_roads(const View& view, const MeasureTerms& terms, const Outcome& outcome,
                      std::vector<RoadLayer>& layers, Captions& captions);

/// Each status that occurs, with its count.
void add_place_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions);

/// For the other overlays.
void add_overlay_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions);

/// Those of one look, and for marks, the stations in their stead. Adds to `taken` what no label may hide.
void draw_overlays(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   OverlayTerms::Look look, std::vector<Box>& taken);

/// Beside each station, where there is room.
void name_stations(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   std::vector<Box>& taken);

/// Of the places and the stations that have one.
std::vector<Point> points_of_places(const MeasureTerms& terms, const Outcome& outcome);

/// The points that the map must show.
std::vector<Point> points_in_focus(const MeasureTerms& terms, const Route& route);

}  // namespace roadspan
