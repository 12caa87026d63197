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

/// For the other overlays.
void add_overlay_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions);

/// Those of one look. Returns the places that no label may hide.
std::vector<Box> draw_overlays(Canvas& canvas, const View& view, const MeasureTerms& terms,
                               const Outcome& outcome, OverlayTerms::Look look);

/// The points that the map must show.
std::vector<Point> points_in_focus(const MeasureTerms& terms, const Route& route);

}  // namespace roadspan
