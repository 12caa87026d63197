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

void Search::settle_next() {
  const Arc* const arcs = graph_->arcs.data();
  const ArcId* const first_arc = graph_->first_arc.data();
  PagedArray<double>& distance = distances_.at_vertices_;
  const VertexHeap::Entry entry = heap_.top();
  heap_.pop();
  // A vertex is fetched when it is reached, and again just before its turn, since a wide wavefront evicts it.
  if (!heap_.empty()) {
    __builtin_prefetch(first_arc + heap_.top().vertex);
    __builtin_prefetch(arcs + heap_.top().first_arc);
    distance.prefetch(heap_.top().vertex);
  }
  if (entry.distance() > distance[entry.vertex]) {
    return;
  }
  const bool is_against_arcs = distances_.direction_ == Direction::backward && !graph_->two_way;
  std::uint64_t settled = 1;
  for (ArcId first = entry.first_arc; first < first_arc[entry.vertex + 1]; ++first) {
    // Where a road has no turning, it is followed at once, with no queue.
    double through = entry.distance();
    for (const Arc* arc = arcs + first;; ++settled) {
      through += is_against_arcs ? arcs[arc->twin].weight : arc->weight;
      if (through >= distance[arc->head]) {
        break;
      }
      distance.at(arc->head) = through;
      parent_arc_.at(arc->head) = arc->twin;
      const ArcId next = first_arc[arc->head];
      const ArcId degree = first_arc[arc->head + 1] - next;
      if (degree > 2) {
        __builtin_prefetch(arcs + next);
        heap_.push(through, arc->head, next);
      }
      if (degree != 2) {
        break;
      }
      arc = arcs + next + (arc->twin == next ? 1 : 0);
    }
  }
  work_.settled += settled;
}

void Search::add_source(const Source& source) {
  const auto seed = [&](VertexId vertex, double distance) {
    if (distance < distances_[vertex]) {
      distances_.at_vertices_.at(vertex) = distance;
      parent_arc_.at(vertex) = no_arc;
      heap_.push(distance, vertex, graph_->first_arc[vertex]);
    }
  };
  sources_.push_back(source);
  if (source.position.arc == no_arc) {
    seed(source.position.vertex, source.distance);
    return;
  }
  distances_.inside_edges_.push_back(source);
  for (const double end : {0.0, 1.0}) {
    const Leg leg = distances_.leg_within(source.position, end);
    seed(graph_->arcs[leg.arc].head, source.distance + leg.cost);
  }
}

/// Only the way over it from its nearer end can help.
void Search::cross_link(const Link& link) {
  while (!heap_.empty() && heap_.top().distance() < std::min(distances_[link.from], distances_[link.to])) {
    settle_next();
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
  heap_.clear();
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
  for (const VertexId vertex : vertices) {
    settle(vertex);
  }
}

void Search::extend(double radius) {
  while (!heap_.empty() && heap_.top().distance() <= radius) {
    settle_next();
  }
}

void Search::finish_component(std::span<const ComponentId> component, ComponentId own) {
  while (!heap_.empty()) {
    graph_->two_way || component[heap_.top().vertex] == own ? settle_next() : heap_.pop();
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
