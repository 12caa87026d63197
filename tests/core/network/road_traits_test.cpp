// Rates for each direction, barriers, ferries, and levels that were guessed or cut.
#include <random>

#include "core/network/gaps.hpp"
#include "core/regions/region_roads.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lines.hpp"

namespace roadspan::testing {
namespace {

constexpr std::array every_rule{Crossings::planar, Crossings::levels, Crossings::vertices};

std::size_t count_parts(const Lines& lines, const BuildOptions& options) {
  return make_network(lines, options).component_length.size();
}

Lines as_bridges(Lines lines, bool has_guessed_level) {
  for (Road& road : lines.roads) {
    road.from_level = road.to_level = 1;
    road.has_guessed_level = has_guessed_level;
  }
  return lines;
}

}  // namespace

TEST_CASE("Each stretch of overlapping roads costs what its cheapest road does, in each direction") {
  constexpr int stretches = 12;
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    std::vector<Polyline> polylines{{{0, 0}, {stretches, 0}}};
    for (int index = 0; index < 6; ++index) {
      const auto from = random() % stretches;
      const auto to = (from + 1 + random() % (stretches - 1)) % stretches;
      polylines.push_back({{static_cast<double>(from), 0}, {static_cast<double>(to), 0}});
    }
    Lines lines = make_lines(polylines, [](Metadata& metadata) { metadata.unit = Unit::seconds; });
    std::vector<double> east(stretches, closed);
    std::vector<double> west(stretches, closed);
    for (Road& road : lines.roads) {
      road.rate = static_cast<double>(1 + random() % 9);
      road.back_rate = static_cast<double>(1 + random() % 9);
      road.oneway = road.fid == 0 ? Oneway::both : static_cast<Oneway>(random() % 3);
      const auto from = static_cast<int>(polylines[road.fid][0].x);
      const auto to = static_cast<int>(polylines[road.fid][1].x);
      for (int x = std::min(from, to); x < std::max(from, to); ++x) {
        double& along = (from < to ? east : west)[x];
        double& against = (from < to ? west : east)[x];
        along = std::min(along, road.oneway == Oneway::backward ? closed : road.rate);
        against = std::min(against, road.oneway == Oneway::forward ? closed : road.back_rate);
      }
    }
    const Network network = make_network(lines, {});
    REQUIRE(route_cost(network, {0, 0}, {stretches, 0}) == Approx(std::reduce(east.begin(), east.end())));
    REQUIRE(route_cost(network, {stretches, 0}, {0, 0}) == Approx(std::reduce(west.begin(), west.end())));
    REQUIRE(network.total_length == Approx(stretches));
  }
}

TEST_CASE("A link across a gap costs what the road does in that direction") {
  Lines lines = make_lines({{{0, 0}, {10, 0}}, {{11, 0}, {20, 0}}},
                           [](Metadata& metadata) { metadata.unit = Unit::seconds; });
  lines.roads[0].back_rate = lines.roads[1].back_rate = 3;
  const Network network = make_network(lines, {.crossings = GENERATE(from_range(every_rule)), .snap = 2});
  CHECK(route_cost(network, {0, 0}, {20, 0}) == 20);
  CHECK(route_cost(network, {20, 0}, {0, 0}) == 60);
  CHECK(network.total_length == 20);
}

TEST_CASE("Every side reaches a barrier, none passes it, and it is no gap") {
  const std::vector<Polyline> polylines =
      GENERATE(std::vector<Polyline>{{{0, 0}, {30, 0}, {50, 0}}, {{30, 0}, {30, 10}}},
               std::vector<Polyline>{{{0, 0}, {30, 0}}, {{30, 0}, {50, 0}}, {{30, 10}, {30, 0}}});
  const Lines lines = make_lines(polylines, [](Metadata& metadata) {
    metadata.barriers = {{30, -0.0}, {99, 9}};
  });
  const Network network =
      make_network(lines, {.crossings = GENERATE(from_range(every_rule)), .snap = GENERATE(0.0, 0.001, 4.0)});
  CHECK(network.component_length == std::vector<double>{30, 20, 10});
  CHECK(find_gaps(network).empty());
}

