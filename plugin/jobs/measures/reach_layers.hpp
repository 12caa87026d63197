// The layers that say who is served. Each has a function for its terms, and one for its rows.
#pragma once

#include <optional>

#include "core/results/measure.hpp"

namespace roadspan {

OverlayTerms station_mark_terms();
/// Empty for a region, since a batch's map shows no stations.
Overlay marks_of_stations(const Part& part);

OverlayTerms coverage_terms(Direction direction);
Overlay coverage_of(const Part& part, double target);

OverlayTerms each_place_terms(bool has_closure);
/// With no service, none is reached.
Overlay each_place_of(const Charge& charge, const Service* service, double target, Unit unit,
                      const OverlayTerms& terms);

OverlayTerms each_station_terms(bool has_target);
/// With no part, none serves anything.
Overlay each_station_of(const Charge& charge, const Part* part, double target, Unit unit);

OverlayTerms service_areas_terms();
Overlay service_areas_of(const Part& part, double target, const StageProgress& progress);

}  // namespace roadspan
