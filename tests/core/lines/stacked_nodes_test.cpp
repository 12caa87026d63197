#include "core/lines/stacked_nodes.hpp"

#include <random>
#include <set>

#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("Just the nodes that have the place of an earlier one move, each to a place of its own") {
  std::mt19937 random(GENERATE(range(0U, 20U)));
  std::vector<Point> places(random() % 3000);
  for (Point& place : places) {
    place = {10 + 1e-7 * static_cast<double>(random() % 60), 1e-7 * static_cast<double>(random() % 60)};
  }
  const std::map<std::size_t, Point> moved =
      unstack_nodes(places.size(), [&](std::size_t node) { return places[node]; });
  std::set<Point> before;
  std::set<Point> after;
  for (std::size_t node = 0; node < places.size(); ++node) {
    REQUIRE(moved.contains(node) == !before.insert(places[node]).second);
    const Point place = moved.contains(node) ? moved.at(node) : places[node];
    REQUIRE(after.insert(place).second);
    REQUIRE(magnitude(place - places[node]) < 1e-9);
  }
}

}  // namespace roadspan
