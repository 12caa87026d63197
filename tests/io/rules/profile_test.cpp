#include "io/rules/profile.hpp"

#include <sstream>

#include "io/rules/values.hpp"
#include "tests/support/catch.hpp"

namespace roadspan {
namespace {

/// From `key=value key=value`.
Tags tags_of(const std::string& text) {
  Tags tags;
  std::istringstream words(text);
  for (std::string key, value; std::getline(words >> std::ws, key, '=') && words >> value;) {
    tags[key] = value;
  }
  return tags;
}

/// In km/h, as drawn and against the drawing.
void check_speeds(const std::string& name,
                  const std::vector<std::tuple<std::string, double, double>>& cases) {
  const auto profile = load_profile(name);
  for (const auto& [tags, forward, backward] : cases) {
    CAPTURE(tags);
    const Travel travel = judge_way(*profile, tags_of(tags));
    CHECK(travel.speeds[0].speed * 3.6 == Approx(forward));
    CHECK(travel.speeds[1].speed * 3.6 == Approx(backward));
  }
}

}  // namespace

TEST_CASE("The most specific access tag decides for a car") {
  check_speeds("car", {{"highway=residential access=private", 0, 0},
                       {"highway=residential access=destination", 30, 30},
                       {"highway=residential access=no vehicle=no motorcar=yes", 30, 30},
                       {"highway=residential access=no motorcar=perhaps", 0, 0},
                       {"highway=residential motor_vehicle=agricultural;destination", 30, 30},
                       {"highway=residential motor_vehicle:forward=no", 0, 30},
                       {"highway=residential access:backward=no motorcar=yes", 30, 30},
                       {"highway=track", 0, 0},
                       {"highway=footway access=yes", 0, 0},
                       {"highway=track motor_vehicle=yes maxspeed=100", 15, 15},
                       {"highway=steps motorcar=yes", 0, 0},
                       {"building=yes motorcar=yes", 0, 0},
                       {"route=ferry", 15, 15},
                       {"route=ferry foot=yes", 0, 0},
                       {"route=ferry foot=yes motorcar=yes", 15, 15}});
}

TEST_CASE("A car keeps to the direction and goes at the limit") {
  check_speeds("car", {{"highway=motorway", 100, 0},
                       {"highway=motorway oneway=no maxspeed=none", 130, 130},
                       {"highway=primary junction=roundabout", 65, 0},
                       {"highway=primary oneway=-1 oneway:bicycle=no", 0, 65},
                       {"highway=primary oneway=reversible", 0, 0},
                       {"highway=primary maxspeed=80 maxspeed:backward=40", 80, 40},
                       {"highway=primary maxspeed=DE:rural", 100, 100},
                       {"highway=primary maxspeed=XX:urban", 50, 50},
                       {"highway=primary maxspeed=DE:zone:30", 30, 30},
                       {"highway=primary zone:maxspeed=GB:20", 32.18688, 32.18688},
                       {"highway=primary maxspeed=signals source:maxspeed=FR:rural", 80, 80},
                       {"highway=primary maxspeed=500", 65, 65},
                       {"highway=primary maxspeed=50 surface=gravel smoothness=bad", 30, 30}});
}

TEST_CASE("The limit of a zone speeds up no slow road, and slows no motorway") {
  check_speeds("car", {{"highway=living_street zone:traffic=DE:urban", 10, 10},
                       {"highway=service maxspeed=DE:rural", 15, 15},
                       {"highway=service zone:maxspeed=DE:30", 15, 15},
                       {"highway=service maxspeed=30", 30, 30},
                       {"highway=living_street maxspeed=NL:living_street", 15, 15},
                       {"highway=motorway zone:traffic=DE:urban", 100, 0}});
}

TEST_CASE("Implicit limits are those of the country, or of its part") {
  check_speeds("car", {{"highway=primary maxspeed:type=GB-WLS:nsl_restricted", 32.18688, 32.18688},
                       {"highway=primary maxspeed:type=GB-SCT:zone20", 32.18688, 32.18688},
                       {"highway=primary maxspeed=NL:motorway", 100, 100},
                       {"highway=primary maxspeed=AU-NSW:rural", 100, 100},
                       {"highway=primary maxspeed=NZ:rural", 100, 100},
                       {"highway=primary maxspeed=JP:rural", 60, 60}});
}

TEST_CASE("Ice and winter roads are closed, and piers and platforms are walked") {
  for (const char* name : {"car", "bike", "foot"}) {
    check_speeds(name, {{"highway=ice_road", 0, 0},
                        {"highway=tertiary winter_road=yes", 0, 0},
                        {"highway=tertiary seasonal=winter", 0, 0}});
  }
  check_speeds("foot",
               {{"man_made=pier", 5, 5}, {"railway=platform", 5, 5}, {"man_made=pier access=private", 0, 0}});
  check_speeds("car", {{"man_made=pier", 0, 0}, {"public_transport=platform", 0, 0}});
}

TEST_CASE("A contraflow lane is relative to the drawing") {
  check_speeds("bike", {{"highway=residential oneway=-1 cycleway:right:oneway=yes", 16, 16},
                        {"highway=residential oneway=-1 cycleway:left:oneway=-1", 5, 16},
                        {"highway=residential oneway=-1 bicycle:forward=yes", 16, 16},
                        {"highway=residential oneway=-1 bicycle:backward=yes", 5, 16}});
}

TEST_CASE("A bicycle is pushed where it may not be ridden and one may walk") {
  check_speeds("bike", {{"highway=residential oneway=yes", 16, 5},
                        {"highway=residential oneway=yes foot=no", 16, 0},
                        {"highway=residential oneway=yes oneway:bicycle=no", 16, 16},
                        {"highway=residential oneway=yes cycleway:left=opposite_lane", 16, 16},
                        {"highway=residential oneway=yes cycleway:left:oneway=-1", 16, 16},
                        {"highway=residential maxspeed=10", 10, 10},
                        {"highway=residential bicycle=no", 5, 5},
                        {"highway=primary bicycle=no", 0, 0},
                        {"highway=trunk oneway=yes", 16, 0},
                        {"highway=footway", 5, 5},
                        {"highway=footway bicycle=yes", 12, 12},
                        {"highway=steps", 3, 3},
                        {"highway=path sac_scale=mountain_hiking", 0, 0},
                        {"highway=motorway", 0, 0}});
}

TEST_CASE("A walker ignores one-way streets, and keeps off motorways and climbs") {
  check_speeds("foot", {{"highway=primary oneway=yes", 5, 5},
                        {"highway=footway oneway:foot=yes", 5, 0},
                        {"highway=trunk motorroad=yes", 0, 0},
                        {"highway=cycleway foot=designated", 5, 5},
                        {"highway=path sac_scale=difficult_alpine_hiking foot=yes", 0, 0}});
}

TEST_CASE("A node stops those whom its access tags, or else its kind, keep out") {
  const auto [tags, stopped] = GENERATE(
      table<std::string, std::string>({{"barrier=bollard", "car "},
                                       {"barrier=bollard motorcar=yes", ""},
                                       {"barrier=gate", ""},
                                       {"barrier=gate access=private", "car bike foot "},
                                       {"barrier=gate access=no foot=yes bicycle=dismount", "car "},
                                       {"barrier=gate access=no foot=yes", "car "},
                                       {"barrier=stile access=no foot=yes", "car bike "},
                                       {"barrier=kerb kerb=raised crossing=marked motor_vehicle=no", ""},
                                       {"barrier=kerb kerb=raised", "car "},
                                       {"barrier=stile", "car bike "},
                                       {"highway=crossing bicycle=no", ""}}));
  std::string found;
  for (const std::string name : {"car", "bike", "foot"}) {
    found += is_barrier(*load_profile(name), tags_of(tags)) ? name + " " : "";
  }
  CAPTURE(tags);
  CHECK(found == stopped);
}

TEST_CASE("Motorways, tunnels and ferries take no places") {
  const auto car = load_profile("car");
  for (const char* tags : {"highway=motorway", "highway=primary tunnel=t", "route=ferry"}) {
    CHECK_FALSE(judge_way(*car, tags_of(tags)).takes_places);
  }
  CHECK(judge_way(*car, tags_of("highway=service tunnel=building_passage")).takes_places);
}

TEST_CASE("A duration is minutes, a clock time or ISO 8601") {
  for (const char* text : {"90", "1:30", "01:30:00", "PT1H30M", "PT5400S"}) {
    CHECK(parse_duration(text) == 5400);
  }
  CHECK(parse_duration("P1DT1M") == 86'460);
  for (const char* text : {"", "0", "soon", "1:2:3:4", "-5", "P", "PT", "P1M", "1:"}) {
    CHECK_FALSE(parse_duration(text).has_value());
  }
}

}  // namespace roadspan
