#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <numbers>
#include <tuple>
#include <vector>

#include "core/graph/embedding.hpp"
#include "core/measures/bounds/max_min.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {
namespace {

constexpr std::array every_method{Method::automatic, Method::portals, Method::separator, Method::all_pairs};

/// Every vertex of one strong component, or for odd seeds about a third of them.
std::vector<VertexId> connected_ends(const Graph& graph, unsigned seed) {
  Dice dice(seed);
  const std::vector<ComponentId> component = strong_components(graph).of_vertex;
  std::vector<VertexId> ends = flagged(random_marks(graph, seed % 2 == 0 ? 1 : 0.3, dice));
  const ComponentId chosen = component[ends[dice.below(ends.size())]];
  std::erase_if(ends, [&](VertexId end) { return component[end] != chosen; });

  return ends;
}

/// A mesh on a round sphere. Every vertex is about as remote as any other: the hard case for portals.
Sketch globe(VertexId rows, Dice& dice) {
  const VertexId columns = 2 * rows;
  Sketch sketch = sphere(rows, columns, dice);
  std::vector<std::array<double, 3>> points;
  for (VertexId row = 0; row < rows; ++row) {
    for (VertexId column = 0; column < columns; ++column) {
      const double from_pole = std::numbers::pi * (row + 0.5 + dice.share()) / (rows + 1);
      const double longitude = std::numbers::pi * (column + dice.share()) / rows;
      const double radius = std::sin(from_pole);
      points.push_back({radius * std::cos(longitude), radius * std::sin(longitude), -std::cos(from_pole)});
    }
  }
  points.insert(points.end(), {{0, 0, -1}, {0, 0, 1}});
  for (Edge& edge : sketch.edges) {
    const std::array<double, 3>& a = points[edge.from];
    const std::array<double, 3>& b = points[edge.to];
    edge.forward = edge.backward = std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }
  return sketch;
}

UnsuitableGraph::Reason refusal(const Graph& graph) {
  try {
    solved(graph, all_vertices(graph), {.method = Method::separator});
  } catch (const UnsuitableGraph& error) {
    return error.reason;
  }
  throw std::runtime_error("the graph was not refused");
}

}  // namespace

TEST_CASE("all-pairs finds the diameter of Floyd-Warshall") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const Graph graph =
        (seed < 300 ? random_one_way_sketch(seed, 40) : random_plane_sketch(seed, 40)).graph();
    const std::vector<VertexId> ends = connected_ends(graph, seed);
    const Matrix distance = floyd_warshall(graph);
    double truth = 0;
    for (const VertexId from : ends) {
      for (const VertexId to : ends) {
        truth = std::max(truth, distance[from][to]);
      }
    }
    require_certified(solved(graph, ends, {.method = Method::all_pairs}), graph, ends, 0, truth);
  }
}

TEST_CASE("a one-way ring, where every end is needed as a portal, is certified") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    Dice dice(seed);
    const VertexId count = 300 + 100 * seed;
    std::vector<Edge> edges;
    for (VertexId vertex = 0; vertex < count; ++vertex) {
      edges.push_back({vertex, (vertex + 1) % count, 1 + dice.share(), closed});
    }
    const Graph graph = make_graph(count, edges).graph;
    const std::vector<VertexId> ends = connected_ends(graph, seed);
    const double epsilon = seed < 3 ? 0 : 0.001;
    const Solution solution = solved(graph, ends, {epsilon});
    require_certified(solution, graph, ends, epsilon, exact_diameter(graph, ends));
    CHECK(solution.work.searches < ends.size() + 250);  // Past a few, each takes one search and not two.
  }
}

TEST_CASE("portals and auto certify two-way and one-way graphs, for all ends or some") {
  for (unsigned seed = 0; seed < 4000; ++seed) {
    CAPTURE(seed);
    const Graph graph =
        (seed < 1500 ? random_one_way_sketch(seed, 80) : random_plane_sketch(seed, 100)).graph();
    const std::vector<VertexId> ends = connected_ends(graph, seed);
    const double truth = exact_diameter(graph, ends);
    for (const double epsilon : {0.0, 0.01, 0.1, 0.5}) {
      for (const Method method : {Method::portals, Method::automatic}) {
        require_certified(solved(graph, ends, {epsilon, method}), graph, ends, epsilon, truth);
      }
    }
  }
}

