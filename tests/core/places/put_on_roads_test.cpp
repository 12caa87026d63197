#include <random>

#include "core/places/put_on_roads.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lines.hpp"
#include "tests/support/random_points.hpp"

namespace roadspan::testing {
namespace {

struct Placed {
  Network network;
  Warnings warnings;

  Point point(std::size_t index) const { return network.points.at(network.landmarks.at(index).vertex); }
};

Placed place_landmarks(const Lines& lines, const std::vector<Point>& points, const PlaceRules& rules = {}) {
  PlaceChoice choice{rules};
  for (const Point point : points) {
    choice.places.push_back({.point = point, .is_landmark = true});
  }
  Placed placed;
  placed.network = build_network(lines, {}, placed.warnings);
  put_on_roads(placed.network, choice, placed.warnings);
  return placed;
}

const Polyline main_road{{0, 0}, {1024, 0}};

}  // namespace

TEST_CASE("A place goes to the nearest point of the largest part within 200 m, or else of any road") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    std::vector<Polyline> polylines;
    std::vector<Point> points;
    for (int index = 0; index < 25; ++index) {
      const Point start = anywhere(random, 2000);
      polylines.push_back({start, start + anywhere(random, 1200) - Point{600, 600}});
      points.push_back(anywhere(random, 2000));
    }
    Lines lines = make_lines(polylines);
    for (Road& road : lines.roads) {
      road.oneway = random() % 4 == 0 ? Oneway::forward : Oneway::both;
    }
    const Network bare = make_network(lines, {});
    const Placed placed = place_landmarks(lines, points);
    REQUIRE(placed.network.total_length == Approx(bare.total_length));
    for (std::size_t index = 0; index < points.size(); ++index) {
      double to_any = closed;
      double to_largest = closed;
      bare.for_each_edge([&](VertexId tail, ArcId arc) {
        const VertexId head = bare.graph.arcs[arc].head;
        const Point a = bare.points[tail];
        const Point b = bare.points[head];
        const double distance =
            std::sqrt(squared(along(a, b, nearest_share(points[index], a, b)) - points[index]));
        to_any = std::min(to_any, distance);
        to_largest =
            bare.component[tail] + bare.component[head] == 0 ? std::min(to_largest, distance) : to_largest;
      });
      const PlaceOnRoad& landmark = placed.network.landmarks[index];
      REQUIRE(landmark.offset == Approx(to_largest <= 200 ? to_largest : to_any));
      REQUIRE(std::sqrt(squared(placed.point(index) - points[index])) == Approx(landmark.offset));
      REQUIRE((to_largest > 200 || placed.network.component[landmark.vertex] == 0));
    }
  }
}

TEST_CASE("A place stays on a fragment if every part is measured, or if --max-offset forbids the move") {
  const Lines lines = make_lines({main_road, {{0, 30}, {32, 30}}});
  CHECK(place_landmarks(lines, {{16, 25}}).point(0) == Point{16, 0});
  CHECK(place_landmarks(lines, {{16, 25}}, {.measures_all_parts = true}).point(0) == Point{16, 30});
  CHECK(place_landmarks(lines, {{16, 25}}, {.max_offset = 20}).point(0) == Point{16, 30});
}

TEST_CASE("A place avoids a tunnel if the surface is near, and a motorway if there is any other road") {
  Lines lines = make_lines({main_road, {{0, 0}, {0, 512}}});
  const std::vector<Point> points{{8, 64}, {8, 256}};
  lines.roads[1].from_level = lines.roads[1].to_level = -1;
  const Placed by_tunnel = place_landmarks(lines, points);
  CHECK(by_tunnel.point(0) == Point{8, 0});
  CHECK(by_tunnel.point(1) == Point{0, 256});

  lines.roads[1] = {.takes_places = false};
  CHECK(place_landmarks(lines, points).point(1) == Point{8, 0});
  lines.roads[0].takes_places = false;
  CHECK(place_landmarks(lines, points).point(1) == Point{0, 256});
}

TEST_CASE("A landmark farther than the network is wide keeps its slot, with no vertex and a warning") {
  const Lines lines = make_lines({main_road});
  const Placed placed = place_landmarks(lines, {{8, 1100}, {16, 900}});
  CHECK(placed.network.landmarks[0].vertex == no_vertex);
  CHECK(placed.point(1) == Point{16, 0});
  REQUIRE(placed.warnings.size() == 1);
  CHECK(placed.warnings[0].code == "far-ends");
  CHECK(place_landmarks(lines, {{8, 1100}}, {.max_offset = 1100}).point(0) == Point{8, 0});
}

TEST_CASE("A place at 0,0 is left out, even of a network that is wider than the way there") {
  const Lines lines = make_lines({{{1, 1}, {40, 50}}}, [](Metadata& metadata) {
    const Crs degrees{.kind = Crs::Kind::geographic, .semi_major_axis = 6378137, .period = 360};
    metadata.ruler = std::make_unique<Ruler>(degrees, LengthRule::geodesic, "lines");
    metadata.unit = Unit::metres;
    metadata.west = -180;
  });
  const Placed placed = place_landmarks(lines, {{0, 0}, {0, 0.1}, {1, 1}});
  CHECK(placed.network.landmarks[0].vertex == no_vertex);
  CHECK(placed.point(1) == Point{1, 1});
}

}  // namespace roadspan::testing
