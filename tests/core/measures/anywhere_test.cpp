#include "tests/support/certificates.hpp"
#include "tests/support/edge_points.hpp"

namespace roadspan::testing {
namespace {

Solution solved_anywhere(const Graph& graph, const std::vector<VertexId>& vertices,
                         const SolveOptions& options) {
  Searchable searchable(graph);
  return find_diameter_anywhere(
      searchable.searches, vertices,
      [&](ArcId arc) {
        return std::ranges::binary_search(vertices, graph.arcs[arc].head) &&
               std::ranges::binary_search(vertices, graph.tail(arc));
      },
      options);
}

}  // namespace

TEST_CASE("the diameter over all points is that of closely spaced ones, and its trip is a shortest route") {
  constexpr int steps = 12;
  for (unsigned seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    const RoadCase road(seed, 7);
    const std::vector<EdgePoint> points = points_along_edges(road, steps);
    double sampled = 0;
    for (const EdgePoint& from : points) {
      for (const EdgePoint& to : points) {
        sampled = std::max(sampled, distance_between(road, from, to));
      }
    }
    const Solution exact = solved_anywhere(road.graph, road.vertices, {.epsilon = 0});
    REQUIRE(at_most(sampled, exact.diameter));
    REQUIRE(at_most(exact.diameter, sampled + greatest_open_cost(road) / steps));
    REQUIRE(is_continuous(road.graph, exact.trip));
    REQUIRE(exact.trip.cost() == exact.diameter);
  }
}

TEST_CASE("with ends anywhere, portals certify what settling every run gives, however edges are divided") {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed);
    const double truth = solved_anywhere(road.graph, road.vertices, {0, Method::all_pairs}).diameter;
    for (std::size_t index = road.sketch.edges.size(); index-- > 0;) {
      const Edge whole = road.sketch.edges[index];
      if (std::count(road.vertices.begin(), road.vertices.end(), whole.from) +
                  std::count(road.vertices.begin(), road.vertices.end(), whole.to) ==
              2 &&
          road.dice.chance(0.3)) {
        const VertexId bend = road.sketch.vertex_count++;
        road.vertices.push_back(bend);
        road.sketch.edges[index] = {whole.from, bend, whole.forward / 4, whole.backward / 4};
        road.sketch.add(bend, whole.to, 0, 0);
        road.sketch.edges.back() = {bend, whole.to, whole.forward * 3 / 4, whole.backward * 3 / 4};
      }
    }
    const double epsilon = seed % 2 == 0 ? 0 : 0.1;
    const Solution found = solved_anywhere(road.sketch.graph(), road.vertices, {epsilon});
    REQUIRE(at_most(found.diameter, truth));
    REQUIRE(at_most(truth, found.upper));
    REQUIRE(found.upper <= (1 + epsilon) * found.diameter);
  }
}

TEST_CASE("a ring of any number of edges takes a few searches: half way round, or one-way, all the way") {
  Dice dice(0);
  Sketch ring = plane_sketch(Family::cycle, 5001, dice);
  const double length = static_cast<double>(ring.edges.size());
  const Solution two_way = solved_anywhere(ring.graph(), all_vertices(ring.graph()), {0});
  CHECK(two_way.diameter == length / 2);
  CHECK(two_way.work.searches < 12);
  ring.edges.clear();
  for (VertexId vertex = 0; vertex < ring.vertex_count; ++vertex) {
    ring.edges.push_back({vertex, (vertex + 1) % ring.vertex_count, 1, closed});
  }
  CHECK(solved_anywhere(ring.graph(), all_vertices(ring.graph()), {0}).diameter == length);
}

}  // namespace roadspan::testing
