#include "plugin/jobs/common/write_outcome.hpp"

#include "io/map/maps.hpp"
#include "io/write/write_results.hpp"

namespace roadspan {

void write_outcome(const Network& network, const Outcome& outcome, const OutputOptions& output,
                   Report& report, const Progress& progress, const std::function<std::string()>& table) {
  const Results results{.terms = report.terms,
                        .count = 1,
                        .outcome = [&](std::size_t) -> const Outcome& { return outcome; },
                        .crs = report.crs,
                        .draw_map = [&] { return route_map(output.map, report.terms, network, outcome); },
                        .table = table};
  Written written = write_results(results, output, report.warnings, progress);
  report.outcomes = std::move(written.outcomes);
  report.files = std::move(written.files);
}

}  // namespace roadspan
