#pragma once

#include "core/lines/lines.hpp"

namespace roadspan {

/// Where x repeats round the globe: brings all points into one turn, and cuts each line that crosses its
/// edge, so that every segment is straight on the map. Returns the west edge of the turn.
double cut_at_antimeridian(Lines& lines, const Crs& crs);

}  // namespace roadspan
