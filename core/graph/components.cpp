#include "core/graph/components.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/large_vector.hpp"
#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

constexpr ComponentId unassigned = no_vertex;

using ClumpArc = std::pair<VertexId, VertexId>;

/// Within each chunk of vertices, those that two-way edges join become one clump. Clumps are numbered in the
/// order of their first vertices. Returns the open arcs that may lead from one clump to another.
std::vector<std::vector<ClumpArc>> form_clumps(const Graph& graph, Components& clumps) {
  const Chunks chunks{graph.vertex_count()};
  std::vector<std::vector<ClumpArc>> steps(chunks.number());
  std::vector<ComponentId> before(chunks.number() + 1);
  chunks.for_each({}, [&](std::size_t chunk, VertexId begin, VertexId end) {
    DisjointSets sets(end - begin);
    // Listing the joins first keeps a branch that cannot be predicted out of the longer loop.
    std::vector<ClumpArc> joins(graph.first_arc[end] - graph.first_arc[begin]);
    std::size_t join_count = 0;
    for (const Arc& arc : std::span(graph.arcs).subspan(graph.first_arc[begin], joins.size())) {
      const Arc& twin = graph.arcs[arc.twin];
      if (arc.weight == closed) {
        continue;
      }
      if (arc.head < begin || arc.head >= end || twin.weight == closed) {
        steps[chunk].emplace_back(twin.head, arc.head);
      } else {
        joins[join_count] = {twin.head - begin, arc.head - begin};
        join_count += arc.head < twin.head ? 1 : 0;
      }
    }
    for (const auto& [a, b] : std::span(joins).first(join_count)) {
      sets.join(a, b);
    }
    ComponentId count = 0;
    for (VertexId vertex = begin; vertex < end; ++vertex) {
      const VertexId first = begin + sets.find(vertex - begin);
      clumps.of_vertex[vertex] = first == vertex ? count++ : clumps.of_vertex[first];
    }
    before[chunk + 1] = count;
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  clumps.count = before.back();
  chunks.for_each({}, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      clumps.of_vertex[vertex] += before[chunk];
    }
  });
  return steps;
}

struct Digraph {
  std::vector<ArcId> first_arc;
  std::vector<VertexId> heads;

  VertexId vertex_count() const { return static_cast<VertexId>(first_arc.size() - 1); }
};

Digraph graph_of_clumps(const Components& clumps, const std::vector<std::vector<ClumpArc>>& steps) {
  Digraph graph{std::vector<ArcId>(std::size_t{clumps.count} + 1)};
  // Tails in different chunks are in different clumps, so threads never share a counter.
  const auto for_each_step = [&](const auto& visit) {
    Chunks{steps.size(), 1}.for_each({}, [&](std::size_t chunk, std::size_t, std::size_t) {
      for (const auto& [tail, head] : steps[chunk]) {
        visit(clumps.of_vertex[tail], clumps.of_vertex[head]);
      }
    });
  };
  for_each_step([&](VertexId tail, VertexId) { ++graph.first_arc[tail]; });
  std::partial_sum(graph.first_arc.begin(), graph.first_arc.end(), graph.first_arc.begin());
  graph.heads.resize(graph.first_arc.back());
  for_each_step([&](VertexId tail, VertexId head) { graph.heads[--graph.first_arc[tail]] = head; });
  return graph;
}

Components tarjan_components(const Digraph& graph) {
  struct Visit {
    VertexId vertex;
    ArcId next_arc;
    VertexId number;
  };
  Components components{std::vector<ComponentId>(graph.vertex_count(), unassigned), 0};
  std::vector<VertexId> low(graph.vertex_count(), no_vertex);
  std::vector<VertexId> waiting;
  std::vector<Visit> visits;
  VertexId visited = 0;
  const auto enter = [&](VertexId vertex) {
    low[vertex] = visited;
    waiting.push_back(vertex);
    visits.push_back({vertex, graph.first_arc[vertex], visited++});
  };

  for (VertexId root = 0; root < graph.vertex_count(); ++root) {
    if (low[root] == no_vertex) {
      enter(root);
    }
    while (!visits.empty()) {
      Visit& visit = visits.back();
      if (visit.next_arc < graph.first_arc[visit.vertex + 1]) {
        const VertexId head = graph.heads[visit.next_arc];
        if (low[head] == no_vertex) {
          enter(head);  // This arc is looked at again when its head is done.
          continue;
        }
        if (components.of_vertex[head] == unassigned) {
          low[visit.vertex] = std::min(low[visit.vertex], low[head]);
        }
        ++visit.next_arc;
        continue;
      }
      if (low[visit.vertex] == visit.number) {
        while (components.of_vertex[visit.vertex] == unassigned) {
          components.of_vertex[waiting.back()] = components.count;
          waiting.pop_back();
        }
        ++components.count;
      }
      visits.pop_back();
    }
  }
  return components;
}

}  // namespace

Components strong_components(const Graph& graph) {
  Components clumps{large_vector<ComponentId>(graph.vertex_count(), graph.vertex_count() / 4), 0};
  const std::vector<std::vector<ClumpArc>> steps = form_clumps(graph, clumps);
  Components parts = tarjan_components(graph_of_clumps(clumps, steps));
  std::vector<ComponentId> in_order(parts.count, unassigned);
  ComponentId count = 0;
  for (ComponentId& part : parts.of_vertex) {
    in_order[part] = in_order[part] == unassigned ? count++ : in_order[part];
    part = in_order[part];
  }
  for_indices(graph.vertex_count(), [&](std::size_t vertex) {
    clumps.of_vertex[vertex] = parts.of_vertex[clumps.of_vertex[vertex]];
  });
  return {std::move(clumps.of_vertex), count};
}

}  // namespace roadspan
