
#include <cmath>

#include "plugin/jobs/batch/records.hpp"
#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("A stored region gets nulls for the figures that came after it") {
  const MeasureTerms terms{.figures = {{"reach"}, {"p50"}, {"later"}}, .overlays = {{"added"}}};
  const Outcome stored{.region = Region{}, .routes = {{.figures = {7, 3}}}};
  const Route route = combine_results(
                          terms, 1, [&](std::size_t) { return to_record(stored); }, "shard")
                          .outcome(0)
                          .routes.front();
  REQUIRE(route.figures.size() == 3);
  CHECK(route.figures[1] == 3);
  CHECK(std::isnan(route.figures[2]));
  CHECK(route.overlays.at(0).row_count() == 0);
}

}  // namespace roadspan
