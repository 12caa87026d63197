// Inputs that are large, or that would make a simple noder quadratic.
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <numbers>
#include <random>

#include "core/network/gaps.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/lines.hpp"
#include "tests/support/random_points.hpp"

namespace roadspan::testing {
namespace {

const Point origin{400'000, 5'000'000};

/// A square of streets with a fifth left out, a third one-way, and a few on bridges or drawn twice.
Lines town(int side) {
  std::mt19937 random(1);
  std::vector<Polyline> streets;
  for (int x = 0; x < side; ++x) {
    for (int y = 0; y < side; ++y) {
      const Point corner = origin + Point{10.0 * x, 10.0 * y};
      for (const Point step : {Point{10, 0}, Point{0, 10}}) {
        streets.insert(streets.end(), random() % 5 == 0 ? 0 : 1 + random() % 50 / 49,
                       {corner, corner + step});
      }
    }
  }
  Lines lines = make_lines(streets);
  for (Road& road : lines.roads) {
    road.oneway = random() % 3 == 0 ? static_cast<Oneway>(1 + random() % 2) : Oneway::both;
    road.from_level = road.to_level = random() % 100 == 0 ? 1 : 0;
  }
  return lines;
}

Flags reached_from(const Graph& graph, VertexId start, bool backward) {
  Flags reached(graph.vertex_count(), 0);
  reached[start] = 1;
  for (std::vector<VertexId> open{start}; !open.empty();) {
    const VertexId vertex = open.back();
    open.pop_back();
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      if (graph.arcs[backward ? graph.arcs[arc].twin : arc].weight != closed &&
          !reached[graph.arcs[arc].head]) {
        reached[graph.arcs[arc].head] = 1;
        open.push_back(graph.arcs[arc].head);
      }
    }
  }
  return reached;
}

}  // namespace

TEST_CASE("A town of many chunks is built right, and alike on any number of threads") {
  const Lines lines = town(270);
  const BuildOptions options{.crossings = GENERATE(Crossings::levels, Crossings::vertices)};
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 4);
  const Network alone = tbb::task_arena(1).execute([&] { return make_network(lines, options); });
  const Network together = tbb::task_arena(4).execute([&] { return make_network(lines, options); });
  CHECK((alone.points == together.points));
  CHECK((alone.lane_of_arc == together.lane_of_arc));
  CHECK((alone.component == together.component));
  CHECK((alone.component_length == together.component_length));
  CHECK(is_plane(together));

  std::vector<std::pair<Point, Point>> streets;
  for (const Line& line : lines.lines) {
    streets.emplace_back(lines.points[line.first], lines.points[line.first + 1]);
  }
  streets.erase(std::unique(streets.begin(), streets.end()), streets.end());
  CHECK(together.total_length == 10.0 * static_cast<double>(streets.size()));

  const auto start = static_cast<VertexId>(std::find(alone.component.begin(), alone.component.end(), 0) -
                                           alone.component.begin());
  const Flags there = reached_from(alone.graph, start, false);
  const Flags back = reached_from(alone.graph, start, true);
  std::size_t wrong = 0;
  for (VertexId vertex = 0; vertex < alone.points.size(); ++vertex) {
    wrong += (there[vertex] && back[vertex]) != (alone.component[vertex] == 0) ? 1 : 0;
  }
  CHECK(wrong == 0);
}

TEST_CASE("Progress rises in small steps, and a callback that throws ends the build") {
  const Lines lines = town(270);
  std::vector<double> shares;
  Warnings warnings;
  const Network network = tbb::task_arena(1).execute([&] {
    return build_network(lines, {}, warnings, StageProgress([&](double share) { shares.push_back(share); }));
  });
  CHECK(shares.back() == Approx(1));
  CHECK(std::adjacent_find(shares.begin(), shares.end(),
                           [](double a, double b) { return b < a - 1e-9 || b > a + 0.15; }) == shares.end());

  const Progress cancel = [](Stage, double share) {
    if (share > 0.5) {
      throw Cancelled();
    }
  };
  CHECK_THROWS_AS(build_network(lines, {}, warnings, {cancel, Stage::build}), Cancelled);
  CHECK_THROWS_AS(find_gaps(network, {cancel, Stage::solve}), Cancelled);
}

TEST_CASE("Slanting segments side by side are crossed and snapped like any others") {
  constexpr int count = 5000;
  std::vector<Polyline> polylines{{origin + Point{9e3, 11e3}, origin + Point{1e4 + count, 1e4 - count}}};
  for (int index = 0; index < count; ++index) {
    const Point start = origin + Point{1.0 * index, -1.0 * index};
    polylines.push_back({start, start + Point{2e4, 2e4}});
  }
  polylines.push_back({origin + Point{-100, 300}, origin + Point{100, 100.0005}});
  const Network network = make_network(make_lines(polylines), {});
  CHECK(network.component_length.size() == 1);
  CHECK(network.points.size() == 3 * count + 5);
  CHECK(find_gaps(network).size() == 2 * count);
}

TEST_CASE("Thousands of segments that end at one point make one junction") {
  constexpr int count = 20'000;
  std::mt19937 random(1);
  std::vector<Polyline> polylines;
  for (int index = 0; index < count; ++index) {
    const double angle = 2 * std::numbers::pi * index / count;
    polylines.push_back(
        {origin, origin + between(random, 1e3, 1e4) * Point{std::cos(angle), std::sin(angle)}});
  }
  polylines.push_back({origin, origin + Point{500, 0}});
  const Network network = make_network(make_lines(polylines), {});
  CHECK(network.points.size() == count + 2);
  CHECK(network.graph.degree(nearest_vertex(network, origin)) == count);
}

TEST_CASE("Thousands of staggered overlaps make one line") {
  constexpr int count = 4000;
  const Point step = GENERATE(Point{1, 0}, Point{0.6, 0.8});
  std::vector<Polyline> polylines;
  for (int index = 0; index < count; ++index) {
    polylines.push_back({origin + index * step, origin + (index + count) * step});
  }
  const Network network = make_network(make_lines(polylines), {});
  CHECK(network.points.size() == 2 * count);
  CHECK(network.total_length == Approx(2 * count - 1).epsilon(1e-9));
}

TEST_CASE("A network with more edges than ids is refused, whether they were drawn or made") {
  const Lines lines = make_lines({{{0, 1}, {3, 1}}, {{1, 0}, {1, 3}}, {{0, 4}, {0, 1.0005}}});
  CHECK(make_network(lines, {.most_edges = 6}).graph.arcs.size() == 12);
  for (const std::size_t most_edges : {2, 4, 5}) {
    std::string message;
    try {
      make_network(lines, {.most_edges = most_edges});
    } catch (const Error& error) {
      message = error.what();
    }
    CHECK(message.find("more than " + std::to_string(most_edges) + " edges") != std::string::npos);
  }
}

TEST_CASE("Under vertices, points that differ by rounding are one, unless the snap is 0") {
  const auto parts_with = [](double shift, std::optional<double> snap) {
    const Lines lines =
        make_lines({{origin - Point{9, 0}, origin, origin + Point{9, 0}},
                    {origin - Point{0, 9}, origin + Point{shift, shift}, origin + Point{0, 9}}});
    return make_network(lines, {.crossings = Crossings::vertices, .snap = snap}).component_length.size();
  };
  CHECK(parts_with(1e-8, {}) == 1);
  CHECK(parts_with(1e-8, 0) == 2);
  CHECK(parts_with(1e-4, {}) == 2);
}

}  // namespace roadspan::testing
