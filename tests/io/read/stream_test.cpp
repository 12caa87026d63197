#include "io/read/stream/feature_stream.hpp"
#include "io/read/stream/packed_tags.hpp"
#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("Packed tags are read up to the first pair that is not whole") {
  const auto [text, pairs] = GENERATE(table<std::string, std::string>({
      {R"("a"=>"1","b:c"=>"x, \"y\" => \\")", R"(a=1|b:c=x, "y" => \|)"},
      {R"("a"=>NULL, b=>2)", "a=|b=2|"},
      {R"({"a": "\u00c5", "b": null, "c": 50})", "a=\u00c5|b=|c=50|"},
      {R"({'a': ['x', 'y'], 'b': 'it\'s'})", "a=['x', 'y']|b=it's|"},
      {R"("a"=>"1","maxspeed"=>"10)", "a=1|"},
      {R"("a"=>"1","b\)", "a=1|"},
      {"free text", ""},
      {"{}", ""},
  }));
  std::string found;
  for (PackedTags tags(text); tags.next();) {
    found.append(tags.key()).append("=").append(tags.value()).append("|");
  }
  CHECK(found == pairs);
}

TEST_CASE("More points than ids can number is an error with a remedy") {
  CHECK_NOTHROW(check_point_count(std::size_t{1} << 30U, "roads.gpkg"));
  CHECK_THROWS_AS(check_point_count((std::size_t{1} << 30U) + 1, "roads.gpkg"), Error);
}

}  // namespace roadspan
