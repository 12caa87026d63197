#include <geodesic.h>

#include <mutex>
#include <random>
#include <set>

#include "core/geometry/box_tree.hpp"
#include "core/geometry/ruler.hpp"
#include "core/geometry/spatial_order.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/geos.hpp"
#include "tests/support/random_points.hpp"

namespace roadspan::testing {

TEST_CASE("Short geodesics are within one part in 10^9 of PROJ's, at any latitude") {
  geod_geodesic exact{};
  geod_init(&exact, 6378137, 1 / 298.257223563);
  const Ellipsoid ellipsoid(exact.a, exact.f);
  std::mt19937 random(1);
  double worst = 0;
  for (int trial = 0; trial < 200'000; ++trial) {
    const Point a{between(random, -180, 180), between(random, -89.8, 89.8)};
    const double size = std::pow(10, between(random, -5, -1));
    const Point b = a + Point{between(random, -size, size), between(random, -size, size)};
    double metres = 0;
    geod_inverse(&exact, a.y, a.x, b.y, b.x, &metres, nullptr, nullptr);
    // PROJ itself is good to 15 nanometres.
    worst = std::max(worst, (std::abs(ellipsoid.distance(a, b) - metres) - 15e-9) / metres);
  }
  CHECK(worst < 1e-9);
}

TEST_CASE("Orientation is right for points a rounding error off a line") {
  CHECK(orientation({0.5, 0.5}, {12, 12}, {24, 24}) == 0);
  CHECK(orientation({0.5, std::nextafter(0.5, 1)}, {12, 12}, {24, 24}) == 1);
  CHECK(orientation({std::nextafter(0.5, 1), 0.5}, {12, 12}, {24, 24}) == -1);
}

TEST_CASE("The spatial order walks a lattice from neighbour to neighbour, despite a stray point") {
  std::vector<Point> points{{1e12, 1e12}};
  for (int copy = 0; copy < 2; ++copy) {
    for (int x = 0; x < 64; ++x) {
      for (int y = 0; y < 64; ++y) {
        points.push_back({1.0 * x, 1.0 * y});
      }
    }
  }
  const std::vector<std::uint32_t> order = spatial_order(points);
  REQUIRE(std::set(order.begin(), order.end()).size() == points.size());
  std::multiset<double> steps;
  for (std::size_t index = 1; index < order.size(); ++index) {
    steps.insert(squared(points[order[index]] - points[order[index - 1]]));
  }
  CHECK(steps.count(0) == 64 * 64);
  CHECK(steps.count(1) == 64 * 64 - 1);
}

TEST_CASE("The box tree finds what looking at every box finds") {
  const std::uint32_t count = GENERATE(0U, 1U, 8U, 9U, 65U, 700U, 3000U);
  std::mt19937 random(count);
  std::vector<Box> boxes;
  for (std::uint32_t index = 0; index < count; ++index) {
    const Point corner = anywhere(random, 100);
    boxes.push_back(box_of(corner, corner + anywhere(random, index % 50 == 0 ? 40 : 3)));
  }
  const BoxTree tree(count, [&](std::size_t index) { return boxes[index]; });
  const auto overlap = [](const Box& a, const Box& b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
  };

  using Pairs = std::multiset<std::pair<std::uint32_t, std::uint32_t>>;
  Pairs expected;
  Pairs queried;
  for (std::uint32_t a = 0; a < count; ++a) {
    for (std::uint32_t b = a + 1; b < count; ++b) {
      if (overlap(boxes[a], boxes[b])) {
        expected.emplace(a, b);
      }
    }
    tree.query(boxes[a], [&](std::uint32_t b) {
      if (b > a) {
        queried.emplace(a, b);
      }
    });
  }
  Pairs joined;
  std::mutex mutex;
  tree.for_each_meeting_pair(
      [&](std::uint32_t a, std::uint32_t b) {
        const std::lock_guard lock(mutex);
        joined.emplace(a, b);
      },
      [](double) {});
  CHECK((queried == expected));
  CHECK((joined == expected));

  const Point eye = anywhere(random, 150);
  const Metric metric{4, 0.5, 1};
  double nearest = closed;
  double approached = closed;
  for (const Box& box : boxes) {
    nearest = std::min(nearest, metric.squared(box.low - eye));
  }
  tree.approach(eye, metric, closed, [&](std::uint32_t index) {
    return approached = std::min(approached, metric.squared(boxes[index].low - eye));
  });
  CHECK(approached == nearest);
}

}  // namespace roadspan::testing
