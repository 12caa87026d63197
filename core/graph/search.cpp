#include "core/graph/search.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace roadspan {

Work& Work::operator+=(const Work& other) {
  searches += other.searches;
  settled += other.settled;
  pieces += other.pieces;
  depth = std::max(depth, other.depth);
  return *this;
}

Search::Search(const Graph& graph)
    : graph_(&graph),
      distance_(graph.vertex_count(), closed),
      parent_arc_(graph.vertex_count(), no_arc),
      wanted_(graph.vertex_count(), 0) {
  settled_.reserve(graph.vertex_count());
}

/// Returns `no_vertex` if the nearest entry had been overtaken by a shorter route.
inline VertexId Search::settle_next() {
  const Arc* const arcs = graph_->arcs.data();
  const auto prefetch = [&](VertexId vertex, ArcId own_arc) {
    __builtin_prefetch(&graph_->first_arc[vertex]);
    __builtin_prefetch(arcs + own_arc);
  };
  const VertexHeap::Entry entry = heap_.top();
  heap_.pop();
  // A vertex is fetched when it is reached, and again just before its turn, since a wide wavefront evicts it.
  if (!heap_.empty()) {
    prefetch(heap_.top().vertex, heap_.top().parent_arc);
    __builtin_prefetch(&distance_[heap_.top().vertex]);
  }
  const VertexId vertex = entry.vertex;
  const double distance = entry.distance();
  if (distance > distance_[vertex]) {
    return no_vertex;
  }
  parent_arc_[vertex] = entry.parent_arc;
  settled_.push_back(vertex);
  ++work_.settled;
  const Arc* const end = arcs + graph_->first_arc[vertex + 1];
  for (const Arc* arc = arcs + graph_->first_arc[vertex]; arc != end; ++arc) {
    const double through = distance + (against_arcs_ ? arcs[arc->twin].weight : arc->weight);
    if (through < distance_[arc->head]) {
      distance_[arc->head] = through;
      prefetch(arc->head, arc->twin);
      heap_.push(through, arc->head, arc->twin);
    }
  }
  return vertex;
}

void Search::run(VertexId source, std::span<const VertexId> targets, Direction direction) {
  run(std::array{Seed{source, 0}}, targets, direction);
}

void Search::run(std::span<const Seed> seeds, std::span<const VertexId> targets, Direction direction) {
  if (settled_.size() > distance_.size() / 8) {
    std::fill(distance_.begin(), distance_.end(), closed);
  } else {
    for (const VertexId vertex : settled_) {
      distance_[vertex] = closed;
    }
    for (const VertexHeap::Entry& entry : heap_.entries()) {
      distance_[entry.vertex] = closed;
    }
  }
  settled_.clear();
  heap_.clear();
  for (const auto [vertex, distance] : seeds) {
    if (distance < distance_[vertex]) {
      distance_[vertex] = distance;
      heap_.push(distance, vertex, no_arc);
    }
  }
  against_arcs_ = direction == Direction::backward && !graph_->two_way;
  ++work_.searches;

  std::size_t missing = 0;
  for (const VertexId target : targets) {
    missing += std::exchange(wanted_[target], 1) == 0 ? 1 : 0;
  }
  while (missing > 0 && !heap_.empty()) {
    const VertexId vertex = settle_next();
    missing -= vertex == no_vertex ? 0 : wanted_[vertex];
  }
  for (const VertexId target : targets) {
    wanted_[target] = 0;
  }
}

void Search::extend(double radius) {
  while (!heap_.empty() && heap_.top().distance() <= radius) {
    settle_next();
  }
}

VertexId Search::farthest(std::span<const VertexId> vertices) const {
  return *std::max_element(vertices.begin(), vertices.end(),
                           [&](VertexId a, VertexId b) { return distance_[a] < distance_[b]; });
}

std::vector<VertexId> Search::path_to(VertexId vertex) const {
  std::vector<VertexId> path{vertex};
  while (parent_arc_[path.back()] != no_arc) {
    path.push_back(graph_->arcs[parent_arc_[path.back()]].head);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

Work Search::take_work() {
  return std::exchange(work_, {});
}

}  // namespace roadspan
