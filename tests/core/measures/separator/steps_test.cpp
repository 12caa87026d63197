#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <vector>

#include "core/measures/separator/across.hpp"
#include "core/measures/separator/reduce.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

namespace roadspan::testing {
namespace {

/// A random piece, and its separator from a random marked root.
struct Split {
  Piece piece;
  VertexId root = 0;
  Separator separator;
  double depth = 0;  ///< Of the shortest-path tree.
};

Split random_split(unsigned seed, VertexId largest_size) {
  Dice dice(seed);
  Sketch sketch = random_plane_sketch(seed, largest_size);
  sketch.add(0, sketch.vertex_count++, 0.5, 0);  // A separator needs an edge.
  Split split;
  Piece& piece = split.piece;
  piece.graph = sketch.graph();
  piece.marked = random_marks(piece.graph, seed % 2 == 0 ? 1 : 0.3, dice);
  piece.original = ends_around(piece.graph, {}, all_vertices(piece.graph));
  const std::vector<VertexId> marked = flagged(piece.marked);
  split.root = marked[dice.below(marked.size())];
  Search tree(piece.graph);
  tree.start({split.root});
  tree.extend();
  split.separator = shortest_path_separator(tree, piece.marked);
  split.depth = tree.distances()[tree.farthest(all_vertices(piece.graph))];
  return split;
}

}  // namespace

TEST_CASE("a separator is two shortest paths that leave at most two thirds of the marks on a side") {
  for (unsigned seed = 0; seed < 2000; ++seed) {
    CAPTURE(seed);
    const Split split = random_split(seed, 50);
    const Separator& separator = split.separator;
    const std::vector<double> distance = floyd_warshall(split.piece.graph)[split.root];
    std::set<VertexId> on_paths;
    for (const TreePath& path : {separator.p, separator.q}) {
      std::vector<VertexId> vertices;
      for (const PathVertex& step : path) {
        vertices.push_back(step.vertex);
        REQUIRE(separator.side[step.vertex] == Side::separator);
      }
      REQUIRE(vertices.front() == split.root);
      REQUIRE(same_length(path_cost(split.piece.graph, vertices), distance[vertices.back()]));
      on_paths.insert(vertices.begin(), vertices.end());
    }
    REQUIRE(on_paths.size() == separator.p.size() + separator.q.size() - separator.shared);
    REQUIRE(std::ssize(on_paths) ==
            std::count(separator.side.begin(), separator.side.end(), Side::separator));

    const std::vector<VertexId> marked = flagged(split.piece.marked);
    std::map<Side, std::size_t> load;
    for (const VertexId vertex : marked) {
      ++load[separator.side[vertex]];
    }
    REQUIRE(
        (marked.size() < 6 || 3 * std::max(load[Side::inside], load[Side::outside]) <= 2 * marked.size()));
  }
}

TEST_CASE("few portals bring every vertex of the separator within reach") {
  for (unsigned seed = 0; seed < 450; ++seed) {
    const Split split = random_split(seed, 80);
    const Matrix distance = floyd_warshall(split.piece.graph);
    for (const double share : {0.0, 0.07, 0.3}) {
      CAPTURE(seed, share);
      const Portals portals = place_portals(split.separator, share * split.depth);
      REQUIRE(portals.reach <= share * split.depth);
      REQUIRE((share == 0 || portals.vertices.size() <= 2 * (1 + 1 / share)));
      for (const TreePath& path : {split.separator.p, split.separator.q}) {
        for (const PathVertex& step : path) {
          const VertexId portal = portals.vertices[portals.nearest.at(step.vertex)];
          REQUIRE(distance[step.vertex][portal] <= portals.reach + 1e-12 * split.depth);
        }
      }
    }
  }
}

TEST_CASE("no junction on the separator is farther than the reach from the dense portal before it") {
  for (unsigned seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    const Split split = random_split(seed, 200);
    const DensePortals dense = place_dense_portals(split.piece.graph, split.separator, 0.1 * split.depth);
    const std::set<ArcId> contracted(dense.contracted.begin(), dense.contracted.end());
    REQUIRE(dense.on_both.back() == split.separator.p[split.separator.shared - 1].vertex);
    for (const TreePath& path : {split.separator.p, split.separator.q}) {
      double portal_distance = 0;
      for (const PathVertex& step : path) {
        portal_distance = contracted.contains(step.parent_arc) ? portal_distance : step.distance;
        REQUIRE(
            (split.piece.graph.degree(step.vertex) <= 2 || step.distance - portal_distance <= dense.reach));
      }
    }
  }
}

TEST_CASE("a pair loses its marks only under a bound, and a candidate allows for the stretch") {
  for (unsigned seed = 0; seed < 1800; ++seed) {
    Split split = random_split(seed, 80);
    Piece& piece = split.piece;
    piece.stretch = seed % 4 < 2 ? 0 : 0.05 * split.depth;
    const std::vector<Side>& side = split.separator.side;
    const std::vector<VertexId> marked = flagged(piece.marked);
    const Matrix distance = floyd_warshall(piece.graph);
    for (const SolveOptions& options : {SolveOptions{.prune = false}, {.epsilon = 0}, {.epsilon = 0.2}}) {
      CAPTURE(seed, options.prune, options.epsilon);
      Search tree(piece.graph);
      tree.start({split.root});
      tree.extend();
      Finding finding;
      const CrossingPlan crossing = plan_crossing(split.separator, options.epsilon * split.depth);
      const Flags kept = measure_across(piece, split.separator, crossing, tree, options, finding);
      double dropped = 0;
      double from_candidate = 0;
      for (const VertexId u : marked) {
        for (const VertexId v : marked) {
          dropped = std::max(dropped, kept[u] && kept[v] && side[u] == side[v] ? 0 : distance[u][v]);
          from_candidate = std::max(from_candidate, u == finding.source.vertex ? distance[u][v] : 0);
        }
      }
      REQUIRE(at_most(dropped, finding.upper));
      REQUIRE((finding.source.vertex == no_vertex || at_most(finding.lower + piece.stretch, from_candidate)));
    }
  }
}

TEST_CASE("the bound across a separator covers every parted pair, within the planned error") {
  for (unsigned seed = 0; seed < 900; ++seed) {
    const Split split = random_split(seed, 80);
    const std::vector<Side>& side = split.separator.side;
    const Matrix distance = floyd_warshall(split.piece.graph);
    double truth = 0;
    for (const VertexId u : flagged(split.piece.marked)) {
      for (const VertexId v : flagged(split.piece.marked)) {
        truth = std::max(truth, side[u] != side[v] || side[u] == Side::separator ? distance[u][v] : 0);
      }
    }
    for (const double error : {0.0, 0.1 * split.depth, 0.5 * split.depth}) {
      CAPTURE(seed, error);
      Search tree(split.piece.graph);
      tree.start({split.root});
      tree.extend();
      Finding finding;
      measure_across(split.piece, split.separator, plan_crossing(split.separator, error), tree,
                     {.prune = false}, finding);
      REQUIRE(at_most(truth, finding.upper));
      REQUIRE(at_most(finding.upper, truth + error));
      REQUIRE(at_most(finding.upper, finding.lower + error));
      REQUIRE(at_most(finding.lower, truth));
    }
  }
}

TEST_CASE("a reduced piece keeps the distances between its marks, to within four times the reach") {
  for (unsigned seed = 0; seed < 900; ++seed) {
    const Split split = random_split(seed, 80);
    const Piece& piece = split.piece;
    const Matrix before = floyd_warshall(piece.graph);
    Flags marked = piece.marked;
    for (VertexId vertex = 0; vertex < marked.size(); ++vertex) {
      marked[vertex] = marked[vertex] && split.separator.side[vertex] != Side::separator;
    }
    for (const double share : {0.0, 0.05, 0.2}) {
      CAPTURE(seed, share);
      const DensePortals dense = place_dense_portals(piece.graph, split.separator, share * split.depth);
      REQUIRE(dense.reach <= share * split.depth);
      REQUIRE((share == 0 || std::max(dense.on_p.size(), dense.on_q.size()) <= 1 / share));
      const ContractedPiece contracted =
          contract_separator(piece, split.separator, dense, marked, Flags(marked.size(), 0));
      Work work;
      const Flags needed_arcs = portal_to_portal_arcs(contracted, {}, work);
      std::size_t marks_kept = 0;
      for (const Side side : {Side::inside, Side::outside}) {
        const Piece child = reduced_piece(contracted, needed_arcs, side);
        const Matrix after = floyd_warshall(child.graph);
        const std::vector<VertexId> marks = flagged(child.marked);
        marks_kept += marks.size();
        bool within = child.stretch <= 4 * dense.reach;
        for (const VertexId u : marks) {
          for (const VertexId v : marks) {
            const double truth = before[child.original[u].vertex][child.original[v].vertex];
            within = within && at_most(truth, after[u][v]) && at_most(after[u][v], truth + child.stretch);
          }
        }
        REQUIRE(within);
      }
      REQUIRE(marks_kept == flagged(marked).size());
    }
  }
}

}  // namespace roadspan::testing