TEST_CASE(
    "every method certifies graphs with bends, trees, rings, loops and one-way chains, and can prove it") {
  for (unsigned seed = 0; seed < 1800; ++seed) {
    const RoadCase road(seed);
    Searchable searchable(road.graph);
    const double truth = road.diameter();
    bool is_two_way = true;
    for (ArcId arc = 0; arc < road.graph.arcs.size(); ++arc) {
      is_two_way = is_two_way && (!road.holds(arc) || road.graph.arcs[arc].weight ==
                                                          arc_weight(road.graph, arc, Direction::backward));
    }
    for (const Method method : every_method) {
      CAPTURE(seed, method);
      const SolveOptions options{.epsilon = std::array{0.0, 0.0, 0.02, 0.3}.at(seed % 4),
                                 .method = method,
                                 .prune = seed % 7 > 0,
                                 .finds_embedding = seed % 3 == 0,
                                 .fewest_ends_to_sweep = seed % 2 == 0 ? 0U : 1000U};
      if (method == Method::separator && (!is_two_way || !plane_embedding(road.graph))) {
        continue;
      }
      const Solution solution = find_diameter(searchable.searches, road.chosen_ends(), options);
      const Trip& trip = solution.trip;
      REQUIRE((at_most(solution.diameter, truth) && at_most(truth, solution.upper) &&
               solution.upper <= (1 + options.epsilon) * solution.diameter));
      REQUIRE((is_continuous(road.graph, trip) && std::ranges::binary_search(road.ends, trip.start) &&
               std::ranges::binary_search(road.ends, trip.finish)));
      REQUIRE(same_length(solution.diameter, road.distance(trip.start, trip.finish)));
      const std::vector<Position> portals =
          find_proof(searchable.searches, road.chosen_ends(), solution, options);
      bool is_proved = true;
      for (std::size_t from = method == Method::portals ? 0 : seed % 5; from < road.ends.size();
           from += method == Method::portals ? 1 : 5) {
        for (const Position& to : road.ends) {
          is_proved = is_proved && std::ranges::any_of(portals, [&](const Position& portal) {
                        return at_most(road.distance(road.ends[from], portal) + road.distance(portal, to),
                                       solution.upper);
                      });
        }
      }
      REQUIRE(is_proved);
    }
  }
}

TEST_CASE("a large graph of roads gives the exact answer, and the same work with one thread and with many") {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 8);
  Dice dice(GENERATE(1, 2));
  Sketch sketch = lattice({.rows = 130, .columns = 130, .rungs = 0.7}, dice);
  weigh(sketch, Weights::near_unit, dice);
  add_road_texture(sketch, Weights::near_unit, dice);
  const Graph graph = sketch.graph();
  const std::vector<VertexId> ends = all_vertices(graph);
  const auto solved_with = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return solved(graph, ends, {.epsilon = 0}); });
  };
  const Solution alone = solved_with(1);
  const Solution together = solved_with(8);
  CHECK(certificate_of(graph, alone).path == certificate_of(graph, together).path);
  CHECK(alone.work.settled == together.work.settled);
  DistanceTable table{ends};
  Search search(graph);
  for (const Position& portal : alone.portals) {
    search.start(portal);
    table.columns.push_back(search.settle(ends_around(graph, {ends}, ends)));
  }
  require_certified(alone, graph, ends, 0, max_min(table, table, 0).bound);
}

TEST_CASE("every method gives a diameter of zero for one vertex, and for weights that are all zero") {
  Dice dice(0);
  Sketch free_grid = lattice({.rows = 9, .columns = 9}, dice);
  for (Edge& edge : free_grid.edges) {
    edge.forward = edge.backward = 0;
  }
  for (const Graph& graph : {Sketch{1}.graph(), free_grid.graph()}) {
    const std::vector<VertexId> ends = all_vertices(graph);
    for (const Method method : every_method) {
      for (const bool prune : {false, true}) {
        require_certified(solved(graph, ends, {0.1, method, prune}), graph, ends, 0.1, 0);
      }
    }
  }
}

TEST_CASE("every method copes with edges closed both ways, and with extreme epsilons") {
  for (unsigned seed = 0; seed < 135; ++seed) {
    Dice dice(seed);
    Sketch sketch = random_plane_sketch(seed, 150);
    for (Edge& edge : sketch.edges) {
      if (dice.chance(0.1)) {
        edge.forward = edge.backward = closed;
      }
    }
    const Graph graph = sketch.graph();
    const std::vector<VertexId> ends = connected_ends(graph, seed);
    const double truth = exact_diameter(graph, ends);
    for (const Method method : {Method::portals, Method::separator}) {
      for (const double epsilon : {1e-300, 0.1, 3.0, 1e308}) {
        CAPTURE(seed, method);
        require_certified(solved(graph, ends, {epsilon, method, seed % 4 < 2}), graph, ends, epsilon, truth);
      }
    }
  }
}

