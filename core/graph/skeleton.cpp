#include "core/graph/skeleton.hpp"

#include <algorithm>
#include <atomic>

#include "core/base/chunks.hpp"
#include "core/base/large_vector.hpp"

namespace roadspan {
namespace {

constexpr double most_junctions_worth_a_copy = 0.8;

}  // namespace

Skeleton::Skeleton(const Graph& graph, std::span<const ComponentId> component)
    : full_(&graph), component_(component) {
  assign_roles();
  const auto count = std::count(roles_.begin(), roles_.end(), Role::junction);
  if (static_cast<double>(count) > most_junctions_worth_a_copy * graph.vertex_count()) {
    release(roles_);
    return;
  }
  junctions_.reserve(count);
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (roles_[vertex] == Role::junction) {
      junctions_.push_back(vertex);
    }
  }
  link_junctions();
}

bool Skeleton::is_two_way_around(VertexId vertex) const {
  if (full_->two_way || component_.empty()) {
    return full_->two_way;
  }
  std::call_once(sought_uneven_, [&] {
    for (const Arc& arc : full_->arcs) {
      const Arc& twin = full_->arcs[arc.twin];
      const ComponentId own = component_[arc.head];
      if (arc.weight != twin.weight && own == component_[twin.head] &&
          (uneven_.empty() || uneven_.back() != own)) {
        uneven_.push_back(own);
      }
    }
    uneven_ = sorted_set(std::move(uneven_));
  });
  return !std::ranges::binary_search(uneven_, component_[vertex]);
}

bool Skeleton::is_useless(VertexId tail, ArcId arc) const {
  const Arc& along = full_->arcs[arc];
  return !component_.empty() && (component_[tail] != component_[along.head] ||
                                 (along.weight == closed && full_->arcs[along.twin].weight == closed));
}

void Skeleton::assign_roles() {
  const Graph& graph = *full_;
  // The edges that a vertex has left. Both ends of a useless edge are pinned, so no branch holds one.
  constexpr std::uint8_t pinned = UINT8_MAX;
  std::vector<std::uint8_t> degree(graph.vertex_count());
  for_indices(degree.size(), [&](std::size_t vertex) {
    degree[vertex] = static_cast<std::uint8_t>(std::min<ArcId>(graph.degree(vertex), pinned));
    for (ArcId arc = graph.first_arc[vertex]; !component_.empty() && arc < graph.first_arc[vertex + 1];
         ++arc) {
      degree[vertex] = is_useless(vertex, arc) ? pinned : degree[vertex];
    }
  });
  roles_.assign(degree.size(), Role::on_chain);
  for (VertexId leaf = 0; leaf < degree.size(); ++leaf) {
    for (VertexId vertex = leaf; degree[vertex] == 1;) {
      roles_[vertex] = Role::in_tree;
      degree[vertex] = 0;
      ArcId arc = graph.first_arc[vertex];
      while (!starts_chain(arc)) {
        ++arc;
      }
      vertex = graph.arcs[arc].head;
      degree[vertex] -= degree[vertex] == pinned ? 0 : 1;
    }
  }
  for_indices(degree.size(), [&](std::size_t vertex) {
    if (roles_[vertex] != Role::in_tree && degree[vertex] != 2) {
      roles_[vertex] = Role::junction;
    }
  });
}

template <typename Stops>
Skeleton::Chain Skeleton::follow(ArcId first, const Stops& stops) const {
  const Graph& graph = *full_;
  Chain chain{first, 0, 0};
  while (true) {
    const Arc& arc = graph.arcs[chain.last];
    chain.forward += arc.weight;
    chain.backward += graph.two_way ? arc.weight : graph.arcs[arc.twin].weight;
    if (stops(chain.last)) {
      return chain;
    }
    chain.last = graph.first_arc[arc.head];
    while (chain.last == arc.twin || !starts_chain(chain.last)) {
      ++chain.last;
    }
  }
}

