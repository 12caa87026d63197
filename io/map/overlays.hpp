// A measure's overlays on a map, each drawn by its look.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/results/outcome.hpp"
#include "io/map/margins.hpp"
#include "io/map/roads.hpp"

namespace roadspan {

/// Adds the roads of the graded overlay, if there is one, as a layer for each band. Returns whether there is.
bool add_graded_roads(const View& view, const MeasureTerms& terms, const Outcome& outcome,
                      std::vector<RoadLayer>& layers, Captions& captions);

/// Adds the roads that a closure cuts off, as a layer. Returns whether there are any.
bool add_lost_roads(const View& view, const MeasureTerms& terms, const Outcome& outcome,
                    std::vector<RoadLayer>& layers);

struct CriticalRoad {
  const CriticalLook* look;
  std::int64_t rank;
  std::string name;  ///< Its feature's id, if it has none.
  double after;
  double cut_off;
  std::span<const Point> shape;
};

/// By rank, and of two with one rank, the cut first.
std::vector<CriticalRoad> critical_roads(const MeasureTerms& terms, const Outcome& outcome);

/// Each status that occurs, with its count.
void add_place_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions);

/// For the other overlays.
void add_overlay_legend(const MeasureTerms& terms, const Outcome& outcome, Captions& captions);

/// Those of one look, and for marks, the stations in their stead. Adds to `taken` what no label may hide.
void draw_overlays(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   OverlayTerms::Look look, std::vector<Box>& taken);

/// Beside each critical road and each station, where there is room.
void name_overlays(Canvas& canvas, const View& view, const MeasureTerms& terms, const Outcome& outcome,
                   std::vector<Box>& taken);

/// Of the places and the stations that have one.
std::vector<Point> points_of_places(const MeasureTerms& terms, const Outcome& outcome);

/// The points that the map must show.
std::vector<Point> points_in_focus(const MeasureTerms& terms, const Route& route);

}  // namespace roadspan
