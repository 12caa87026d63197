#include <fmt/format.h>
#include <gdal_utils.h>

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/read/side_inputs.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace roadspan::testing {
namespace {

/// Reads files of places for roads in some CRS.
struct PlaceFiles {
  ScratchFolder folder;
  std::string crs = "EPSG:4326";
  Unit unit = Unit::seconds;
  Unplaced unplaced = Unplaced::refuse;
  Warnings warnings;

  std::vector<Place> read(const SideInput& side) {
    Metadata metadata;
    metadata.ruler = std::make_unique<Ruler>(make_ruler(parse_crs(crs), LengthRule::geodesic, "roads"));
    metadata.unit = unit;
    metadata.west = -metadata.crs().period / 2;
    warnings.clear();
    return read_places(side, "", metadata, unplaced, warnings);
  }

  std::vector<Place> read_table(const std::string& text, const std::string& field = "",
                                InputRole role = InputRole::places) {
    return read({.role = role, .file = folder.add("places.csv", text), .value_field = field});
  }

  /// The code and the message of the error.
  std::string refusal(const std::string& text, const std::string& field, InputRole role = InputRole::places) {
    try {
      read_table(text, field, role);
    } catch (const Error& error) {
      return fmt::format("{} {}", error.code, error.what());
    }
    return "";
  }

  std::string converted(const std::string& table, const std::string& name) const {
    const GdalScope scope;
    const std::array<const char*, 5> open{"X_POSSIBLE_NAMES=lon", "Y_POSSIBLE_NAMES=lat",
                                          "AUTODETECT_TYPE=YES", "EMPTY_STRING_AS_NULL=YES"};
    const Dataset source(GDALDataset::Open(table.c_str(), GDAL_OF_VECTOR, nullptr, open.data()));
    CPLStringList words(
        CSLTokenizeString("-a_srs EPSG:4326 -nlt POINT -lco ENCODING=UTF-8 -lco SPATIAL_INDEX=NO"));
    GDALVectorTranslateOptions* options = GDALVectorTranslateOptionsNew(words.List(), nullptr);
    GDALDatasetH handle = GDALDataset::ToHandle(source.get());
    GDALClose(GDALVectorTranslate(folder.path_of(name).c_str(), nullptr, 1, &handle, options, nullptr));
    GDALVectorTranslateOptionsFree(options);
    return folder.path_of(name);
  }
};

std::vector<double> weights_of(const std::vector<Place>& places) {
  std::vector<double> weights(places.size());
  std::ranges::transform(places, weights.begin(), &Place::weight);
  return weights;
}

}  // namespace

TEST_CASE_METHOD(PlaceFiles, "Weights are read as people type them, and a null is 0 with one warning") {
  const auto places = read_table("lon;lat;People\n1;1;2,5\n1;2;1.200\n1;3;\n1;4;12 000\n1;5; \n", "people");
  CHECK(weights_of(places) == std::vector<double>{2.5, 1200, 0, 12000, 0});
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].code == "null-weights");
  CHECK(warnings[0].message.find("2 of 5 features") != std::string::npos);
}

TEST_CASE_METHOD(PlaceFiles, "A weight that cannot be used is an error that names the feature") {
  const std::string value = GENERATE("-1", "nan", "inf", "3.4e38", "many", "2min", "\"1,234\"");
  const std::string message = refusal("lon,lat,name,people\n1,1,a,3\n1,2,b," + value + "\n", "people");
  CHECK(message.starts_with("bad-value"));
  CHECK(message.find("feature 2 (\"b\")") != std::string::npos);
}

TEST_CASE_METHOD(PlaceFiles, "A missing weight field is an error that lists the fields") {
  const std::string message = refusal("lon,lat,people\n1,1,3\n", "pop");
  CHECK(message.starts_with("no-field"));
  CHECK(message.find("\"people\"") != std::string::npos);
}

TEST_CASE_METHOD(PlaceFiles, "The points of a multipoint share its weight, and with no field each weighs 1") {
  const std::string table = "wkt,people\n\"MULTIPOINT (1 1,2 2,3 3,4 4)\",10\nPOINT (5 5),7\n";
  CHECK(weights_of(read_table(table, "people")) == std::vector<double>{2.5, 2.5, 2.5, 2.5, 7});
  CHECK(weights_of(read_table(table)) == std::vector<double>(5, 1));
}

TEST_CASE_METHOD(PlaceFiles, "A delay is in the unit of the run, or has a unit of the same kind") {
  const std::string table = "lon,lat,wait\n1,1,90\n1,2,2min\n1,3,\n";
  const auto stations = read_table(table, "wait", InputRole::stations);
  CHECK((stations.at(0).delay == 90 && stations.at(1).delay == 120 && std::isnan(stations.at(2).delay)));
  CHECK(weights_of(stations) == std::vector<double>(3, 1));
  CHECK(warnings.empty());
  CHECK(refusal("lon,lat,wait\n1,1,-2min\n", "wait", InputRole::stations).starts_with("bad-value"));
  unit = Unit::metres;
  CHECK(refusal(table, "wait", InputRole::stations).find("feature 2 has the wrong unit") !=
        std::string::npos);
}