TEST_CASE("rounding that builds up along a very long road does not spoil an exact answer") {
  // Added to a long edge, each short one is rounded down by a third. Added to each other, they are not.
  Dice dice(0);
  Sketch road = tree(300'000, 1, dice);
  for (Edge& edge : road.edges) {
    edge.forward = edge.backward = 0x1.7p-52;
  }
  road.edges.front().forward = road.edges.front().backward = 1;
  const Graph graph = road.graph();
  const VertexId gap = GENERATE(10'000, 100'000);
  std::vector<VertexId> ends{road.vertex_count - 1};
  for (VertexId end = 0; end < road.vertex_count; end += gap) {
    ends.push_back(end);
  }
  for (const Method method : {Method::portals, Method::separator}) {
    const Solution solution = solved(graph, ends, {0, method, false});
    CHECK(solution.diameter == Approx(1).epsilon(1e-9));
    CHECK(solution.work.settled < 40 * graph.vertex_count());
  }
}

TEST_CASE("portals settles a street grid and a ring road exactly in a few searches") {
  Dice dice(0);
  for (Sketch sketch : {lattice({.rows = 70, .columns = 70, .rungs = 0.7}, dice),
                        lattice({.rows = 5, .columns = 1000, .wraps = true, .rungs = 0.7}, dice)}) {
    weigh(sketch, Weights::near_unit, dice);
    const Graph graph = sketch.graph();
    const Solution solution = solved(graph, all_vertices(graph), {.epsilon = 0});
    CHECK(solution.method == Method::portals);
    CHECK(solution.work.searches <= 20);
  }
}

TEST_CASE("auto hands a hard plane graph over to the separator method, and still certifies it") {
  int handed_over = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = globe(10 + seed % 9, dice).graph();
    const std::vector<VertexId> ends = all_vertices(graph);
    const double truth = exact_diameter(graph, ends);
    for (const double epsilon : {0.0, 0.01}) {
      const Solution solution = solved(graph, ends, {epsilon, Method::automatic, seed % 2 == 0});
      require_certified(solution, graph, ends, epsilon, truth);
      REQUIRE((solution.method == Method::separator) == (solution.work.pieces > 0));
      handed_over += solution.method == Method::separator ? 1 : 0;
      REQUIRE(solved(graph, ends, {epsilon, Method::portals}).method == Method::portals);
    }
  }
  CHECK(handed_over >= 10);
}

TEST_CASE("separator refuses a graph that is not plane or not two-way, and auto certifies it") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Sketch crossed = globe(14, dice);
    Sketch one_way = crossed;
    one_way.edges.back().backward = closed;
    crossed.add(100, 300, 0.5, 0.5, 3);
    CHECK(refusal(crossed.graph()) == UnsuitableGraph::Reason::not_plane);
    CHECK(refusal(one_way.graph()) == UnsuitableGraph::Reason::not_two_way);
    for (const Graph& graph : {crossed.graph(), one_way.graph()}) {
      const std::vector<VertexId> ends = all_vertices(graph);
      const Solution solution = solved(graph, ends, {.epsilon = 0});
      CHECK(solution.method == Method::portals);
      require_certified(solution, graph, ends, 0, exact_diameter(graph, ends));
    }
  }
}

TEST_CASE("the answer and the work are the same with one thread and with many") {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 8);
  Dice dice(0);
  Sketch sketch = sphere(32, 70, dice);
  weigh(sketch, Weights::many_zeros, dice);
  const Graph graph = sketch.graph();
  for (const Method method : every_method) {
    for (const bool prune : {false, true}) {
      const auto outcome = [&](int threads) {
        const Solution found = tbb::task_arena(threads).execute([&] {
          return solved(graph, all_vertices(graph), {0.05, method, prune});
        });
        return std::tuple(found.diameter, found.upper, certificate_of(graph, found).path, found.method,
                          found.work.searches, found.work.settled, found.work.pieces, found.work.depth);
      };
      CAPTURE(method, prune);
      CHECK(outcome(1) == outcome(8));
    }
  }
}

TEST_CASE("progress stays between 0 and 1, and a callback that throws cancels every method") {
  struct Cancelled {};
  Dice dice(0);
  Sketch sketch = sphere(12, 30, dice);
  weigh(sketch, Weights::near_unit, dice);
  const Graph graph = sketch.graph();
  const std::vector<VertexId> ends = all_vertices(graph);
  const double truth = exact_diameter(graph, ends);
  for (const Method method : every_method) {
    CAPTURE(method);
    std::atomic<int> calls = 0;
    std::atomic<int> out_of_range = 0;
    SolveOptions options{0.01, method, false, [&](double share) {
                           ++calls;
                           out_of_range += share >= 0 && share <= 1 ? 0 : 1;
                         }};
    Searchable searchable(graph);
    SearchPair& search = searchable.searches;
    find_diameter(search, {ends}, options);
    CHECK(out_of_range == 0);

    calls = calls / 2;
    options.progress = [&](double) {
      if (--calls < 0) {
        throw Cancelled{};
      }
    };
    CHECK_THROWS_AS(find_diameter(search, {ends}, options), Cancelled);
    require_certified(find_diameter(search, {ends}, {0.01, method}), graph, ends, 0.01, truth);
  }
}

}  // namespace roadspan::testing
