#include "io/read/osm/way_nodes.hpp"

#include <random>
#include <set>

#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("Node ids are numbered in order, however they are spread") {
  const int bits = GENERATE(3, 12, 40, 64);
  const std::size_t count = GENERATE(0, 1, 2, 500);
  std::mt19937_64 random(bits);
  const auto draw = [&] {
    return static_cast<std::int64_t>(random()) >> (64 - (random() % 4 == 0 ? bits : 3 + bits / 8));
  };
  std::vector<std::int64_t> ids(count);
  std::generate(ids.begin(), ids.end(), draw);
  const std::set<std::int64_t> distinct(ids.begin(), ids.end());
  const NodeIndex index(ids, [](double) {});
  CHECK(index.size() == distinct.size());
  std::generate_n(std::back_inserter(ids), 200, draw);
  for (const std::int64_t id : ids) {
    const auto found = distinct.find(id);
    REQUIRE(index.find(id) == (found == distinct.end()
                                   ? std::nullopt
                                   : std::optional<std::uint32_t>(std::distance(distinct.begin(), found))));
  }
}

}  // namespace roadspan
