#include "core/areas/service_areas.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "tests/support/catch.hpp"
#include "tests/support/geos.hpp"
#include "tests/support/random_points.hpp"

namespace roadspan::testing {
namespace {

using Areas = std::vector<std::vector<Polygon>>;

Metadata metadata_in(const Crs& crs) {
  Metadata metadata;
  const bool is_in_degrees = crs.kind == Crs::Kind::geographic;
  metadata.ruler =
      std::make_unique<Ruler>(crs, is_in_degrees ? LengthRule::geodesic : LengthRule::planar, "");
  metadata.west = -crs.period / 2;
  return metadata;
}

const Metadata in_metres = metadata_in({.kind = Crs::Kind::projected});
const Metadata in_degrees =
    metadata_in({.kind = Crs::Kind::geographic, .semi_major_axis = 6'371'000, .period = 360});

Point degrees_from(Point origin, Point metres) {
  return origin + (1 / 111'195.0) * Point{metres.x / std::cos(origin.y * std::numbers::pi / 180), metres.y};
}

void add_road(OwnedRoads& roads, const Polyline& points, std::uint32_t owner) {
  roads.points.insert(roads.points.end(), points.begin(), points.end());
  roads.first_point.push_back(static_cast<std::uint32_t>(roads.points.size()));
  roads.owner.push_back(owner);
}

/// Streets 100 m apart, to 3 km each way. `owner_at` is asked at the middle of each.
OwnedRoads street_grid(const std::function<std::uint32_t(Point)>& owner_at, Box park = {}) {
  OwnedRoads roads;
  for (int x = 0; x < 30; ++x) {
    for (int y = 0; y < 30; ++y) {
      const Point from{100.0 * x, 100.0 * y};
      for (const Point to : {from + Point{100, 0}, from + Point{0, 100}}) {
        if (const Point middle = along(from, to, 0.5); !park.meets({middle, middle})) {
          add_road(roads, {from, to}, owner_at(middle));
        }
      }
    }
  }
  return roads;
}

/// Roads that cross anyhow, with owners at random: far more tangled than any real areas.
OwnedRoads tangle(std::mt19937& random, std::uint32_t owner_count, double size) {
  OwnedRoads roads;
  for (int road = 0; road < 150; ++road) {
    Polyline points{anywhere(random, size)};
    for (auto bends = 1 + random() % 3; bends > 0; --bends) {
      points.push_back(points.back() + anywhere(random, 600) - Point{300, 300});
    }
    if (size < 1000) {  // Ties, and roads along the rows of cells.
      for (Point& point : points) {
        point = 25 * Point{std::round(point.x / 25), std::round(point.y / 25)};
      }
    }
    const std::uint32_t owner = random() % (owner_count + 1);
    add_road(roads, points, owner == owner_count ? no_owner : owner);
  }
  return roads;
}

GeosGeometry geos_area(const std::vector<Polygon>& polygons) {
  std::vector<GEOSGeometry*> parts(polygons.size());
  std::ranges::transform(polygons, parts.begin(),
                         [](const Polygon& one) { return geos_polygon(one).release(); });
  return GeosGeometry(GEOSGeom_createCollection_r(geos(), GEOS_MULTIPOLYGON, parts.data(), parts.size()));
}

double distance_to(const GeosGeometry& area, Point point) {
  double distance = HUGE_VAL;
  if (!GEOSisEmpty_r(geos(), area.get())) {
    const GeosGeometry place(GEOSGeom_createPointFromXY_r(geos(), point.x, point.y));
    GEOSDistance_r(geos(), area.get(), place.get(), &distance);
  }
  return distance;
}

bool holds(const std::vector<Polygon>& polygons, Point point) {
  return distance_to(geos_area(polygons), point) == 0;
}

/// The areas, once GEOS has found each valid, and no two overlapping.
Areas sound_areas(const OwnedRoads& roads, std::size_t owner_count, const Metadata& metadata = in_metres) {
  Areas areas = service_areas(roads, owner_count, metadata);
  REQUIRE(areas.size() == owner_count);
  std::vector<GeosGeometry> earlier;
  for (const std::vector<Polygon>& polygons : areas) {
    GeosGeometry area = geos_area(polygons);
    REQUIRE(GEOSisValid_r(geos(), area.get()) == 1);
    for (const GeosGeometry& other : earlier) {
      REQUIRE(GEOSRelatePattern_r(geos(), area.get(), other.get(), "F********") == 1);
    }
    earlier.push_back(std::move(area));
  }
  return areas;
}

TEST_CASE("service areas are valid, never overlap, and hold the served roads") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const std::uint32_t owner_count = 1 + seed % 5;
    const OwnedRoads roads = tangle(random, owner_count, 500.0 + 300 * seed);
    std::vector<GeosGeometry> areas;
    for (const std::vector<Polygon>& polygons : sound_areas(roads, owner_count)) {
      areas.push_back(geos_area(polygons));
    }
    int strays = 0;
    for (std::size_t piece = 0; piece < roads.owner.size(); ++piece) {
      const std::uint32_t first = roads.first_point[piece];
      const Point point = along(roads.points[first], roads.points[first + 1], between(random, 0, 1));
      const auto is_in = [&](const GeosGeometry& area) { return distance_to(area, point) == 0; };
      if (roads.owner[piece] != no_owner && !is_in(areas[roads.owner[piece]])) {
        strays += std::ranges::any_of(areas, is_in) ? 0 : 1;
      }
    }
    CHECK(strays <= 1);
  }
}

TEST_CASE("a road that is clear of other owners' roads lies in its own service area, or in none") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const OwnedRoads roads = tangle(random, 2, 4000);
    const Areas areas = sound_areas(roads, 2);
    for (std::size_t piece = 0; piece < roads.owner.size(); ++piece) {
      const Point point = roads.points[roads.first_point[piece]];
      bool is_clear = true;
      for (std::size_t other = 0; other < roads.owner.size(); ++other) {
        for (auto end = roads.first_point[other] + 1; end < roads.first_point[other + 1]; ++end) {
          is_clear &= roads.owner[other] == roads.owner[piece] ||
                      !is_near_segment(point, roads.points[end - 1], roads.points[end], 60);
        }
      }
      for (std::uint32_t owner = 0; is_clear && owner < 2; ++owner) {
        CHECK(holds(areas[owner], point) == (owner == roads.owner[piece]));
      }
    }
  }
}

