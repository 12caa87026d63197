#include "core/graph/skeleton_search.hpp"

#include <algorithm>

#include "core/base/large_vector.hpp"
#include "core/graph/branch.hpp"

namespace roadspan {
namespace {

/// For `Branch::measure`, after a search.
auto starting_at(const Skeleton& skeleton, const VertexSet& sources, std::span<const double> at_junctions) {
  return [&skeleton, &sources, at_junctions](VertexId vertex) {
    if (skeleton.is_junction(vertex)) {
      return at_junctions[skeleton.junction_of(vertex)];
    }
    return sources.contains(vertex) ? 0 : closed;
  };
}

/// Before a search. A source that is a junction counts only where it stands alone, since the search goes on
/// from there.
void measure_from_sources(Branch& branch, const Skeleton& skeleton, const VertexSet& sources,
                          Direction direction) {
  branch.measure(direction, [&](VertexId vertex) {
    return sources.contains(vertex) && (branch.nodes().size() == 1 || !skeleton.is_junction(vertex)) ? 0
                                                                                                     : closed;
  });
}

}  // namespace

Goal::Goal(const Skeleton& skeleton, std::span<const VertexId> vertices)
    : is_everything(vertices.size() > skeleton.graph().vertex_count()) {
  if (is_everything) {
    return;
  }
  for_each_branch(skeleton, vertices, [&](const Branch& branch) {
    for (const Branch::Node& node : branch.nodes()) {
      if (skeleton.is_junction(node.vertex)) {
        junctions.push_back(skeleton.junction_of(node.vertex));
      }
    }
  });
}

std::vector<double> distances_of(const Skeleton& skeleton, std::span<const double> at_junctions,
                                 std::span<const VertexId> sources, Direction direction,
                                 std::span<const VertexId> vertices) {
  std::vector<double> distances = large_vector<double>(vertices.size());
  const VertexSet source_set(sources);
  measure_branches(skeleton, vertices, direction, starting_at(skeleton, source_set, at_junctions),
                   [&](std::size_t index, const Branch::Node& node) { distances[index] = node.distance; });
  return distances;
}

void SkeletonSearch::run(std::span<const VertexId> sources, const Goal& goal, Direction direction) {
  direction_ = direction;
  sources_.assign(sources.begin(), sources.end());
  seeds_.clear();
  source_of_seed_.clear();
  const VertexSet source_set(sources);
  for_each_branch(*skeleton_, sources, [&](Branch& branch) {
    measure_from_sources(branch, *skeleton_, source_set, direction);
    for (const Branch::Node& node : branch.nodes()) {
      if (skeleton_->is_junction(node.vertex) && node.distance != closed) {
        seeds_.push_back({skeleton_->junction_of(node.vertex), node.distance});
        source_of_seed_.push_back(node.origin);
      }
    }
  });
  search_.run(seeds_, goal.junctions, direction);
  if (goal.is_everything) {
    search_.extend();
  }
}

std::vector<double> SkeletonSearch::distances(std::span<const VertexId> vertices) const {
  return distances_of(*skeleton_, search_.distances(), sources_, direction_, vertices);
}

std::vector<VertexId> SkeletonSearch::nearest_sources(std::span<const VertexId> vertices) const {
  std::vector<VertexId> source_of_junction(search_.graph().vertex_count(), no_vertex);
  for (std::size_t index = seeds_.size(); index-- > 0;) {
    if (seeds_[index].distance == search_.distance(seeds_[index].vertex)) {
      source_of_junction[seeds_[index].vertex] = source_of_seed_[index];
    }
  }
  for (const VertexId junction : search_.settled()) {
    if (const ArcId arc = search_.parent_arc(junction); arc != no_arc) {
      source_of_junction[junction] = source_of_junction[search_.graph().arcs[arc].head];
    }
  }
  std::vector<VertexId> nearest(vertices.size());
  const VertexSet source_set(sources_);
  measure_branches(*skeleton_, vertices, direction_, starting_at(*skeleton_, source_set, search_.distances()),
                   [&](std::size_t index, const Branch::Node& node) {
                     nearest[index] = skeleton_->is_junction(node.origin)
                                          ? source_of_junction[skeleton_->junction_of(node.origin)]
                                          : node.origin;
                   });
  return nearest;
}

std::vector<VertexId> SkeletonSearch::path_to(VertexId vertex) const {
  const Graph& graph = skeleton_->full_graph();
  const VertexSet source_set(sources_);
  // It is traced from its far end: along a branch, from junction to junction, and along the source's branch.
  std::vector<VertexId> path{vertex};
  Branch branch(*skeleton_);
  branch.gather(vertex);
  branch.measure(direction_, starting_at(*skeleton_, source_set, search_.distances()));
  branch.trace_back(0, path);
  if (skeleton_->is_junction(path.back())) {
    VertexId junction = skeleton_->junction_of(path.back());
    while (search_.parent_arc(junction) != no_arc) {
      junction = search_.graph().arcs[search_.parent_arc(junction)].head;
      const VertexId parent = skeleton_->vertex_of(junction);
      for (const ArcId arc : skeleton_->lightest_chain(path.back(), parent, opposite(direction_))) {
        path.push_back(graph.arcs[arc].head);
      }
    }
    const auto seed = std::find_if(seeds_.begin(), seeds_.end(), [&](const Seed& candidate) {
      return candidate.vertex == junction && candidate.distance == search_.distance(junction);
    });
    branch.gather(source_of_seed_[seed - seeds_.begin()]);
    measure_from_sources(branch, *skeleton_, source_set, direction_);
    const auto exit =
        std::find_if(branch.nodes().begin(), branch.nodes().end(), [&](const Branch::Node& node) {
          return node.vertex == path.back() && node.distance == seed->distance;
        });
    branch.trace_back(exit - branch.nodes().begin(), path);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

Work SearchPair::take_work() {
  Work work;
  for (std::optional<SkeletonSearch>& search : searches_) {
    work += search ? search->junctions().take_work() : Work{};
  }
  return work;
}

}  // namespace roadspan
