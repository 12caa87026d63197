#include "core/results/trace_route.hpp"

#include <algorithm>

namespace roadspan {
namespace {

/// `skip` picks among several places at one vertex.
End end_at(const Network& network, std::span<const PlaceOnRoad> places, VertexId vertex, int skip) {
  End end{network.points[vertex]};
  if (network.places) {
    const auto placed =
        std::partition_point(places.begin(), places.end(),
                             [&](const PlaceOnRoad& place) { return place.vertex < vertex; }) +
        skip;
    end.place = placed->place;
    end.offset = placed->offset;
  }
  return end;
}

}  // namespace

Route trace_route(const Part& part, std::span<const VertexId> path) {
  const Network& network = part.network;
  Route route{.component = network.component[path.front()],
              .from = end_at(network, part.places, path.front(), 0),
              .to = end_at(network, part.places, path.back(), path.size() == 1 ? 1 : 0),
              .path = {network.points[path.front()]}};
  RoadId current = no_road;
  double total = 0;
  for (std::uint32_t index = 1; index < path.size(); ++index) {
    const ArcId arc = lightest_arc(network.graph, path[index - 1], path[index]);
    if (network.road_of_arc[arc] != current) {
      current = network.road_of_arc[arc];
      const Road& road = network.roads[current];
      route.steps.push_back(
          {.source = network.survey->sources[road.source], .fid = road.fid, .first_point = index - 1});
    }
    total += network.graph.arcs[arc].weight;
    route.steps.back().cost += network.graph.arcs[arc].weight;
    route.steps.back().total = total;
    route.steps.back().last_point = index;
    route.path.push_back(network.points[path[index]]);
  }
  route.figures = {total};
  const Ruler& ruler = *network.survey->ruler;
  route.length = network.survey->unit == ruler.unit() ? total : ruler.length(route.path);
  route.straight = ruler.distance(route.from.point, route.to.point);
  return route;
}

}  // namespace roadspan