TEST_CASE("neighbouring service areas leave no gap between them") {
  const auto owner_at = [](Point point) {
    return (point.x > 0.7 * point.y ? 1U : 0U) + (point.y > 1730 ? 2 : 0);
  };
  std::set<std::pair<Point, Point>> sides;
  for (const std::vector<Polygon>& polygons : sound_areas(street_grid(owner_at), 4)) {
    REQUIRE(polygons.size() == 1);
    REQUIRE(polygons[0].size() == 1);
    for (std::size_t end = 1; end < polygons[0][0].size(); ++end) {
      sides.emplace(polygons[0][0][end - 1], polygons[0][0][end]);
    }
  }
  for (const auto& [from, to] : sides) {
    CHECK((sides.contains({to, from}) || !Box{{0, 0}, {2900, 2900}}.meets(box_of(from, to))));
  }
}

TEST_CASE("a large park and an unserved enclave are holes, and a small park is not") {
  const auto all_served = [](Point) { return 0U; };
  CHECK(sound_areas(street_grid(all_served, {{1010, 1010}, {1290, 1590}}), 1)[0].at(0).size() == 1);
  const auto but_enclave = [](Point point) { return magnitude(point - Point{500, 500}) < 90 ? no_owner : 0; };
  const auto polygons = sound_areas(street_grid(but_enclave, {{1010, 1010}, {1790, 1790}}), 1)[0];
  REQUIRE(polygons.size() == 1);
  CHECK(polygons[0].size() == 3);
  CHECK_FALSE(holds(polygons, {500, 500}));
  CHECK_FALSE(holds(polygons, {1400, 1400}));
  CHECK(holds(polygons, {2050, 2050}));
}

