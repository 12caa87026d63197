#include "core/noding/planarize.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <map>
#include <numbers>
#include <random>

#include "core/graph/components.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/geos.hpp"

namespace roadspan::testing {
namespace {

enum class Family { scattered, lattice, concurrent, parallel, touching };

class RandomLines {
 public:
  explicit RandomLines(unsigned seed) : random_(seed) {}

  double between(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  int below(int count) { return static_cast<int>(random_() % count); }
  Point anywhere() { return {between(0, 100), between(0, 100)}; }
  Point jitter(double size) { return {between(-size, size), between(-size, size)}; }

  std::vector<Polyline> make(Family family, Point origin, int count) {
    const Point a = anywhere();
    const Point b = anywhere();
    const double noise = std::pow(10, between(-15, -6));
    std::vector<Polyline> lines;
    for (int index = 0; index < count; ++index) {
      lines.push_back(one(family, a, b, noise, lines));
    }
    for (Polyline& line : lines) {
      for (Point& point : line) {
        point = point + origin;
      }
    }
    return lines;
  }

 private:
  Polyline one(Family family, Point a, Point b, double noise, const std::vector<Polyline>& earlier) {
    Polyline line(2 + below(3));
    if (family == Family::concurrent) {
      const double angle = between(0, std::numbers::pi);
      const Point step{std::cos(angle), std::sin(angle)};
      return {a + jitter(noise) + between(5, 50) * step, a + jitter(noise) - between(5, 50) * step};
    }
    for (Point& point : line) {
      point = family == Family::lattice    ? Point{10.0 * below(7), 10.0 * below(7)}
              : family == Family::parallel ? along(a, b, between(0, 1)) + jitter(noise)
                                           : anywhere();
    }
    if (family == Family::touching && !earlier.empty()) {
      const Polyline& other = earlier[below(static_cast<int>(earlier.size()))];
      line.front() = along(other[0], other[1], between(0, 1));
    }
    return line;
  }

  std::mt19937 random_;
};

constexpr std::array families{Family::scattered, Family::lattice, Family::concurrent, Family::parallel,
                              Family::touching};

/// Near zero, and as far out as UTM is.
Point origin_for(unsigned seed) {
  return seed % 2 == 0 ? Point{} : Point{400'000, 5'000'000};
}

/// The network that GEOS's noding gives. A grid of 0 leaves it to floating point.
Network noded_by_geos(const Lines& lines, double grid) {
  const GeosGeometry input = geos_lines(lines);
  const GeosGeometry noded(grid > 0 ? GEOSUnaryUnionPrec_r(geos(), input.get(), grid)
                                    : GEOSUnaryUnion_r(geos(), input.get()));
  REQUIRE(noded);
  return make_network(make_lines(polylines_of(noded)), {.crossings = Crossings::vertices, .snap = 0});
}

bool lies_on(const Polyline& line, Point point) {
  return std::adjacent_find(line.begin(), line.end(), [&](Point a, Point b) {
           return a != b && is_near_segment(point, a, b, 1e-4);
         }) != line.end();
}

}  // namespace

TEST_CASE("Planarized lines are a plane drawing, with or without snapping") {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    RandomLines random(seed);
    const Lines lines = make_lines(random.make(families[seed % 5], origin_for(seed), 2 + random.below(11)));
    const double snap = std::array{0.0, 0.001, 3.0}[seed % 3];
    CAPTURE(seed, snap);
    REQUIRE(plane_fault(make_network(lines, {.snap = snap})) == "");
  }
}

TEST_CASE("A crossing of long lines may be rounded across details that are finer than their precision") {
  const double unit = 0x1p-47;
  const Lines lines = make_lines(
      {{{-7 * unit, 5 * unit}, {5000, 5000}, {-7 * unit, 11000.0 / 3}, {4 * unit, -7 * unit}},
       {{11000.0 / 3, 4000.0 / 3}, {-7 * unit, -7 * unit}, {-2 * unit, 5 * unit}, {-7 * unit, -7 * unit}}});
  CHECK(plane_fault(make_network(lines, {.snap = 0})) == "");
}

TEST_CASE("Each edge lies on its source feature, and each feature can be travelled at its own length") {
  for (unsigned seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    RandomLines random(seed);
    const std::vector<Polyline> polylines = random.make(families[seed % 5], origin_for(seed), 8);
    const Lines lines = make_lines(polylines);
    const Network network = make_network(lines, {.snap = 0});
    bool all_on_source = true;
    network.for_each_edge([&](VertexId tail, ArcId arc) {
      const Point middle = along(network.points[tail], network.points[network.graph.arcs[arc].head], 0.5);
      all_on_source =
          all_on_source && lies_on(polylines[network.roads[road_of(network.lane_of_arc[arc])].fid], middle);
    });
    REQUIRE(all_on_source);
    for (const Line& line : lines.lines) {
      const std::span<const Point> points = lines.points_of(line);
      REQUIRE(route_cost(network, points[0], points[1]) ==
              Approx(std::sqrt(squared(points[1] - points[0]))).margin(1e-4));
    }
  }
}

TEST_CASE("Lines in general position get the vertices, edges and length that GEOS gives them") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const Lines lines = make_lines(RandomLines(seed).make(Family::scattered, origin_for(seed), 15));
    const Network ours = make_network(lines, {.snap = 0});
    const Network oracle = noded_by_geos(lines, 0);
    REQUIRE(ours.points.size() == oracle.points.size());
    REQUIRE(ours.graph.arcs.size() == oracle.graph.arcs.size());
    REQUIRE(ours.component_length.size() == oracle.component_length.size());
    REQUIRE(ours.total_length == Approx(oracle.total_length).epsilon(1e-9));
  }
}

