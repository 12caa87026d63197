// Distances along the branches of a skeleton, which need no queue.
#pragma once

#include <tbb/parallel_for.h>

#include <algorithm>
#include <span>
#include <vector>

#include "core/graph/search.hpp"
#include "core/graph/skeleton.hpp"

namespace roadspan {

/// One branch of a skeleton at a time, with the junctions that it meets as leaves.
class Branch {
 public:
  struct Node {
    VertexId vertex;
    std::uint32_t parent;   ///< An earlier node.
    ArcId arc;              ///< From the parent.
    std::uint32_t via = 0;  ///< The next node on the way back to the origin; its own index at the origin.
    VertexId origin = no_vertex;
    double distance = closed;
  };

  explicit Branch(const Skeleton& skeleton) : skeleton_(skeleton) {}

  /// The first is the vertex that it was gathered from.
  std::span<const Node> nodes() const { return nodes_; }

  /// Takes the branch that `root` lies on. A junction stands alone.
  void gather(VertexId root) {
    const Graph& graph = skeleton_.full_graph();
    nodes_.assign(1, {root, 0, no_arc});
    for (std::uint32_t index = 0; index < nodes_.size(); ++index) {
      const VertexId vertex = nodes_[index].vertex;
      if (skeleton_.is_junction(vertex)) {
        continue;
      }
      const ArcId arrival = nodes_[index].arc;
      for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
        if (graph.arcs[arc].twin != arrival) {
          nodes_.push_back({graph.arcs[arc].head, index, arc});
        }
      }
    }
  }

  /// Gives each node the least, over all nodes, of `start(their vertex)` plus the way along the branch.
  template <typename Start>
  void measure(Direction direction, const Start& start) {
    for (std::uint32_t index = 0; index < nodes_.size(); ++index) {
      nodes_[index].via = index;
      nodes_[index].origin = nodes_[index].vertex;
      nodes_[index].distance = start(nodes_[index].vertex);
    }
    for (std::uint32_t index = nodes_.size() - 1; index > 0; --index) {
      relax(index, nodes_[index].parent, weight(nodes_[index].arc, opposite(direction)));
    }
    for (std::uint32_t index = 1; index < nodes_.size(); ++index) {
      relax(nodes_[index].parent, index, weight(nodes_[index].arc, direction));
    }
  }

  /// After `measure`: appends the vertices after a node on its way back to its origin.
  void trace_back(std::uint32_t index, std::vector<VertexId>& path) const {
    while (nodes_[index].via != index) {
      index = nodes_[index].via;
      path.push_back(nodes_[index].vertex);
    }
  }

 private:
  double weight(ArcId arc, Direction direction) const {
    return arc_weight(skeleton_.full_graph(), arc, direction);
  }

  void relax(std::uint32_t from, std::uint32_t to, double weight) {
    if (const double through = nodes_[from].distance + weight; through < nodes_[to].distance) {
      nodes_[to].distance = through;
      nodes_[to].via = from;
      nodes_[to].origin = nodes_[from].origin;
    }
  }

  const Skeleton& skeleton_;
  std::vector<Node> nodes_;
};

/// Measures the branches that the sorted vertices lie on, in parallel, and calls `visit(index, node)` once
/// for each of those vertices.
template <typename Start, typename Visit>
void measure_branches(const Skeleton& skeleton, std::span<const VertexId> vertices, Direction direction,
                      const Start& start, const Visit& visit) {
  const VertexSet set(vertices);
  Flags is_done(vertices.size(), 0);
  // A branch is gathered by each block that it reaches into, so the blocks are few.
  const std::size_t blocks = std::clamp<std::size_t>(vertices.size() / 8192, 1, 32);
  const auto measure_block = [&](std::size_t block) {
    const std::size_t begin = vertices.size() * block / blocks;
    const std::size_t end = vertices.size() * (block + 1) / blocks;
    Branch branch(skeleton);
    for (std::size_t next = begin; next < end; ++next) {
      if (const VertexId vertex = vertices[next]; skeleton.is_junction(vertex)) {
        visit(next, Branch::Node{.vertex = vertex, .origin = vertex, .distance = start(vertex)});
      } else if (!is_done[next]) {
        branch.gather(vertex);
        branch.measure(direction, start);
        for (const Branch::Node& node : branch.nodes()) {
          const std::size_t index = skeleton.is_junction(node.vertex) ? end : set.index_of(node.vertex);
          if (begin <= index && index < end) {
            is_done[index] = 1;
            visit(index, node);
          }
        }
      }
    }
  };
  if (blocks == 1) {
    measure_block(0);
  } else {
    tbb::parallel_for(std::size_t{0}, blocks, measure_block);
  }
}

/// Calls `visit` once with each branch that the sorted vertices lie on, gathered.
template <typename Visit>
void for_each_branch(const Skeleton& skeleton, std::span<const VertexId> vertices, const Visit& visit) {
  const VertexSet set(vertices);
  Flags is_done(vertices.size(), 0);
  Branch branch(skeleton);
  for (std::size_t next = 0; next < vertices.size(); ++next) {
    if (is_done[next]) {
      continue;
    }
    branch.gather(vertices[next]);
    for (const Branch::Node& node : branch.nodes()) {
      if (!skeleton.is_junction(node.vertex) && set.contains(node.vertex)) {
        is_done[set.index_of(node.vertex)] = 1;
      }
    }
    visit(branch);
  }
}

}  // namespace roadspan
