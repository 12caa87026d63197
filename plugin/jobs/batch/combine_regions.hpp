// From the records of finished regions to one set of results, for a batch and for a merge alike.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "io/write/write_results.hpp"
#include "plugin/jobs/batch/records.hpp"

namespace roadspan {

/// The outcomes in the CRS of the first that has one. A region that cannot be brought into it becomes
/// `failed`. `record` gives each of the `count` records, and `file` is named if one is damaged.
Results combine_results(const MeasureTerms& terms, std::size_t count,
                        const std::function<std::string(std::size_t)>& record, const std::string& file);

/// One warning for each code that the regions have, with the number of regions and the first of them.
Warnings combine_warnings(std::span<const Outcome> outcomes);

}  // namespace roadspan
