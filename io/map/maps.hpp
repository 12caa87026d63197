// The pictures of `--map`. Each function returns the bytes of a file: an SVG if `file` ends so, else a PNG.
#pragma once

#include <span>
#include <string>

#include "core/network/gaps.hpp"
#include "core/results/outcome.hpp"

namespace roadspan {

/// The routes of one outcome, over the roads that were measured and those that were left out.
std::string route_map(const std::string& file, const MeasureTerms& terms, const Network& network,
                      const Outcome& outcome);

/// The connected parts and the gaps.
std::string network_map(const std::string& file, const Network& network, std::span<const Gap> gaps);

/// Each region shaded by the cost of its longest route, with that route. `roads` may be null.
std::string batch_map(const std::string& file, const MeasureTerms& terms, std::span<const Outcome> outcomes,
                      const Crs& crs, const Lines* roads);

}  // namespace roadspan
