#include "core/measures/critical/forest.hpp"

#include <set>

#include <iterator>
#include "core/base/parallel.hpp"

namespace roadspan {

void LocalSearch::clear() {
  for (const VertexId vertex : touched_) {
    known_[vertex] = closed;
  }
  touched_.clear();
  heap_.clear();
}

void LocalSearch::offer(VertexId vertex, double distance) {
  if (distance < known_[vertex]) {
    if (std::exchange(known_[vertex], distance) == closed) {
      touched_.push_back(vertex);
    }
    heap_.emplace_back(distance, vertex);
    std::push_heap(heap_.begin(), heap_.end(), std::greater());
  }
}

VertexId LocalSearch::take() {
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater());
    const auto [distance, vertex] = heap_.back();
    heap_.pop_back();
    if (distance == known_[vertex]) {
      return vertex;
    }
  }
  return no_vertex;
}

double Damage::most_delay() const {
  double most = 0;
  for (const auto& [top, delay] : delayed) {
    most = std::max(most, delay);
  }
  return most;
}

template <typename Visit>
void Forest::for_each_child(VertexId vertex, const Visit& visit) const {
  for (ArcId arc = graph_.first_arc[vertex]; arc < graph_.first_arc[vertex + 1]; ++arc) {
    const auto [head, twin, weight] = graph_.arcs[arc];
    if (search_.parent_arc(head) == twin && question_.is_member[head] != 0) {
      visit(head);
    }
  }
}

template <typename Visit>
void Forest::for_each_step(VertexId vertex, Direction way, StretchId stretch, const Visit& visit) const {
  for (ArcId arc = graph_.first_arc[vertex]; arc < graph_.first_arc[vertex + 1]; ++arc) {
    const VertexId head = graph_.arcs[arc].head;
    if (const double weight = arc_weight(graph_, arc, way);
        weight != closed && question_.is_member[head] != 0 && question_.stretches.of_arc(arc) != stretch) {
      visit(head, weight);
    }
  }
}

Forest::Forest(const CriticalQuestion& question, const Search& search, std::span<const Source> sources)
    : question_(question),
      graph_(question.graph),
      search_(search),
      rank_(graph_.vertex_count(), no_vertex),
      is_pendant_(rank_.size()) {
  for (const auto& [position, distance] : sources) {
    double& least = starts_.try_emplace(position.vertex, distance).first->second;
    least = std::min(least, distance);
  }
  order_.reserve(rank_.size());
  std::vector<VertexId> open;
  for (const auto& [root, distance] : starts_) {
    for (open.assign(search.parent_arc(root) == no_arc && question.is_member[root] != 0 ? 1 : 0, root);
         !open.empty();) {
      rank_[open.back()] = static_cast<std::uint32_t>(order_.size());
      order_.push_back(open.back());
      open.pop_back();
      for_each_child(order_.back(), [&](VertexId child) { open.push_back(child); });
    }
  }
  size_ = fold(std::vector<std::uint32_t>(rank_.size(), 1), std::plus());

  // The least and the greatest rank that a tree touches.
  using Ranks = std::pair<std::uint32_t, std::uint32_t>;
  std::vector<Ranks> touched(rank_.size());
  for_indices(rank_.size(), [&](VertexId vertex) {
    Ranks& own = touched[vertex] = {rank_[vertex], rank_[vertex]};
    for (ArcId arc = graph_.first_arc[vertex]; arc < graph_.first_arc[vertex + 1]; ++arc) {
      if (const std::uint32_t rank = rank_[graph_.arcs[arc].head];
          rank != no_vertex && arc != search.parent_arc(vertex)) {
        own = {std::min(own.first, rank), std::max(own.second, rank)};
      }
    }
  });
  for (const auto& [source, distance] : starts_) {
    touched[source].second = no_vertex;
  }
  touched = fold(std::move(touched), [](Ranks a, Ranks b) {
    return Ranks{std::min(a.first, b.first), std::max(a.second, b.second)};
  });
  for_indices(rank_.size(), [&](VertexId vertex) {
    is_pendant_[vertex] =
        touched[vertex].first == rank_[vertex] && touched[vertex].second - rank_[vertex] < size_[vertex] ? 1
                                                                                                         : 0;
  });
}