TEST_CASE(
    "Overlapping, nearly concurrent and nearly parallel lines give the routes that GEOS's rounding gives") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const Family family = std::array{Family::lattice, Family::concurrent, Family::parallel}[seed % 3];
    const Lines lines = make_lines(RandomLines(seed).make(family, origin_for(seed), 9));
    // The snap joins what lies side by side without crossing, as the grid does.
    const Network ours = make_network(lines, {.snap = 1e-4});
    const Network oracle = noded_by_geos(lines, 1e-4);
    for (const Line& line : lines.lines) {
      const Point from = lines.points.front();
      const Point to = lines.points[line.first];
      const double expected = route_cost(oracle, from, to);
      REQUIRE((route_cost(ours, from, to) == closed) == (expected == closed));
      // Side by side, a line that turns back is joined to its neighbours only where they cross.
      if (expected != closed && family != Family::parallel) {
        REQUIRE(route_cost(ours, from, to) == Approx(expected).margin(0.01));
      }
    }
  }
}

TEST_CASE("An end joins a line if and only if it is within the snap distance, and the gap counts") {
  for (unsigned seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    RandomLines random(seed);
    const double angle = random.between(0, 2 * std::numbers::pi);
    const Point ahead{std::cos(angle), std::sin(angle)};
    const Point aside{-ahead.y, ahead.x};
    const Point start = origin_for(seed) + random.anywhere();
    const double position = random.between(1, 99);
    const double gap = random.between(0.01, 1);
    const Point tip = start + position * ahead + 40 * aside;
    const Lines lines =
        make_lines({{start, start + 100 * ahead}, {tip, start + position * ahead + gap * aside}});
    const double length = route_cost(make_network(lines, {.snap = 0.5}), start, tip);
    REQUIRE(length == (gap <= 0.5 ? Approx(position + 40) : Approx(closed)));
    REQUIRE(route_cost(make_network(lines, {.crossings = Crossings::vertices, .snap = 0.5}), start, tip) ==
            closed);
  }
}

TEST_CASE("Snapping takes no short cut along a road's own bends") {
  const Polyline zigzag{{0, 0}, {1, 1}, {2, 0}, {3, 1}, {4, 0}, {100, 0}};
  const Network network = make_network(make_lines({zigzag}), {.snap = 5});
  CHECK(route_cost(network, {0, 0}, {100, 0}) == Approx(96 + 4 * std::sqrt(2)));
}

