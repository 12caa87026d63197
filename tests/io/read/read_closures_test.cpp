#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "io/gdal/projection.hpp"
#include "io/read/side_inputs.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace roadspan::testing {
namespace {

struct ClosureFiles {
  ScratchFolder folder;
  std::string crs = "EPSG:32632";
  Box extent{{500000, 5000000}, {501000, 5001000}};
  Warnings warnings;

  std::vector<Closure> read(const std::string& name, const std::string& text, const std::string& where = "") {
    Metadata metadata;
    metadata.ruler = std::make_unique<Ruler>(make_ruler(parse_crs(crs), LengthRule::geodesic, "roads"));
    metadata.west = -metadata.crs().period / 2;
    return read_closures({.role = InputRole::closures, .file = folder.add(name, text), .where = where}, "",
                         metadata, extent, warnings);
  }
};

}  // namespace

TEST_CASE_METHOD(ClosureFiles, "Closures may be of every shape") {
  const auto closures = read("a.csv", R"csv(WKT,name
POINT (500001 2),works
"GEOMETRYCOLLECTION (POINT (1 1),LINESTRING (0 0,5 5),CIRCULARSTRING (0 0,1 1,2 0))",mix
"POLYGON ((0 0,2 2,2 0,0 2,0 0))",bow tie
"MULTIPOLYGON (((0 0,2 0,2 2,0 0)),((1 0,3 0,3 2,1 0)))",overlap
"POLYGON ((0 0,4 4,2 2,0 0))",flat
,nothing
)csv");
  REQUIRE(closures.size() == 6);
  CHECK(closures[0].name == "works");
  CHECK(closures[0].points == std::vector<Point>{{500001, 2}});
  CHECK(closures[1].points.size() == 1);
  REQUIRE(closures[1].lines.size() == 2);
  CHECK(closures[1].lines[1].size() > 10);
  CHECK(closures[2].polygons.size() == 2);
  CHECK(closures[3].polygons.size() == 2);
  CHECK(closures[4].lines == std::vector<std::vector<Point>>{{{0, 0}, {4, 4}, {2, 2}, {0, 0}}});
  CHECK(closures[5].points.size() + closures[5].lines.size() + closures[5].polygons.size() == 0);
}

TEST_CASE_METHOD(ClosureFiles, "The holes of a closure are repaired") {
  const auto closures = read("a.csv", R"csv(WKT
"POLYGON ((0 0,9 0,9 9,0 9,0 0),(1 1,3 3,3 1,1 3,1 1))"
"POLYGON ((0 0,9 0,9 9,0 9,0 0),(1 1,4 1,4 4,1 4,1 1),(3 3,6 3,6 6,3 6,3 3))"
)csv");
  CHECK(closures.at(0).polygons.at(0).size() == 3);  // A bow tie is two holes.
  CHECK(closures.at(1).polygons.at(0).size() == 2);  // Two that overlap are one.
}

TEST_CASE_METHOD(ClosureFiles, "Closures come into the CRS of the roads") {
  const auto points = read("a.csv", "lon,lat\n9,0\n99,0\n");
  REQUIRE(points.size() == 2);
  CHECK(std::abs(points[0].points.at(0).x - 500000) < 1e-6);
  CHECK(points[1].points.empty());
  CHECK(read("b.csv", "WKT\n\"SRID=4326;LINESTRING (8 45,10 45)\"\n").at(0).lines.at(0).size() > 10);
  CHECK_THROWS_AS(read("c.csv", "lon,lat\n9,95\n"), Error);
}

TEST_CASE_METHOD(ClosureFiles, "A closure across the antimeridian is on both sides") {
  crs = "EPSG:4326";
  extent = {{-180, 0}, {180, 1}};
  CHECK(read("a.csv", "WKT\n\"LINESTRING (179 0,-178 1)\"\n").at(0).lines ==
        std::vector<std::vector<Point>>{{{-181, 0}, {-178, 1}}, {{179, 0}, {182, 1}}});
}

TEST_CASE_METHOD(ClosureFiles, "A layer of closures may be empty, but not by its filter") {
  CHECK(read("a.csv", "WKT,name\n").empty());
  CHECK(read("a.geojson", R"({"type":"FeatureCollection","features":[]})").empty());
  CHECK_THROWS_AS(read("b.csv", "WKT,name\nPOINT (1 1),a\n", "name = 'b'"), Error);
}

TEST_CASE_METHOD(ClosureFiles, "OSM gives closures as points, lines and areas") {
  crs = "EPSG:4326";
  const std::string ring = R"(<nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="shut" v="yes"/>)";
  const auto closures = read("a.osm",
                             R"(<osm version="0.6"><node id="1" lon="0" lat="0"><tag k="shut" v="yes"/></node>
<node id="2" lon="1" lat="0"/><node id="3" lon="1" lat="1"/>
<way id="4"><nd ref="1"/><nd ref="2"/><tag k="shut" v="yes"/><tag k="name" v="Bridge"/></way>
<way id="5">)" + ring + R"(<tag k="highway" v="primary"/></way><way id="6">)" +
                                 ring + "</way></osm>",
                             "shut = 'yes'");
  REQUIRE(closures.size() == 4);
  CHECK(closures[0].points == std::vector<Point>{{0, 0}});
  CHECK(closures[1].name == "Bridge");
  CHECK(closures[1].lines == std::vector<std::vector<Point>>{{{0, 0}, {1, 0}}});
  CHECK(closures[2].lines.at(0).size() == 4);
  CHECK(closures[3].polygons.size() == 1);
  CHECK(warnings.empty());
}

}  // namespace roadspan::testing
