// Boost's planarity test, after Boyer and Myrvold. It has a file of its own since it is slow to compile.
// Its default lists are freed by recursion, which overflows the stack at a vertex of very high degree.
#define BOOST_GRAPH_PREFER_STD_LIB

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boyer_myrvold_planar_test.hpp>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/graph/embedding.hpp"

namespace roadspan {
namespace {

using SimpleGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                                          boost::property<boost::edge_index_t, std::uint32_t>>;

/// With no loops, and only the lightest of parallel edges, which changes no distance.
std::vector<Edge> simple_edges(const Graph& graph) {
  std::vector<Edge> edges;
  for (VertexId tail = 0; tail < graph.vertex_count(); ++tail) {
    for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
      if (const Arc& along = graph.arcs[arc]; tail < along.head) {
        edges.push_back({tail, along.head, along.weight, along.weight});
      }
    }
  }
  std::sort(edges.begin(), edges.end(), [](const Edge& a, const Edge& b) {
    return std::tie(a.from, a.to, a.forward) < std::tie(b.from, b.to, b.forward);
  });
  const auto are_parallel = [](const Edge& a, const Edge& b) { return a.from == b.from && a.to == b.to; };
  edges.erase(std::unique(edges.begin(), edges.end(), are_parallel), edges.end());
  return edges;
}

}  // namespace

std::optional<Graph> plane_embedding(const Graph& graph) {
  const std::vector<Edge> edges = simple_edges(graph);
  SimpleGraph simple(graph.vertex_count());
  for (std::uint32_t index = 0; index < edges.size(); ++index) {
    boost::add_edge(edges[index].from, edges[index].to, index, simple);
  }
  std::vector<std::vector<SimpleGraph::edge_descriptor>> embedding(graph.vertex_count());
  namespace options = boost::boyer_myrvold_params;
  if (!boost::boyer_myrvold_planarity_test(options::graph = simple, options::embedding = embedding.data())) {
    return std::nullopt;
  }
  const auto as_embedded = [&](VertexId vertex, std::span<HalfEdge> around) {
    std::transform(embedding[vertex].begin(), embedding[vertex].end(), around.begin(), [&](const auto& edge) {
      const std::uint32_t index = boost::get(boost::edge_index, simple, edge);
      return 2 * index + (edges[index].from == vertex ? 0 : 1);
    });
  };
  return make_graph(graph.vertex_count(), edges, as_embedded).graph;
}

}  // namespace roadspan