TEST_CASE("a motorway gives one plain corridor, which spares the street beside it") {
  for (int degrees = 0; degrees < 180; degrees += 15) {
    CAPTURE(degrees);
    const Point ahead{std::cos(degrees * std::numbers::pi / 180), std::sin(degrees * std::numbers::pi / 180)};
    const auto at = [&](double far, double aside) { return far * ahead + aside * Point{-ahead.y, ahead.x}; };
    OwnedRoads roads;
    add_road(roads, {at(0, 0), at(80'000, 0)}, 0);
    add_road(roads, {at(0, 50), at(80'000, 50)}, no_owner);
    add_road(roads, {at(9000, -500), at(9000, 500)}, no_owner);
    const auto polygons = sound_areas(roads, 1)[0];
    REQUIRE(polygons.size() == 1);
    CHECK(polygons[0].size() == 1);
    const GeosGeometry area = geos_area(polygons);
    for (int far = 100; far < 8000; far += 710) {
      CHECK(distance_to(area, at(far, -90)) == 0);
      CHECK(distance_to(area, at(far, -110)) > 0);
      CHECK(distance_to(area, at(far, 50)) > 0);
    }
    CHECK(polygons[0][0].size() < 800);  // It passes over 6,000 cells.
  }
}

TEST_CASE("a station with next to no road still has a service area") {
  OwnedRoads roads = street_grid([](Point) { return 0U; });
  add_road(roads, {{1003, 1001}, {1005, 1001}}, 1);
  add_road(roads, {{2000, 2000}, {2000, 2000}}, 2);
  const Areas areas = sound_areas(roads, 4);
  CHECK(distance_to(geos_area(areas[1]), {1004, 1001}) < 25);
  CHECK(distance_to(geos_area(areas[2]), {2000, 2000}) < 25);
  CHECK(areas[3].empty());
}

TEST_CASE("a corridor is as wide on the ground at any latitude, whatever else is served") {
  const std::vector<Point> towns{{0, 0}, {25, 78}, {-70, -50}, {-120, -50}};
  OwnedRoads roads;
  for (const Point town : towns) {
    add_road(roads, {degrees_from(town, {9000, 0}), town, degrees_from(town, {0, 9000})}, 0);
  }
  const auto polygons = sound_areas(roads, 1, in_degrees)[0];
  CHECK(polygons.size() == towns.size());
  for (const Point town : towns) {
    for (const double aside : {90, 110}) {
      CHECK(holds(polygons, degrees_from(town, {-aside, 500})) == (aside < 100));
      CHECK(holds(polygons, degrees_from(town, {500, -aside})) == (aside < 100));
    }
  }
}

TEST_CASE("service areas end exactly at the antimeridian and the pole") {
  OwnedRoads roads;
  add_road(roads, {{179.9, -16.8}, {180, -16.81}}, 0);
  add_road(roads, {{-180, -16.81}, {-179.9, -16.8}}, 0);
  add_road(roads, {{10, -90}, {10, -89.9}}, 1);
  const Areas areas = sound_areas(roads, 2, in_degrees);
  REQUIRE(areas[0].size() == 2);
  CHECK(holds(areas[0], {180, -16.81}));
  CHECK(holds(areas[0], {-180, -16.81}));
  for (const Polygon& polygon : areas[0]) {
    const Box box = box_of(polygon[0]);
    CHECK(magnitude(box.high - box.low) < 0.11);
    CHECK(std::max(-box.low.x, box.high.x) == 180);
  }
  CHECK(box_of(areas[1].at(0)[0]).low.y == -90);
}

TEST_CASE("service areas are alike in feet, and in unknown units of any size") {
  const Metadata in_feet = metadata_in({.kind = Crs::Kind::projected, .unit = 0.3048});
  const Metadata unknown = metadata_in({});
  for (const auto& [metadata, scale] : {std::pair{&in_feet, 1 / 0.3048},
                                        {&unknown, 1},
                                        {&unknown, 1e-5},
                                        {&unknown, 0.01},
                                        {&unknown, 1000}}) {
    CAPTURE(scale);
    OwnedRoads roads = street_grid([](Point point) { return point.x < 1510 ? 0 : no_owner; });
    for (Point& point : roads.points) {
      point = scale * point;
    }
    const auto polygons = sound_areas(roads, 1, *metadata)[0];
    CHECK(holds(polygons, scale * Point{-80, 500}));
    CHECK_FALSE(holds(polygons, scale * Point{-120, 500}));
    CHECK_FALSE(holds(polygons, scale * Point{1560, 500}));
  }
}

TEST_CASE("no served road gives no service area") {
  CHECK(service_areas({}, 0, in_metres).empty());
  CHECK(service_areas({}, 2, metadata_in({})) == Areas(2));
  CHECK(service_areas(street_grid([](Point) { return no_owner; }), 2, in_metres) == Areas(2));
}

TEST_CASE("service areas do not depend on the number of threads") {
  std::mt19937 random(1);
  const OwnedRoads roads = tangle(random, 8, 5000);
  const auto with_threads = [&](int count) {
    return tbb::task_arena(count).execute([&] { return service_areas(roads, 8, in_metres); });
  };
  CHECK(with_threads(1) == with_threads(tbb::task_arena::automatic));
}

}  // namespace
}  // namespace roadspan::testing
