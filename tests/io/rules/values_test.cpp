#include "io/rules/values.hpp"

#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("Numbers are read with either decimal mark") {
  const auto [text, value] = GENERATE(table<std::string, double>({{"12", 12},
                                                                  {" 12,5 ", 12.5},
                                                                  {"+1e3", 1000},
                                                                  {"\u22122", -2},
                                                                  {"0,125", 0.125},
                                                                  {"1.234", 1.234},
                                                                  {"1,234.5", 1234.5},
                                                                  {"1.234,5", 1234.5},
                                                                  {"1 234,5", 1234.5},
                                                                  {"1,234,567", 1234567}}));
  CAPTURE(text);
  CHECK(parse_number(text) == value);
}

TEST_CASE("Text that is no number, or could be two, is not read") {
  const std::string text =
      GENERATE("", " ", "-", ",", "1,234", "1,2,3", "12 5", "12a", "nan", "inf", "1e999", "0x10", "+-1");
  CAPTURE(text);
  CHECK_FALSE(parse_number(text).has_value());
}

TEST_CASE("A speed's own unit wins over the default one") {
  const auto [text, kilometres_per_hour] = GENERATE(table<std::string, double>({{"50", 50 * 1.609344},
                                                                                {"30mph", 30 * 1.609344},
                                                                                {" 12,5 KM/H", 12.5},
                                                                                {"10 knots", 18.52},
                                                                                {"10 m/s", 36},
                                                                                {"['30 kph', '50 kph']", 40},
                                                                                {"30 kph;60 kph", 45},
                                                                                {"0", 0}}));
  CAPTURE(text);
  CHECK(parse_speed(text, SpeedUnit::miles_per_hour).value_or(-1) * 3.6 == Approx(kilometres_per_hour));
}

TEST_CASE("A speed in words or in an unknown unit is not read") {
  const std::string text =
      GENERATE("", "none", "signals", "DE:urban", "50 furlongs", "30-50", "[]", "50;walk");
  CAPTURE(text);
  CHECK_FALSE(parse_speed(text, SpeedUnit::kilometres_per_hour).has_value());
}

TEST_CASE("Directions are read in each of the usual vocabularies") {
  for (const char* text : {"yes", "F", "FT", "True", "1", "1.0", "[True, True]"}) {
    CHECK(parse_oneway(text) == Oneway::forward);
  }
  for (const char* text : {"-1", "T", "tf"}) {
    CHECK(parse_oneway(text) == Oneway::backward);
  }
  for (const char* text : {"", "no", "B", "FALSE", "0"}) {
    CHECK(parse_oneway(text) == Oneway::both);
  }
  for (const char* text : {"2", "sideways", "[True, False]"}) {
    CHECK_FALSE(parse_oneway(text).has_value());
  }
}

TEST_CASE("F means false for a bridge, and any kind of bridge is one") {
  for (const char* text : {"F", "no", "0", "", "nan", "Nein", "<Null>", "N/A"}) {
    CHECK((parse_structure(text) == false));
  }
  for (const char* text : {"T", "yes", "viaduct", "['no', 'yes']", "Ja", "1.0"}) {
    CHECK((parse_structure(text) == true));
  }
  for (const char* text : {"Unknown", "-", "ei"}) {
    CHECK_FALSE(parse_structure(text).has_value());
  }
}

TEST_CASE("Levels are numbers, or yes and no") {
  CHECK(parse_level("-2") == -2 * one_level);
  CHECK(parse_level("+1") == parse_level("yes"));
  CHECK(parse_level("0.5") != parse_level("1"));
  CHECK(parse_level("F") == 0);
  CHECK_FALSE(parse_level("upper deck").has_value());
  CHECK_FALSE(parse_level("1e9").has_value());
}

TEST_CASE("Times are given in hours and minutes, without a sixtieth minute") {
  CHECK(describe_cost(552, Unit::seconds) == "9 min 12 s");
  CHECK(describe_cost(3599.7, Unit::seconds) == "1 h 00 min");
  CHECK(describe_cost(7190, Unit::seconds) == "2 h 00 min");
}

}  // namespace roadspan