TEST_CASE("No snap leads round a barrier from a dead end just behind it") {
  const Lines lines =
      make_lines({{{0, 0}, {30, 0}, {50, 0}}, {{30, 0}, {31, 1}, {32, 2}}}, [](Metadata& metadata) {
        metadata.barriers = {{31, 1}};
      });
  const Network network = make_network(lines, {.crossings = GENERATE(from_range(every_rule)), .snap = 4});
  CHECK(route_cost(network, {0, 0}, {32, 2}) == closed);
  CHECK(find_gaps(network).empty());
}

TEST_CASE("A ferry joins only at shared vertices and at its ends, and is no road length") {
  const Crossings crossings = GENERATE(from_range(every_rule));
  Lines lines = make_lines({{{0, 0}, {50, 0}, {80, 0}, {100, 0}},
                            {{0, -1}, {0, 0}, {0, 1}},
                            {{20, -2}, {20, 2}},
                            {{30, 0}, {30, 3}},
                            {{50, -3}, {50, 0}, {50, 3}},
                            {{80, -0.5}, {80, 0.5}},
                            {{100, -4}, {100, 4}}});
  lines.roads[0].is_ferry = true;
  const Network network = make_network(lines, {.crossings = crossings});
  CHECK(network.total_length == 24);
  CHECK(network.component_length == (crossings == Crossings::vertices ? std::vector<double>{8, 8, 4, 3, 1}
                                                                      : std::vector<double>{16, 4, 3, 1}));
}

TEST_CASE("A network of only ferries is measured by their length") {
  Lines lines = make_lines({{{0, 0}, {1, 0}}, {{0, 5}, {3, 5}}});
  lines.roads[0].is_ferry = lines.roads[1].is_ferry = true;
  CHECK(make_network(lines, {}).share(0) == 0.75);
}

TEST_CASE("Bridges with no layer join only where they share a vertex or one ends") {
  const Polyline bridge{{0, 0}, {4, 0}, {10, 0}};
  const auto parts_with = [&](const Polyline& other, bool has_guessed_level) {
    return count_parts(as_bridges(make_lines({bridge, other}), has_guessed_level),
                       {.crossings = Crossings::levels});
  };
  CHECK(parts_with({{5, -5}, {5, 5}}, false) == 1);
  CHECK(parts_with({{5, -5}, {5, 5}}, true) == 2);
  CHECK(parts_with({{5, -5}, {5, 0}, {5, 5}}, true) == 2);
  CHECK(parts_with({{4, -5}, {4, 0}, {4, 5}}, true) == 1);
  CHECK(parts_with({{5, 0}, {5, 5}}, true) == 1);
  CHECK(parts_with({{5, 0.0005}, {5, 5}}, true) == 1);

  Warnings warnings;
  build_network(as_bridges(make_lines({bridge, {{5, -5}, {5, 5}}}), true), {}, warnings);
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].code == "grade-separated");
}

TEST_CASE("A road that a region's edge cuts joins a road on that edge only if it did before") {
  const double edge = GENERATE(0.0, 0.0004, -0.0004);
  const Polyline across = GENERATE(Polyline{{5, -5}, {5, 5}}, Polyline{{5, 5}, {5, 0}, {5, -5}});
  const auto parts_inside = [&](const Lines& lines) {
    const Area area({{{{-1, edge}, {11, edge}, {11, 9}, {-1, 9}, {-1, edge}}}}, *lines.metadata);
    return count_parts(LineIndex(lines).clipped_to(area), {.crossings = Crossings::levels});
  };
  Lines lines = make_lines({{{0, 0}, {10, 0}}, across});
  CHECK(parts_inside(lines) == 1);
  CHECK(parts_inside(as_bridges(lines, true)) == 2);
  Road& bridge = lines.roads[GENERATE(0, 1)];
  bridge.from_level = bridge.to_level = 1;
  CHECK(parts_inside(lines) == 2);

  lines = make_lines({{{0, 0}, {10, 0}}, {{5, 0}, {5, 5}}});
  lines.roads[1].from_level = lines.roads[1].to_level = 1;
  CHECK(parts_inside(lines) == 1);
}

}  // namespace roadspan::testing
