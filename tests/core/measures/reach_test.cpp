#include "core/measures/reach.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/edge_points.hpp"

namespace roadspan::testing {

TEST_CASE("the worst-served place and the spread of costs are those of all pairs") {
  constexpr int steps = 200;
  const std::array shares{0.5, 0.9, 0.95};
  for (unsigned seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed, 12);
    Searchable searchable(road.graph);
    const auto direction = static_cast<Direction>(seed / 3 % 2);
    const std::vector<VertexId> stations = some_of(road.vertices, 0.05, road.dice);
    std::vector<Source> sources;
    std::ranges::transform(stations, std::back_inserter(sources),
                           [](VertexId station) { return Source{{station}}; });
    Search& search = searchable.searches[0];
    search.start(sources, direction);
    search.extend();
    const ServedRoads roads{road.vertices,
                            [&](ArcId arc) { return road.holds(arc) ? std::optional(2.0) : std::nullopt; }};
    const auto least_of = [&](const auto& from_station) {
      double least = closed;
      for (const VertexId station : stations) {
        least = std::min(least, from_station(Position{station}));
      }
      return least;
    };

    double worst = 0;
    for (const Position& end : road.ends) {
      worst = std::max(
          worst, least_of([&](const Position& station) { return road.distance(station, end, direction); }));
    }
    REQUIRE(
        same_length(EndGroups(road.graph, road.chosen_ends()).farthest(search.distances()).distance, worst));
    std::vector<StationSide> sides;
    for (const VertexId station : stations) {
      sides.push_back({station, 0, station});
    }
    const std::vector<std::uint32_t> nearest = nearest_stations(search, sides);
    const std::vector<double> second = distances_without_nearest(search.distances(), sides, nearest, closed);
    for (const VertexId vertex : road.vertices) {
      REQUIRE(std::ranges::binary_search(stations, nearest[vertex]));
      REQUIRE(same_length(road.distance({nearest[vertex]}, {vertex}, direction), search.distances()[vertex]));
      const double without = least_of([&](const Position& station) {
        return station.vertex == nearest[vertex] ? closed : road.distance(station, {vertex}, direction);
      });
      REQUIRE((second[vertex] == without || same_length(second[vertex], without)));
    }

    std::vector<double> costs;
    for (const EdgePoint& point : points_along_edges(road, steps)) {
      costs.push_back(
          least_of([&](const Position& station) { return distance_to(road, station, point, direction); }));
    }
    if (costs.empty()) {
      REQUIRE(std::isnan(spread_of_costs(search.distances(), roads, shares, 1).covered));
      continue;
    }
    std::sort(costs.begin(), costs.end());
    const double step = greatest_open_cost(road) / steps;
    const Trip anywhere = search.trip_to(worst_anywhere(search.distances(), roads));
    REQUIRE(at_most(costs.back(), anywhere.cost()));
    REQUIRE(at_most(anywhere.cost(), costs.back() + step));
    REQUIRE(is_continuous(road.graph, anywhere));
    REQUIRE(std::count(stations.begin(), stations.end(),
                       (direction == Direction::forward ? anywhere.start : anywhere.finish).vertex) == 1);

    const double within = 0.61 * costs.back();
    const CostSpread spread = spread_of_costs(search.distances(), roads, shares, within);
    const auto count = static_cast<double>(costs.size());
    const auto covered =
        static_cast<double>(std::upper_bound(costs.begin(), costs.end(), within) - costs.begin());
    REQUIRE(spread.covered == Approx(covered / count).margin(1.0 / steps));
    for (std::size_t index = 0; index < shares.size(); ++index) {
      REQUIRE(spread.percentiles[index] ==
              Approx(costs[std::llround(shares.at(index) * count) - 1]).margin(step));
    }
  }
}

}  // namespace roadspan::testing
