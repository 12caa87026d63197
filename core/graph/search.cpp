#include "core/graph/search.hpp"

#include <algorithm>
#include <cmath>

namespace roadspan {

Work& Work::operator+=(const Work& other) {
  searches += other.searches;
  settled += other.settled;
  pieces += other.pieces;
  depth = std::max(depth, other.depth);
  return *this;
}

Leg Distances::leg_within(const Position& from, double share) const {
  const bool is_onward = share > from.share || share == 1;
  const ArcId arc = is_onward ? from.arc : graph_->arcs[from.arc].twin;
  const double weight = arc_weight(*graph_, arc, direction_);
  const double cost = weight == closed ? closed : std::abs(share - from.share) * weight;
  return is_onward ? Leg{arc, cost, from.share, share} : Leg{arc, cost, 1 - from.share, 1 - share};
}

double Distances::operator[](const Position& position) const {
  if (position.arc == no_arc) {
    return at_vertices_[position.vertex];
  }
  double least = along(position.vertex, position.arc).at(position.share);
  for (const auto& [source, distance] : inside_edges_) {
    if (source.arc == position.arc) {
      least = std::min(least, distance + (source == position ? 0 : leg_within(source, position.share).cost));
    }
  }
  return least;
}

inline void Search::reach(const VertexQueue::Entry& entry) {
  if (double& known = distances_.at_vertices_.at(entry.vertex); entry.distance < known) {
    known = entry.distance;
    if (keeps_tree_) {
      parent_arc_.at(entry.vertex) = entry.parent_arc;
    }
    __builtin_prefetch(graph_->arcs.data() + (entry.parent_arc == no_arc ? 0 : entry.parent_arc));
    queue_.push(entry);
  }
}

/// The ways are listed, sifted and then taken, so that memory has time to come and few branches are hard to
/// predict.
void Search::scan(std::span<const VertexQueue::Entry> batch) {
  constexpr std::size_t lookahead = 16;
  const Arc* const arcs = graph_->arcs.data();
  const ArcId* const first_arc = graph_->first_arc.data();
  PagedArray<double>& distance = distances_.at_vertices_;
  const bool is_against_arcs = distances_.direction_ == Direction::backward && !graph_->two_way;
  std::size_t count = 0;
  for (std::size_t index = 0; index < batch.size(); ++index) {
    const VertexQueue::Entry& later = batch[std::min(index + lookahead, batch.size() - 1)];
    __builtin_prefetch(first_arc + later.vertex);
    __builtin_prefetch(arcs + first_arc[batch[std::min(index + lookahead / 2, batch.size() - 1)].vertex] + 2);
    __builtin_prefetch(arcs + first_arc[batch[std::min(index + lookahead / 2, batch.size() - 1)].vertex]);
    distance.prefetch(later.vertex);
    const auto [reached, vertex, parent_arc] = batch[index];
    if (reached > distance[vertex]) {
      continue;
    }
    ++work_.settled;
    const Arc* const end = arcs + first_arc[vertex + 1];
    if (const std::size_t room = count + graph_->degree(vertex); room > found_.size()) {
      found_.resize(2 * room);
    }
    VertexQueue::Entry* const found = found_.data();
    for (const Arc* arc = arcs + first_arc[vertex]; arc != end; ++arc) {
      distance.prefetch(arc->head);
      __builtin_prefetch(arcs + (is_against_arcs ? arc->twin : 0));
      found[count++] = {reached + (is_against_arcs ? 0 : arc->weight), arc->head, arc->twin};
    }
  }
  std::size_t shorter = 0;
  for (VertexQueue::Entry entry : std::span(found_).first(count)) {
    entry.distance += is_against_arcs ? arcs[entry.parent_arc].weight : 0;
    found_[shorter] = entry;
    shorter += entry.distance < distance[entry.vertex] ? 1 : 0;
  }
  for (const VertexQueue::Entry& entry : std::span(found_).first(shorter)) {
    reach(entry);
  }
}

void Search::add_source(const Source& source) {
  sources_.push_back(source);
  if (source.position.arc == no_arc) {
    reach({source.distance, source.position.vertex, no_arc});
    return;
  }
  distances_.inside_edges_.push_back(source);
  for (const double end : {0.0, 1.0}) {
    const Leg leg = distances_.leg_within(source.position, end);
    reach({source.distance + leg.cost, graph_->arcs[leg.arc].head, no_arc});
  }
}

/// Only the way over it from its nearer end can help.
void Search::cross_link(const Link& link) {
  while (queue_.reaches(std::min(distances_[link.from], distances_[link.to]))) {
    scan(queue_.take());
  }
  const bool is_back = distances_[link.to] < distances_[link.from];
  const Position& near = is_back ? link.to : link.from;
  if (const double distance = distances_[near]; distance != closed) {
    Trip trip = trip_to(near);
    trip.legs.push_back({no_arc, link.cost, is_back ? 1.0 : 0.0, is_back ? 0.0 : 1.0});
    add_source({is_back ? link.from : link.to, distance + link.cost});
    over_link_ = std::move(trip);
  }
}

void Search::start(std::span<const Source> sources, Direction direction) {
  distances_.at_vertices_.clear();
  distances_.inside_edges_.clear();
  distances_.direction_ = direction;
  parent_arc_.clear();
  keeps_tree_ = true;
  queue_.clear();
  sources_.clear();
  over_link_.reset();
  ++work_.searches;
  for (const Source& source : sources) {
    add_source(source);
  }
  if (link_) {
    cross_link(*link_);
  }
}

double Search::settle(const Position& position) {
  settle(position.vertex);
  if (position.arc != no_arc) {
    settle(graph_->arcs[position.arc].head);
  }
  return distances_[position];
}

std::vector<double> Search::settle(std::span<const Position> positions) {
  std::vector<double> found(positions.size());
  std::transform(positions.begin(), positions.end(), found.begin(),
                 [&](const Position& position) { return settle(position); });
  return found;
}

void Search::settle(std::span<const VertexId> vertices) {
  // Asking after most of the vertices would cost more than settling the rest.
  if (vertices.size() > graph_->vertex_count() - graph_->vertex_count() / 8) {
    extend();
  }
  for (std::size_t index = 0; index < vertices.size() && queue_.reaches(closed); ++index) {
    settle(vertices[index]);
  }
}

void Search::extend(double radius) {
  while (queue_.reaches(radius)) {
    scan(queue_.take());
  }
}

VertexId Search::farthest(std::span<const VertexId> vertices) const {
  return *std::max_element(vertices.begin(), vertices.end(),
                           [&](VertexId a, VertexId b) { return distances_[a] < distances_[b]; });
}

std::vector<VertexId> Search::path_to(VertexId vertex) const {
  std::vector<VertexId> path{vertex};
  while (parent_arc_[path.back()] != no_arc) {
    path.push_back(graph_->arcs[parent_arc_[path.back()]].head);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

Trip Search::trip_to(const Position& position) const {
  const Graph& graph = *graph_;
  const Direction direction = distances_.direction_;
  std::vector<Leg> legs;  // From the far end back.
  const auto comes_straight = [&](const Source& source, const Position& stop) {
    const Position& own = source.position;
    if (own == stop || own.arc == no_arc || (stop.arc != no_arc && stop.arc != own.arc)) {
      return own == stop && source.distance == distances_[stop];
    }
    for (const double share : {stop.share, stop.arc == no_arc ? 1 : stop.share}) {
      const Leg leg = distances_.leg_within(own, share);
      if (source.distance + leg.cost == distances_[stop] &&
          (stop.arc != no_arc || graph.arcs[leg.arc].head == stop.vertex)) {
        legs.push_back(leg);
        return true;
      }
    }
    return false;
  };
  const auto source_of = [&](const Position& stop) {
    return std::find_if(sources_.begin(), sources_.end(),
                        [&](const Source& source) { return comes_straight(source, stop); });
  };

  auto source = position.arc == no_arc ? sources_.end() : source_of(position);
  if (source == sources_.end()) {
    VertexId vertex = position.vertex;
    if (position.arc != no_arc) {
      const Span span = distances_.along(position.vertex, position.arc);
      const bool by_tail = span.by_tail(position.share) <= span.by_head(position.share);
      const ArcId arc = by_tail ? position.arc : graph.arcs[position.arc].twin;
      const double share = by_tail ? position.share : 1 - position.share;
      legs.push_back({arc, share * arc_weight(graph, arc, direction), 0, share});
      vertex = graph.tail(arc);
    }
    for (; parent_arc_[vertex] != no_arc; vertex = graph.arcs[parent_arc_[vertex]].head) {
      const ArcId arc = graph.arcs[parent_arc_[vertex]].twin;
      legs.push_back({arc, arc_weight(graph, arc, direction)});
    }
    source = source_of({vertex});
  }

  if (direction == Direction::backward) {
    for (Leg& leg : legs) {
      leg = {graph.arcs[leg.arc].twin, leg.cost, 1 - leg.to, 1 - leg.from};
    }
    return {position, source->position, std::move(legs)};
  }
  Trip trip = over_link_ && source + 1 == sources_.end() ? *over_link_ : Trip{source->position};
  trip.finish = position;
  trip.legs.insert(trip.legs.end(), legs.rbegin(), legs.rend());
  return trip;
}

}  // namespace roadspan
