#pragma once

#include <span>
#include <string>

#include "core/results/outcome.hpp"

namespace roadspan {

/// A row for each region, with its longest route. It has a byte-order mark, so that spreadsheets read it as
/// UTF-8, and an apostrophe before any text that they would run as a formula.
std::string summary_csv(const MeasureTerms& terms, std::span<const Outcome> outcomes);

bool is_summary_csv(const std::string& path);

}  // namespace roadspan
