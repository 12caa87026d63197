#include "core/measures/shortcut.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {
namespace {

double diameter_with(const RoadCase& road, const Link& link) {
  double longest = 0;
  for (const Position& u : road.ends) {
    const double to_first = road.distance(u, link.from) + link.cost;
    const double to_second = road.distance(u, link.to) + link.cost;
    for (const Position& v : road.ends) {
      longest = std::max(longest, std::min({road.distance(u, v), to_first + road.distance(link.to, v),
                                            to_second + road.distance(link.from, v)}));
    }
  }
  return longest;
}

/// The vertices lie at random on a small lattice, so many links are equally long. A link is a little longer
/// than the straight line.
LinkRules random_rules(RoadCase& road) {
  while (road.points.size() > 12) {
    road.points.erase(road.points.begin() + road.dice.below(road.points.size()));
  }
  LinkRules rules{.vertices = road.points,
                  .max_length = 5 * road.dice.share(),
                  .rate = std::array{0.0, 0.1, 1.0}.at(road.dice.below(3))};
  while (rules.points.size() < road.points.size()) {
    rules.points.push_back({1.0 * road.dice.below(9), 1.0 * road.dice.below(9), 0});
  }
  rules.length = [positions = rules.points](std::size_t a, std::size_t b) {
    return 1.01 * std::hypot(positions[a][0] - positions[b][0], positions[a][1] - positions[b][1]);
  };
  return rules;
}

std::vector<Link> every_link(const LinkRules& rules) {
  std::vector<Link> links;
  for (std::size_t a = 0; a < rules.vertices.size(); ++a) {
    for (std::size_t b = a + 1; b < rules.vertices.size(); ++b) {
      if (const double length = rules.length(a, b); length <= rules.max_length) {
        links.push_back({rules.vertices[a], rules.vertices[b], length, length * rules.rate});
      }
    }
  }
  return links;
}

}  // namespace

TEST_CASE("the best link is the one that trying every link gives, and of equally good ones the shortest") {
  int helped = 0;
  int not_helped = 0;
  for (unsigned seed = 0; seed < 700; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed, 5);
    Searchable searchable(road.graph);
    const LinkRules rules = random_rules(road);
    const double epsilon = seed % 4 == 0 ? 0.1 : 0;
    const Shortcut found = find_shortcut(searchable.searches, road.chosen_ends(), rules, {epsilon});
    double best = road.diameter();
    double shortest_as_good = closed;
    for (const Link& link : every_link(rules)) {
      const double diameter = diameter_with(road, link);
      best = std::min(best, diameter);
      shortest_as_good = at_most(diameter, found.after.diameter) ? std::min(shortest_as_good, link.length)
                                                                 : shortest_as_good;
    }
    REQUIRE(same_length(found.before.diameter, road.diameter()));
    REQUIRE(found.lower <= best * (1 + 1e-8));
    REQUIRE(found.after.diameter <= (1 + epsilon) * found.lower);
    if (found.link) {
      REQUIRE(same_length(found.after.diameter, diameter_with(road, *found.link)));
      REQUIRE(is_continuous(road.graph, found.after.trip, *found.link));
      REQUIRE(found.after.diameter < found.before.diameter);
      REQUIRE(found.link->length <= shortest_as_good);
    } else {
      REQUIRE(best >= road.diameter() * (1 - 1e-8));
    }
    ++(found.link ? helped : not_helped);
  }
  CHECK(helped > 200);
  CHECK(not_helped > 30);
}

TEST_CASE("links are ranked by the diameter that each gives") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed, 5);
    Searchable searchable(road.graph);
    std::vector<Link> links = every_link(random_rules(road));
    links.resize(std::min<std::size_t>(links.size(), 12));
    links.push_back({road.points.front(), road.points.front(), 1, 1});
    const Ranking ranking = rank_links(searchable.searches, road.chosen_ends(), links, {});
    double last = 0;
    for (const std::size_t index : ranking.order) {
      REQUIRE(ranking.diameters[index] == Approx(diameter_with(road, links[index])).epsilon(1e-8));
      REQUIRE(std::exchange(last, ranking.diameters[index]) <= ranking.diameters[index] * (1 + 1e-8));
    }
    REQUIRE(ranking.best.after.diameter == Approx(ranking.diameters[ranking.order.front()]).epsilon(1e-8));
  }
}

TEST_CASE("the length that is offered for a number of links gives about that many") {
  Dice dice(0);
  std::vector<Point3> positions(100'000);
  for (Point3& position : positions) {
    position = {dice.share(), 0, 0};
  }
  // Of all pairs on a line of length 1, the share 2x - x^2 are within x.
  CHECK(length_for_link_count(positions, 0.19 * 5e9) == Approx(0.1).epsilon(0.05));
  CHECK(length_for_link_count(positions, 5e9) == closed);
}

}  // namespace roadspan::testing