std::array<VertexId, 2> Forest::tops_of(StretchId stretch) const {
  const std::span<const ArcId> arcs = question_.stretches.arcs_of(stretch);
  const auto top_at = [&](ArcId outward) {
    const VertexId junction = graph_.tail(outward);
    return search_.parent_arc(junction) == outward && question_.is_member[junction] != 0 ? junction
                                                                                         : no_vertex;
  };
  return {top_at(arcs.front()), top_at(graph_.arcs[arcs.back()].twin)};
}

double Forest::start_at(VertexId vertex) const {
  const auto found = starts_.find(vertex);
  return found == starts_.end() ? closed : found->second;
}

/// It searches back, with each step costing what it adds to the distance, as far as a vertex whose own way is
/// open.
double Forest::delay_of(VertexId vertex, StretchId stretch, LocalSearch& scratch) const {
  const Distances& distances = search_.distances();
  const std::array<VertexId, 2> tops = tops_of(stretch);
  double least = closed;
  scratch.clear();
  scratch.offer(vertex, 0);
  for (VertexId next = scratch.take(); next != no_vertex && scratch[next] < least; next = scratch.take()) {
    if (!is_below(next, tops)) {
      return scratch[next];
    }
    least = std::min(least, scratch[next] + (start_at(next) - distances[next]));
    for_each_step(next, opposite(direction()), stretch, [&](VertexId before, double weight) {
      scratch.offer(before, scratch[next] + std::max(0.0, distances[before] + weight - distances[next]));
    });
  }
  return least;
}

Damage Forest::assess(StretchId stretch, LocalSearch& scratch) const {
  Damage damage;
  std::set<VertexId> known_stranded;
  std::vector<VertexId> open;
  std::ranges::copy_if(tops_of(stretch), std::back_inserter(open),
                       [](VertexId top) { return top != no_vertex; });
  while (!open.empty()) {
    const VertexId top = open.back();
    open.pop_back();
    if (is_pendant(top)) {
      damage.stranded_trees.push_back(top);
      continue;
    }
    if (!known_stranded.contains(top)) {
      if (const double delay = delay_of(top, stretch, scratch); delay != closed) {
        damage.delayed.emplace_back(top, delay + rounding_slack * (delay + search_.distances()[top]));
        continue;
      }
      known_stranded.insert(scratch.touched().begin(), scratch.touched().end());
    }
    damage.stranded.push_back(top);
    for_each_child(top, [&](VertexId child) {
      if (question_.stretches.of_arc(search_.parent_arc(child)) != stretch) {
        open.push_back(child);
      }
    });
  }
  std::ranges::sort(damage.stranded);
  return damage;
}

bool Forest::is_stranded(VertexId vertex, const Damage& damage) const {
  return std::ranges::binary_search(damage.stranded, vertex) ||
         std::ranges::any_of(damage.stranded_trees, [&](VertexId top) { return is_below(vertex, top); });
}

std::vector<VertexId> Forest::all_stranded(const Damage& damage) const {
  std::vector<VertexId> all = damage.stranded;
  for (const VertexId top : damage.stranded_trees) {
    all.insert(all.end(), tree_of(top).begin(), tree_of(top).end());
  }
  return all;
}

void Forest::reroute(StretchId stretch, LocalSearch& scratch) const {
  const std::array<VertexId, 2> tops = tops_of(stretch);
  scratch.clear();
  for (const VertexId top : tops) {
    for (const VertexId vertex : top == no_vertex ? std::span<const VertexId>() : tree_of(top)) {
      if (question_.stretches.around(vertex) != stretch) {
        scratch.offer(vertex, start_at(vertex));
        for_each_step(vertex, opposite(direction()), stretch, [&](VertexId before, double weight) {
          scratch.offer(vertex, is_below(before, tops) ? closed : search_.distances()[before] + weight);
        });
      }
    }
  }
  for (VertexId next = scratch.take(); next != no_vertex; next = scratch.take()) {
    for_each_step(next, direction(), stretch, [&](VertexId after, double weight) {
      scratch.offer(after, is_below(after, tops) ? scratch[next] + weight : closed);
    });
  }
}

}  // namespace roadspan
