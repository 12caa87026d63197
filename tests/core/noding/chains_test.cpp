#include <random>
#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/lines.hpp"

namespace roadspan::testing {
namespace {

/// Winding roads, which now and then meet, cross, come close, turn back or close a ring.
std::vector<Polyline> winding_roads(unsigned seed) {
  std::mt19937 random(seed);
  const auto step = [&](unsigned size) { return static_cast<double>(random() % (2 * size + 1)) - size; };
  std::vector<Polyline> roads(1 + random() % 12);
  std::vector<Point> used{{}};
  for (Polyline& road : roads) {
    road = {random() % 2 == 0 ? used[random() % used.size()] : Point{step(200), step(200)}};
    const Point heading{step(6), step(6)};
    for (std::size_t count = 1 + random() % (random() % 4 == 0 ? 80 : 8); count > 0; --count) {
      const unsigned chance = random() % 60;
      road.push_back(chance == 0   ? road[random() % road.size()]
                     : chance == 1 ? road[road.size() - std::min<std::size_t>(2, road.size())]
                     : chance == 2 ? used[random() % used.size()] + Point{0.03125 * step(1), 0}
                                   : road.back() + heading + Point{step(3), step(3)});
    }
    used.insert(used.end(), road.begin(), road.end());
  }
  roads.push_back({{900, 900}, {901, 900}});
  return roads;
}

/// The two costs of each straight edge, by its ends.
std::multiset<std::pair<std::pair<Point, Point>, double>> edges_by_place(const Network& network) {
  const auto rounded = [&](VertexId vertex) {
    return Point{std::round(network.points[vertex].x * 1009), std::round(network.points[vertex].y * 1009)};
  };
  std::multiset<std::pair<std::pair<Point, Point>, double>> edges;
  for (ArcId arc = 0; arc < network.graph.arcs.size(); ++arc) {
    edges.emplace(std::pair(rounded(network.graph.tail(arc)), rounded(network.graph.arcs[arc].head)),
                  std::round(network.graph.arcs[arc].weight * 1009));
  }
  return edges;
}

}  // namespace

TEST_CASE("Chains give the network that noding every segment gives") {
  std::uint64_t bends = 0;
  for (unsigned seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    Lines lines = make_lines(winding_roads(seed), [](Metadata& metadata) { metadata.unit = Unit::cost; });
    for (Road& road : lines.roads) {
      road.oneway = static_cast<Oneway>((seed + road.fid) % 5 % 3);
      road.rate = 1 + static_cast<double>(road.fid % 3);
    }
    const BuildOptions options{.crossings = seed % 2 == 0 ? Crossings::planar : Crossings::vertices,
                               .snap = seed % 3 == 0 ? 0.1 : 0};
    Warnings warnings;
    const Network chained = build_network(lines, options, warnings);
    const Network cut = make_network(lines, options);
    bends += chained.bend_count;

    // Drawn twice, no point is a bend.
    Lines twice = lines;
    for (const Line& line : lines.lines) {
      twice.start_line(line.road);
      std::ranges::for_each(lines.points_of(line), [&](Point point) { twice.add_point(point); });
    }
    const Network plain = build_network(twice, options, warnings);
    REQUIRE(plain.bend_count == 0);
    REQUIRE(chained.points.size() + chained.bend_count == plain.points.size());
    REQUIRE(chained.component_length.size() == plain.component_length.size());
    REQUIRE(chained.total_length == Approx(plain.total_length));
    REQUIRE(chained.component_length.front() == Approx(plain.component_length.front()));
    REQUIRE((edges_by_place(cut) == edges_by_place(plain)));
    REQUIRE((options.crossings != Crossings::planar || plane_fault(cut).empty()));
  }
  CHECK(bends > 10'000);
}

TEST_CASE("A leg's points run along its chain from one share to the other, and land exactly on bends") {
  Warnings warnings;
  const Network network = build_network(make_lines({{{0, 0}, {1, 0}, {1, 2}, {4, 2}}}), {}, warnings);
  REQUIRE(network.bend_count == 2);
  const ArcId arc = network.graph.first_arc[nearest_vertex(network, {0, 0})];
  const auto path_of = [&](const Leg& leg) {
    std::vector<Point> path;
    network.extend_path(path, leg);
    return path;
  };
  CHECK((path_of({arc, 0, 1.0 / 6, 0.75}) == Polyline{{1, 0}, {1, 2}, {2.5, 2}}));
  CHECK(
      (path_of({network.graph.arcs[arc].twin, 0, 0.25, 1 - 1.0 / 6}) == Polyline{{2.5, 2}, {1, 2}, {1, 0}}));
  CHECK((path_of({arc, 0, 0.625, 0.75}) == Polyline{{1.75, 2}, {2.5, 2}}));
}

TEST_CASE("Bends that no length parts still have shares of their own, inside the chain") {
  Warnings warnings;
  const Lines lines = make_lines({{{0, 0}, {1e-30, 0}, {1e3, 0}, {1e3, 1e-30}, {2e3, 0}, {2e3, 1e-30}}});
  const Network network = build_network(lines, {.crossings = Crossings::vertices, .snap = 0}, warnings);
  for (const ArcId arc : {0, 1}) {
    const std::vector<double> shares = network.bend_shares(arc);
    CHECK(sorted_set(shares).size() == 4);
    CHECK((std::ranges::is_sorted(shares) && shares.front() > 0 && shares.back() < 1));
  }
}

}  // namespace roadspan::testing
