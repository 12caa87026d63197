#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {

TEST_CASE("a search between bends, with a link or without, gives the distances and trips of the full graph") {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed, 12);
    const auto any_point = [&] { return road.points[road.dice.below(road.points.size())]; };
    Search search(road.graph);
    const Link link{any_point(), any_point(), 0, seed % 4 == 0 ? 0 : road.dice.share()};
    for (const bool has_link : {false, true}) {
      const auto direction = static_cast<Direction>(has_link ? 0 : seed / 3 % 2);
      const Position source = any_point();
      search.set_link(has_link ? std::optional(link) : std::nullopt);
      search.start(source, direction);
      bool all_agree = true;
      for (const Position& end : road.ends) {
        const double by_link =
            link.cost + std::min(road.distance(source, link.from) + road.distance(link.to, end),
                                 road.distance(source, link.to) + road.distance(link.from, end));
        const double truth = std::min(road.distance(source, end, direction), has_link ? by_link : closed);
        all_agree = all_agree && same_length(search.settle(end), truth);
        const Trip trip = search.trip_to(end);
        all_agree = all_agree && same_length(trip.cost(), truth) && is_continuous(road.graph, trip, link) &&
                    (direction == Direction::forward ? trip.start : trip.finish) == source;
      }
      REQUIRE(all_agree);
    }
  }
}

TEST_CASE("a search stops at its targets, and extends to a radius") {
  Dice dice(0);
  const Graph ladder = lattice({.rows = 2, .columns = 2000}, dice).graph();
  Search search(ladder);
  search.start({0});
  CHECK(search.settle(VertexId{9}) == 9);
  CHECK(search.distances().reached().size() < 25);
  search.extend(19);
  CHECK(search.distances()[VertexId{19}] == 19);
  CHECK(search.distances().reached().size() < 45);
  search.extend();
  CHECK(search.distances().reached().size() == 4000);
}

TEST_CASE("runs hold each usable edge once, end to end, and none could be longer") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const Graph graph = random_road_sketch(seed, 25).graph();
    const auto is_usable = [&](ArcId arc) { return graph.edge_of(arc) % 7 > 0; };
    std::vector<int> uses(graph.arcs.size());
    bool is_sound = true;
    for_each_run(
        graph, all_vertices(graph), is_usable, [](ArcId, ArcId) { return true; },
        [&](std::span<const ArcId> arcs) {
          const auto stops_at = [&](VertexId vertex) {
            return graph.degree(vertex) != 2 || !is_usable(graph.first_arc[vertex]) ||
                   !is_usable(graph.first_arc[vertex] + 1);
          };
          VertexId vertex = graph.tail(arcs.front());
          for (const ArcId arc : arcs) {
            ++uses[graph.edge_of(arc)];
            is_sound = is_sound && graph.tail(arc) == vertex && (arc == arcs.front() || !stops_at(vertex));
            vertex = graph.arcs[arc].head;
          }
          is_sound = is_sound && (vertex == graph.tail(arcs.front()) ||
                                  (stops_at(vertex) && stops_at(graph.tail(arcs.front()))));
        });
    for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
      is_sound = is_sound && uses[graph.edge_of(arc)] == (is_usable(arc) ? 1 : 0);
    }
    REQUIRE(is_sound);
  }
}

TEST_CASE("a paged array holds what was written since it was last cleared") {
  Dice dice(0);
  constexpr std::uint32_t size = 5'000'001;
  PagedArray<int> array(size, -1);
  for (int round = 0; round < 3; ++round) {
    std::map<std::uint32_t, int> truth{{size - 1, round}};
    while (truth.size() < 300) {
      truth[dice.below(size)] = static_cast<int>(truth.size());
    }
    array.clear();
    for (const auto& [index, value] : truth) {
      array.at(index) = value;
    }
    std::map<std::uint32_t, int> found;
    for (const std::uint32_t index : array.written()) {
      found[index] = array[index];
    }
    CHECK(found == truth);
    CHECK(std::ranges::is_sorted(array.written()));
  }
}

}  // namespace roadspan::testing
