#include <algorithm>
#include <set>
#include <vector>

#include "core/graph/components.hpp"
#include "core/graph/embedding.hpp"
#include "core/graph/minor.hpp"
#include "core/graph/search.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

namespace roadspan::testing {
namespace {

bool twins_agree(const Graph& graph) {
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      const Arc& twin = graph.arcs[graph.arcs[arc].twin];
      if (twin.twin != arc || twin.head != vertex ||
          (graph.two_way && twin.weight != graph.arcs[arc].weight)) {
        return false;
      }
    }
  }
  return true;
}

Sketch complete_graph(VertexId size, Dice& dice) {
  Sketch sketch{size};
  for (VertexId a = 0; a < size; ++a) {
    for (VertexId b = 0; b < a; ++b) {
      const double bearing = dice.share();
      sketch.add(a, b, bearing, dice.share());
    }
  }
  return sketch;
}

}  // namespace

TEST_CASE("each arc stands for its half-edge, and is its twin's twin") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const Sketch sketch = random_one_way_sketch(seed, 30);
    const BuiltGraph built = make_graph(sketch.vertex_count, sketch.edges);
    REQUIRE(built.graph.arcs.size() == 2 * sketch.edges.size());
    REQUIRE(twins_agree(built.graph));
    for (ArcId arc = 0; arc < built.graph.arcs.size(); ++arc) {
      const Edge& edge = sketch.edges[built.half_edge_of_arc[arc] / 2];
      const bool forward = built.half_edge_of_arc[arc] % 2 == 0;
      REQUIRE(built.graph.arcs[arc].head == (forward ? edge.to : edge.from));
      REQUIRE(built.graph.arcs[arc].weight == (forward ? edge.forward : edge.backward));
    }
  }
}

TEST_CASE("a reused search finds the distances of Floyd-Warshall, in both directions") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = (seed % 2 ? random_one_way_sketch(seed, 60) : random_plane_sketch(seed, 60)).graph();
    const Matrix truth = floyd_warshall(graph);
    Search search(graph);
    for (VertexId source = 0; source < graph.vertex_count(); ++source) {
      const bool forward = dice.chance(0.5);
      const std::vector<VertexId> targets = flagged(random_marks(graph, dice.chance(0.5) ? 0 : 0.3, dice));
      search.start({source}, forward ? Direction::forward : Direction::backward);
      for (const VertexId target : targets) {
        const double distance = forward ? truth[source][target] : truth[target][source];
        REQUIRE(same_length(search.settle(target), distance));
        if (distance != closed) {
          std::vector<VertexId> path = search.path_to(target);
          REQUIRE(path.front() == source);
          if (!forward) {
            std::reverse(path.begin(), path.end());
          }
          REQUIRE(same_length(path_cost(graph, path), distance));
        }
      }
    }
  }
}

TEST_CASE("two vertices share a strong component exactly if each reaches the other") {
  for (unsigned seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Sketch sketch = random_one_way_sketch(seed, 30);
    if (seed % 2 == 0) {
      for (Edge& edge : sketch.edges) {
        edge.forward = edge.backward;
      }
    }
    const Graph graph = sketch.graph();
    const Matrix truth = floyd_warshall(graph);
    const Components components = strong_components(graph);
    for (VertexId a = 0; a < graph.vertex_count(); ++a) {
      REQUIRE(components.of_vertex[a] < components.count);
      for (VertexId b = 0; b < a; ++b) {
        REQUIRE((components.of_vertex[a] == components.of_vertex[b]) == (truth[a][b] + truth[b][a] < closed));
      }
    }
    REQUIRE(std::set(components.of_vertex.begin(), components.of_vertex.end()).size() == components.count);
  }
}

TEST_CASE("is_plane accepts every drawing without a crossing, isolated vertices included") {
  for (unsigned seed = 0; seed < 450; ++seed) {
    CAPTURE(seed);
    Sketch sketch = random_plane_sketch(seed, 200);
    sketch.vertex_count += seed % 2;
    REQUIRE(is_plane(sketch.graph()));
  }
}

TEST_CASE("is_plane rejects every rotation of K5, and a grid with one twisted junction") {
  Dice dice(0);
  for (int trial = 0; trial < 200; ++trial) {
    Sketch sketch = complete_graph(5, dice);
    sketch.vertex_count += trial % 3;
    REQUIRE_FALSE(is_plane(sketch.graph()));
  }
  Sketch grid = lattice({.rows = 3, .columns = 3}, dice);
  const auto from_centre = std::find_if(grid.edges.begin(), grid.edges.end(),
                                        [](const Edge& edge) { return edge.from == 4 && edge.to == 5; });
  grid.bearings[2 * (from_centre - grid.edges.begin())] = 3;
  CHECK_FALSE(is_plane(grid.graph()));
}

TEST_CASE("tidying keeps the distances between pinned vertices, and leaves no thin vertex") {
  for (unsigned seed = 0; seed < 450; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_plane_sketch(seed, 50).graph();
    const Flags pinned = random_marks(graph, 0.15, dice);
    MinorEditor editor(graph);
    editor.tidy(pinned);
    const Minor minor = editor.finish(pinned);
    REQUIRE(twins_agree(minor.graph));
    REQUIRE(is_plane(minor.graph));
    const Matrix truth = floyd_warshall(graph);
    const Matrix found = floyd_warshall(minor.graph);
    std::vector<VertexId> survivors;
    for (VertexId vertex = 0; vertex < found.size(); ++vertex) {
      if (!pinned[minor.source[vertex]]) {
        REQUIRE(minor.graph.degree(vertex) > 2);
        continue;
      }
      survivors.push_back(vertex);
      for (const VertexId other : survivors) {
        REQUIRE(same_length(found[vertex][other], truth[minor.source[vertex]][minor.source[other]]));
      }
    }
    REQUIRE(survivors.size() == flagged(pinned).size());
  }
}

TEST_CASE("contracting an edge keeps the graph plane, and adds at most twice its weight to a distance") {
  for (unsigned seed = 0; seed < 450; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_plane_sketch(seed, 40).graph();
    const ArcId arc = graph.arcs.empty() ? no_arc : dice.below(graph.arcs.size());
    if (arc == no_arc || graph.tail(arc) == graph.arcs[arc].head) {
      continue;
    }
    MinorEditor editor(graph);
    editor.contract(arc);
    const Minor minor = editor.finish(Flags(graph.vertex_count(), 0));
    REQUIRE(minor.graph.arcs.size() == graph.arcs.size() - 2);
    REQUIRE(twins_agree(minor.graph));
    REQUIRE(is_plane(minor.graph));
    const Matrix truth = floyd_warshall(graph);
    const Matrix found = floyd_warshall(minor.graph);
    for (VertexId a = 0; a < found.size(); ++a) {
      for (VertexId b = 0; b < a; ++b) {
        const double before = truth[minor.source[a]][minor.source[b]];
        REQUIRE((at_most(before, found[a][b]) && at_most(found[a][b], before + 2 * graph.arcs[arc].weight)));
      }
    }
  }
}

}  // namespace roadspan::testing