void Skeleton::link_junctions() {
  const Graph& graph = *full_;
  // A chain is taken from its lower end. That marks its other end, which then need not walk it again.
  enum Mark : std::uint8_t { unseen, seen, taken };
  std::vector<std::atomic<Mark>> marks(graph.vertex_count());
  const auto reaches_junction = [&](ArcId arc) {
    const VertexId head = graph.arcs[arc].head;
    if (roles_[head] != Role::junction) {
      marks[head].store(seen, std::memory_order_relaxed);
    }
    return roles_[head] == Role::junction;
  };
  const auto add_chains = [&](VertexId tail, std::vector<Edge>& found) {
    for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
      if (!starts_chain(arc) || marks[graph.arcs[arc].head].load(std::memory_order_relaxed) == taken ||
          is_useless(tail, arc)) {
        continue;
      }
      const Chain chain = follow(arc, reaches_junction);
      if (const VertexId head = graph.arcs[chain.last].head; tail < head) {
        found.push_back({tail, head, chain.forward, chain.backward});
        if (chain.last != arc) {
          marks[graph.tail(chain.last)].store(taken, std::memory_order_relaxed);
        }
      }
    }
  };
  std::vector<Edge> edges = collect<Edge>(
      {junctions_.size()}, {},
      [&](std::size_t index, std::vector<Edge>& found) { add_chains(junctions_[index], found); });

  // What is left unseen are rings with no junction. Each gets one.
  const auto before_rings = std::ssize(junctions_);
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (marks[vertex].load(std::memory_order_relaxed) == unseen && roles_[vertex] == Role::on_chain) {
      roles_[vertex] = Role::junction;
      junctions_.push_back(vertex);
      std::vector<Edge> none;
      add_chains(vertex, none);
    }
  }
  std::inplace_merge(junctions_.begin(), junctions_.begin() + before_rings, junctions_.end());
  junction_set_ = VertexSet(junctions_);

  for_indices(edges.size(), [&](std::size_t index) {
    edges[index].from = junction_of(edges[index].from);
    edges[index].to = junction_of(edges[index].to);
  });
  graph_ = make_graph(static_cast<VertexId>(junctions_.size()), edges).graph;
}

std::vector<ArcId> Skeleton::lightest_chain(VertexId from, VertexId to, Direction direction) const {
  std::vector<ArcId> lightest;
  double least = closed;
  for (ArcId first = full_->first_arc[from]; first < full_->first_arc[from + 1]; ++first) {
    std::vector<ArcId> arcs;
    const auto reaches_junction = [&](ArcId arc) {
      arcs.push_back(arc);
      return is_junction(full_->arcs[arc].head);
    };
    if (starts_chain(first)) {
      const Chain chain = follow(first, reaches_junction);
      const double weight = direction == Direction::forward ? chain.forward : chain.backward;
      if (full_->arcs[chain.last].head == to && weight < least) {
        least = weight;
        lightest = std::move(arcs);
      }
    }
  }
  return lightest;
}

Minor Skeleton::minor_on(std::vector<VertexId> vertices) const {
  const Graph& graph = *full_;
  const VertexSet kept(vertices);
  const auto stops = [&](ArcId arc) {
    return is_junction(graph.arcs[arc].head) || kept.contains(graph.arcs[arc].head);
  };
  std::vector<Edge> edges;
  std::vector<ArcId> arc_of_half_edge;
  for (VertexId tail = 0; tail < vertices.size(); ++tail) {
    for (ArcId arc = graph.first_arc[vertices[tail]]; arc < graph.first_arc[vertices[tail] + 1]; ++arc) {
      if (!stops(arc) && !starts_chain(arc)) {
        continue;
      }
      const Chain chain = follow(arc, stops);
      const Arc& last = graph.arcs[chain.last];
      if (arc < last.twin && kept.contains(last.head) && std::min(chain.forward, chain.backward) != closed) {
        edges.push_back({tail, kept.index_of(last.head), chain.forward, chain.backward});
        arc_of_half_edge.insert(arc_of_half_edge.end(), {arc, last.twin});
      }
    }
  }
  const auto as_in_full_graph = [&](VertexId, std::span<HalfEdge> around) {
    std::sort(around.begin(), around.end(),
              [&](HalfEdge a, HalfEdge b) { return arc_of_half_edge[a] < arc_of_half_edge[b]; });
  };
  Graph minor = make_graph(static_cast<VertexId>(vertices.size()), edges, as_in_full_graph).graph;
  return {std::move(minor), std::move(vertices)};
}

}  // namespace roadspan
