#include <geodesic.h>

#include <mutex>
#include <random>
#include <set>

#include "core/geometry/box_tree.hpp"
#include "core/geometry/ruler.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/geometry/strip_tree.hpp"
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

TEST_CASE("Directions are ordered anticlockwise from east, however close they are") {
  const std::vector<Point> around{{1, 0},     {1, 1e-17},   {1e-17, 1}, {-0.0, 1},  {-1, 1e-17},
                                  {-1, -0.0}, {-1, -1e-17}, {0, -1},    {1, -1e-17}};
  for (std::size_t a = 0; a < around.size(); ++a) {
    for (std::size_t b = 0; b < around.size(); ++b) {
      CHECK(comes_first_around({}, around[a], around[b]) == (a < b));
    }
  }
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

TEST_CASE("The spatial order of no points is empty") {
  CHECK(spatial_order({}).empty());
}

TEST_CASE("Points get the same number if and only if they are equal") {
  std::mt19937 random(1);
  std::vector<Point> points;
  for (int index = 0; index < 100'000; ++index) {
    points.push_back(index % 3 == 2 ? points[random() % points.size()]
                                    : anywhere(random, index % 2 == 0 ? 1e3 : 1e-4));
  }
  const NumberedPoints numbered = number_points(points);
  CHECK(numbered.distinct.size() == std::set(points.begin(), points.end()).size());
  CHECK(std::equal(points.begin(), points.end(), numbered.number_of_point.begin(),
                   [&](Point point, std::uint32_t number) { return numbered.distinct[number] == point; }));
}

TEST_CASE("The strip tree finds each close pair once, and each segment near a point") {
  constexpr double closeness = 0.05;
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const Point origin = seed % 2 == 0 ? Point{} : Point{400'000, 5'000'000};
    const std::array hubs{origin + anywhere(random, 100), origin + anywhere(random, 100)};
    std::vector<StripTree::Ends> segments;
    for (int index = 0; index < 300; ++index) {
      const Point start = origin + anywhere(random, 100);
      const Point hub = hubs[random() % 2];
      const std::array<StripTree::Ends, 4> kinds{
          {{start, start + between(random, 1, 90) * Point{1, 0.7}},
           {hubs[0], along(hubs[0], start, std::pow(between(random, 0.1, 1), 4))},
           {start, hub},
           {start, start + anywhere(random, 3)}}};
      segments.push_back(kinds[seed % 5 < 4 ? seed % 5 : random() % 4]);
    }
    const StripTree tree(segments, closeness, {});
    std::multiset<std::pair<std::uint32_t, std::uint32_t>> pairs;
    std::mutex mutex;
    const auto note = [&](std::uint32_t a, std::uint32_t b) {
      const std::lock_guard lock(mutex);
      pairs.emplace(a, b);
    };
    tree.for_each_close_pair(note, {});
    const auto comes_near = [&](Point end, const StripTree::Ends& other) {
      return end != other[0] && end != other[1] && is_near_segment(end, other[0], other[1], closeness);
    };
    std::size_t missed = 0;
    for (std::uint32_t first = 0; first < segments.size(); ++first) {
      const auto [a, b] = segments[first];
      std::set<std::uint32_t> near_b;
      tree.near(b, 1, [&](std::uint32_t index) { near_b.insert(index); });
      for (std::uint32_t second = 0; second < segments.size(); ++second) {
        const auto [c, d] = segments[second];
        const bool is_close = comes_near(a, {c, d}) || comes_near(b, {c, d}) || cross_properly(a, b, c, d);
        missed += is_close && pairs.count(std::minmax(first, second)) != 1 ? 1 : 0;
        missed += is_near_segment(b, c, d, 1) && !near_b.contains(second) ? 1 : 0;
      }
    }
    REQUIRE(missed == 0);
  }
}

TEST_CASE("The box tree finds what looking at every box finds") {
  const std::uint32_t count = GENERATE(0U, 1U, 8U, 9U, 65U, 700U, 3000U, 5000U);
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
  tree.for_each_meeting_pair([&](std::uint32_t a, std::uint32_t b) {
    const std::lock_guard lock(mutex);
    joined.emplace(a, b);
  });
  CHECK((queried == joined));
  CHECK(std::includes(joined.begin(), joined.end(), expected.begin(), expected.end()));
  CHECK(std::all_of(joined.begin(), joined.end(), [&](const auto& pair) {
    return overlap(boxes[pair.first].grown(2e-5), boxes[pair.second]);
  }));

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
