#include "core/results/demand.hpp"

#include <algorithm>
#include <cmath>

namespace roadspan {
namespace {

/// Calls `add(vertex, tally)` for each piece of the demand that is reached, with the vertex by way of which
/// it is served. It counts losses if `second` is given.
template <typename Add>
void for_each_demand(const Part& part, double target, std::span<const double> second, const Add& add) {
  const Service& service = *part.service;
  const Distances& distances = service.distances();
  const std::span<const std::uint32_t> nearest =
      second.empty() ? std::span<const std::uint32_t>() : service.nearest();
  const auto without = [&](VertexId closing, VertexId vertex) {
    return nearest[vertex] == nearest[closing] ? second[vertex] : distances[vertex];
  };
  for (const PlaceOnRoad* place : part.charge.places) {
    const auto way = service.at(*place);
    if (const VertexId side = way.side; side != no_vertex) {
      const double weight = place->place.weight;
      DemandTally own{weight, is_within(way.cost, target) ? weight : 0, 0, weight * way.cost, way.cost};
      own.loss = second.empty() ? 0 : own.served;
      place->for_each_side([&](VertexId other) {
        own.loss = own.loss == 0 || is_within(without(side, other), target) ? 0 : own.loss;
      });
      add(side, own);
    }
  }
  if (part.network.has_places()) {
    return;
  }
  const Graph& graph = part.network.graph;
  part.for_each_edge_in_demand([&](ArcId edge, double length) {
    const VertexId tail = graph.tail(edge);
    const VertexId head = graph.arcs[edge].head;
    const Span span = distances.along(tail, edge);
    const double share = span.peak_share();
    const double peak = span.at(share);
    const auto loss_without = [&](VertexId closing) {
      const Span after{without(closing, tail), without(closing, head), span.forward, span.backward};
      return length * std::max(0.0, share_within(span, target) - share_within(after, target));
    };
    const auto add_side = [&](VertexId vertex, double own_share, bool counts_loss) {
      const double low = std::min(distances[vertex], peak);
      const double within = peak <= target ? 1 : low >= target ? 0 : (target - low) / (peak - low);
      add(vertex,
          DemandTally{own_share * length, within * own_share * length, counts_loss ? loss_without(vertex) : 0,
                      own_share * length * (low + peak) / 2, peak});
    };
    if (share > 0) {
      add_side(tail, share, !second.empty());
    }
    if (share < 1) {
      add_side(head, 1 - share, !second.empty() && (share == 0 || nearest[head] != nearest[tail]));
    }
  });
}

}  // namespace

void DemandTally::add(const DemandTally& other) {
  *this = {reached + other.reached, served + other.served, loss + other.loss, cost_sum + other.cost_sum,
           std::fmax(worst, other.worst)};
}

double tally_reached(const Part& part) {
  double reached = 0;
  for (const PlaceOnRoad* place : part.charge.places) {
    reached +=
        part.service == nullptr || part.service->at(*place).side != no_vertex ? place->place.weight : 0;
  }
  if (!part.network.has_places()) {
    part.for_each_edge_in_demand([&](ArcId, double length) { reached += length; });
  }
  return reached;
}

DemandTally tally_demand(const Part& part, double target) {
  DemandTally all;
  for_each_demand(part, target, {}, [&](VertexId, const DemandTally& own) { all.add(own); });
  return all;
}

std::map<std::uint32_t, DemandTally> tally_by_station(const Part& part, double target) {
  const std::span<const std::uint32_t> nearest = part.service->nearest();
  std::map<std::uint32_t, DemandTally> by_station;
  for_each_demand(part, target,
                  target == closed ? std::span<const double>()
                                   : part.service->without_nearest(target * (1 + rounding_slack)),
                  [&](VertexId vertex, const DemandTally& own) { by_station[nearest[vertex]].add(own); });
  return by_station;
}

}  // namespace roadspan