TEST_CASE("Under levels, two streets join if they share a level or one ends on the other") {
  for (unsigned seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    RandomLines random(seed);
    constexpr int streets = 5;
    std::vector<Polyline> polylines;
    for (int index = 0; index < 2 * streets; ++index) {
      const double across = index % streets;
      const double first = random.below(3) - 0.5 * random.below(2);
      const double last = 4 - random.below(2) + 0.5 * random.below(2);
      polylines.push_back(index < streets ? Polyline{{first, across}, {last, across}}
                                          : Polyline{{across, first}, {across, last}});
    }
    Lines lines = make_lines(polylines);
    for (Road& road : lines.roads) {
      road.from_level = road.to_level = static_cast<std::int16_t>(random.below(4));
    }
    DisjointSets expected(polylines.size());
    for (RoadId row = 0; row < streets; ++row) {
      for (RoadId column = streets; column < 2 * streets; ++column) {
        const Point meeting{polylines[column][0].x, polylines[row][0].y};
        const auto ends_there = [&](RoadId road) {
          return polylines[road][0] == meeting || polylines[road][1] == meeting;
        };
        if (lies_on(polylines[row], meeting) && lies_on(polylines[column], meeting) &&
            (lines.roads[row].from_level == lines.roads[column].from_level || ends_there(row) ||
             ends_there(column))) {
          expected.join(row, column);
        }
      }
    }
    const Network network = make_network(lines, {.crossings = Crossings::levels, .snap = 0});
    std::map<RoadId, ComponentId> component;
    network.for_each_edge([&](VertexId tail, ArcId arc) {
      component[road_of(network.lane_of_arc[arc])] = network.component[tail];
    });
    for (RoadId road = 1; road < polylines.size(); ++road) {
      REQUIRE((component.at(road) == component.at(0)) == (expected.find(road) == 0));
    }
  }
}

TEST_CASE("Overlapping one-way roads keep each its own direction") {
  Lines lines = make_lines({{{0, 0}, {10, 0}}, {{14, 0}, {4, 0}}});
  lines.roads[0].oneway = lines.roads[1].oneway = Oneway::forward;
  const Network network = make_network(lines, {});
  CHECK(route_cost(network, {0, 0}, {10, 0}) == 10);
  CHECK(route_cost(network, {14, 0}, {4, 0}) == 10);
  CHECK(route_cost(network, {4, 0}, {0, 0}) == closed);
  CHECK(route_cost(network, {10, 0}, {14, 0}) == closed);
}

TEST_CASE("The limit on crossings allows exactly that many") {
  const Lines lines = make_lines({{{0, 1}, {3, 1}}, {{0, 2}, {3, 2}}, {{1, 0}, {1, 3}}, {{2, 0}, {2, 3}}});
  CHECK(make_network(lines, {.max_crossings = 4}).points.size() == 12);
  CHECK_THROWS_AS(make_network(lines, {.max_crossings = 3}), Error);
}

TEST_CASE("Copies of a line and a stray point far away change nothing else") {
  std::vector<Polyline> polylines = RandomLines(1).make(Family::scattered, {}, 40);
  const Network plain = make_network(make_lines(polylines), {});
  polylines.insert(polylines.end(), 10'000, polylines.front());
  polylines.push_back({{1e14, 1e14}, {1e14, 1e14 + 100}});
  const Network cluttered = make_network(make_lines(polylines), {.max_crossings = plain.points.size()});
  CHECK(cluttered.points.size() == plain.points.size() + 2);
  CHECK(cluttered.total_length == Approx(plain.total_length + 100).epsilon(1e-12));
}

TEST_CASE("The network is the same whatever the number of threads") {
  const Lines lines = make_lines(RandomLines(2).make(Family::touching, origin_for(1), 200));
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 4);
  const auto build_with = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return make_network(lines, {.snap = 0.05}); });
  };
  const Network alone = build_with(1);
  const Network together = build_with(4);
  REQUIRE(alone.points.size() > 10'000);
  CHECK((alone.points == together.points));
  CHECK((alone.lane_of_arc == together.lane_of_arc));
  CHECK(is_plane(alone));
}

}  // namespace roadspan::testing