TEST_CASE_METHOD(PlaceFiles, "A feature with no place on the map keeps its turn, name and weight") {
  crs = "+proj=ortho +lat_0=0 +lon_0=170 +datum=WGS84";  // It shows half of the globe.
  const std::string table = "lon,lat,name,people\n,,blank,1\n170,0,here,2\n0,0,lost,3\n?,?,odd,4\n";
  const auto places = read_table(table, "people");
  std::string found;
  for (const Place& place : places) {
    found += fmt::format("{} {} {} {}|", place.fid, place.name, place.weight, place.has_point());
  }
  CHECK(found == "1 blank 1 false|2 here 2 true|3 lost 3 false|4 odd 4 false|");
  CHECK(warnings.size() == 2);
  CHECK(refusal(table + "1,1,far,5\n", "people").starts_with("out-of-range"));
  unplaced = Unplaced::skip;
  CHECK(weights_of(read_table(table + "1,1,far,5\n", "people")) == std::vector<double>{1, 2, 3, 4});
}

TEST_CASE_METHOD(PlaceFiles, "A polygon with an invalid ring still gets a point") {
  const std::string ring = GENERATE("1 1,2 1,2 2", "1 1,2 2,1 1", "1 1,2 2,2 1,1 2,1 1", "1 1,2 2,2 2,1 1");
  const Point point = read_table("wkt\n\"POLYGON ((" + ring + "))\"\n").at(0).point;
  CHECK((1 <= point.x && point.x <= 2 && 1 <= point.y && point.y <= 2));
}

TEST_CASE_METHOD(PlaceFiles, "The name is taken from the field that names the feature") {
  const auto [header, name] = GENERATE(table<std::string, std::string>({
      {"HAB_NAME,stop_name,n,Name", "c"},
      {"HAB_NAME,stop_name,n,x", "b"},
      {"STATE_NAME,DIST_NAME,n,HAB_NAME", "c"},
      {"filename,NAMELSAD,n,label", "b"},
      {"title,street_name,n,StationName", "c"},
      {"countyname,NAME_EN,n,other", "b"},
      {"nom_dep,nom,n,other", "b"},
      {"city_name,title,site_name,other", "b"},
      {"county_name,tournament,naam,surname", ""},
  }));
  CHECK(read_table("lon,lat," + header + "\n1,1,a,b,7,c\n").at(0).name == name);
}

TEST_CASE_METHOD(PlaceFiles, "A large layer comes whole and in order, in every format") {
  constexpr int count = 40'000;
  const auto name_of = [](int row) {
    return row == 30'000 ? "\u00c5re" : row % 7 == 0 ? "" : fmt::format("a, {}", row);
  };
  std::string table = "lon,lat,name,people\n";
  for (int row = 0; row < count; ++row) {
    table += fmt::format("{},\"{}\",{}\n", row % 1000 == 1 ? "," : fmt::format("{},0.5", (row + 0.5) / 1024),
                         name_of(row), row % 10 == 2 ? "" : fmt::format("{}.5", row));
  }
  const std::string csv = folder.add("many.csv", table);
  const std::string format = GENERATE("csv", "gpkg", "shp");
  crs = "EPSG:3857";
  const auto places =
      read({.file = format == "csv" ? csv : converted(csv, "many." + format), .value_field = "people"});
  REQUIRE(places.size() == count);
  int wrong = 0;
  for (int row = 0; row < count; ++row) {
    const Place& place = places[row];
    const double x = (row + 0.5) / 1024 * 20'037'508.342789244 / 180;
    const bool is_right = place.fid == row + (format == "shp" ? 0 : 1) && place.name == name_of(row) &&
                          place.weight == (row % 10 == 2 ? 0 : row + 0.5) &&
                          (row % 1000 == 1 ? !place.has_point() : std::abs(place.point.x - x) < 1e-6);
    wrong += is_right ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE_METHOD(PlaceFiles, "A table's quotes and line breaks stay in a name") {
  CHECK(read_table("lon,lat,name\n1,1,\"\"\"a\"\",\nb\"\"\"\n2,2,c\n").at(0).name == "\"a\",\nb\"");
}

TEST_CASE_METHOD(PlaceFiles, "Each OSM object that passes is one place, with a tag for its weight") {
  const auto tags = [](int flats) {
    return fmt::format(R"(<tag k="building" v="yes"/><tag k="building:flats" v="{}"/>)", flats);
  };
  const std::string file = folder.add("map.osm", fmt::format(R"(<osm version="0.6">
    <relation id="1"><member type="way" ref="1" role="outer"/><member type="way" ref="2" role="inner"/>
      <tag k="type" v="multipolygon"/>{0}</relation>
    <relation id="2"><member type="way" ref="99" role="outer"/><tag k="type" v="multipolygon"/>{1}</relation>
    <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/>{0}</way>
    <way id="2"><nd ref="4"/><nd ref="5"/><nd ref="6"/><nd ref="4"/>{0}</way>
    <way id="3"><nd ref="98"/><nd ref="2"/><nd ref="97"/><nd ref="98"/>{2}</way>
    <node id="1" lon="1" lat="1">{3}</node><node id="1" lon="1" lat="1">{3}</node>
    <node id="2" lon="9" lat="1"/><node id="3" lon="1" lat="9"/>
    <node id="4" lon="2" lat="2"/><node id="5" lon="3" lat="2"/><node id="6" lon="2" lat="3"/>
    </osm>)",
                                                             tags(10), tags(20), tags(30), tags(40)));
  const auto places = read({.file = file, .where = "building IS NOT NULL", .value_field = "building:flats"});
  REQUIRE(weights_of(places) == std::vector<double>{40, 30, 10, 20});
  CHECK((places[0].fid == 11 && places[1].fid == 32 && places[2].fid == 13 && places[3].fid == 23));
  CHECK((places[1].point == Point{9, 1} && !places[3].has_point()));
  CHECK(warnings.at(0).message.find("2 areas") != std::string::npos);
  CHECK_THROWS_AS(read({.file = file, .where = "building IS NOT NULL", .value_field = "flats"}), Error);
}

}  // namespace roadspan::testing
