#include <random>

#include "core/regions/region_roads.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/geos.hpp"
#include "tests/support/random_points.hpp"

namespace roadspan::testing {
namespace {

double length_of(const Lines& lines) {
  double length = 0;
  for (const Line& line : lines.lines) {
    length += lines.metadata->ruler->length(lines.points_of(line));
  }
  return length;
}

Polyline star_ring(std::mt19937& random, double least_radius, double most_radius) {
  constexpr int corners = 24;
  Polyline ring;
  for (int corner = 0; corner < corners; ++corner) {
    const double angle = 6.28 * corner / corners;
    ring.push_back(Point{500, 500} +
                   between(random, least_radius, most_radius) * Point{std::cos(angle), std::sin(angle)});
  }
  ring.push_back(ring.front());
  return ring;
}

}  // namespace

TEST_CASE("Clipping keeps the length that GEOS keeps, of short lines and of long ones") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const Polygon polygon{star_ring(random, 200, 500), star_ring(random, 50, 150)};
    // Each line runs east in a band of its own, since GEOS would merge overlaps.
    std::vector<Polyline> polylines(10);
    for (int band = 0; band < 10; ++band) {
      for (Point point{between(random, 0, 500), 0}; point.x < 1000;
           point.x += between(random, 1, band % 2 == 0 ? 400 : 20)) {
        polylines[band].push_back({point.x, 100 * band + between(random, 0, 99)});
      }
    }
    const Lines lines = make_lines(polylines);
    const Lines clipped = LineIndex(lines).clipped_to(Area({polygon}, *lines.metadata));
    const GeosGeometry expected(
        GEOSIntersection_r(geos(), geos_lines(lines).get(), geos_polygon(polygon).get()));
    REQUIRE(length_of(clipped) == Approx(length_of(make_lines(polylines_of(expected)))).margin(0.01));
    REQUIRE(clipped.lines.size() == polylines_of(expected).size());
  }
}

TEST_CASE("A road along a slanting boundary belongs whole to both sides") {
  const Point a{0.1, 0.2};
  const Point b{700.7, 300.3};
  const Lines lines = make_lines({{along(a, b, 0.1), along(a, b, 0.37), along(a, b, 0.9)}});
  for (const Point apex : {Point{0, 900}, Point{900, 0}}) {
    const Lines clipped =
        LineIndex(lines).clipped_to(Area({{{a, along(a, b, 0.6), b, apex, a}}}, *lines.metadata));
    CHECK((clipped.points == lines.points));
  }
}

}  // namespace roadspan::testing
