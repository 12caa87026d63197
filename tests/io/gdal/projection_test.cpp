#include <cmath>

#include "io/gdal/projection.hpp"
#include "tests/support/catch.hpp"

namespace roadspan::testing {

TEST_CASE("A snap's reach covers its distance on the ground in every direction") {
  const auto [code, point] = GENERATE(table<std::string, Point>({{"EPSG:4326", {20, 78}},
                                                                 {"EPSG:3857", {1e6, 1.4e7}},
                                                                 {"EPSG:2263", {1e6, 2e5}},
                                                                 {"ESRI:54008", {9e6, 6e6}}}));
  const Ruler ruler = make_ruler(parse_crs(code), LengthRule::geodesic, code);
  const double reach = ruler.reach(std::array{point}, 5);
  double least = HUGE_VAL;
  for (int degrees = 0; degrees < 360; ++degrees) {
    const double angle = degrees * 0.01745;
    least = std::min(least, ruler.distance(point, point + reach * Point{std::cos(angle), std::sin(angle)}));
  }
  CHECK(least >= 5);
  CHECK(least <= 7);
}

}  // namespace roadspan::testing
