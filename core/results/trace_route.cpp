#include "core/results/trace_route.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/results/edges.hpp"

namespace roadspan {
namespace {

/// `skip` picks among several places at one vertex.
End end_at(const Part& part, Point point, VertexId vertex, int skip) {
  const auto first = std::partition_point(part.places.begin(), part.places.end(),
                                          [&](const PlaceOnRoad& place) { return place.vertex < vertex; });
  if (first == part.places.end() || first->vertex != vertex) {
    return {.point = point, .vertex = vertex};
  }
  const PlaceOnRoad& placed =
      first + skip != part.places.end() && first[skip].vertex == vertex ? first[skip] : *first;
  return {point, placed.place, placed.offset, vertex};
}

/// Travel time over every kind of way gives a trip that nobody could drive.
void warn_of_ways_not_for_cars(const Part& part, const Route& route,
                               const std::vector<bool>& is_not_for_cars) {
  const Network& network = part.network;
  if (!part.has_ways_not_for_cars) {
    return;
  }
  const Ruler& ruler = *network.survey->ruler;
  double length = 0;
  for (std::size_t index = 0; index < route.steps.size(); ++index) {
    const Step& step = route.steps[index];
    length +=
        is_not_for_cars[index]
            ? ruler.length(
                  std::span(route.path).subspan(step.first_point, step.last_point - step.first_point + 1))
            : 0;
  }
  part.warnings.push_back(
      {"no-profile",
       fmt::format(
           "The network holds ways that are not for cars, such as paths, tracks and private roads, and {} of "
           "the route's {} lies on them. Use --profile car, bike or foot for a trip that someone could make.",
           describe_cost(length, ruler.unit()), describe_cost(route.length, ruler.unit()))});
}

}  // namespace

Route trace_route(const Part& part, const Trip& trip, const NewRoad* new_road) {
  const Network& network = part.network;
  Route route{.component = network.component[trip.start], .figures = {0}, .epsilon = part.options.epsilon};
  route.path = {trip.first_share < 1 ? point_along(network, trip.arcs.front(), 1 - trip.first_share)
                                     : network.points[trip.start]};
  double& total = route.figures.front();
  std::vector<bool> is_not_for_cars;
  VertexId vertex = route.vertices.emplace_back(trip.start);
  RoadId last_road = no_road;
  for (std::size_t index = 0; index < trip.arcs.size(); ++index) {
    const ArcId arc = trip.arcs[index];
    const RoadId road = arc == no_arc ? no_road : network.road_of_arc[arc];
    if (road == no_road || road != last_road) {
      const bool is_new = road == no_road;
      route.steps.push_back(
          {.source = is_new ? new_road->source : network.survey->sources[network.roads[road].source],
           .fid = is_new ? new_road->fid : network.roads[road].fid,
           .first_point = static_cast<std::uint32_t>(route.path.size() - 1)});
      is_not_for_cars.push_back(!is_new && network.roads[road].is_not_for_cars);
    }
    last_road = road;
    if (arc == no_arc && vertex == new_road->from) {
      route.path.insert(route.path.end(), new_road->points.begin(), new_road->points.end());
      vertex = new_road->to;
    } else if (arc == no_arc) {
      route.path.insert(route.path.end(), new_road->points.rbegin(), new_road->points.rend());
      vertex = new_road->from;
    } else {
      vertex = network.graph.arcs[arc].head;
    }
    route.vertices.push_back(vertex);
    const bool stops_short = index + 1 == trip.arcs.size() && trip.last_share < 1;
    route.path.push_back(stops_short ? point_along(network, arc, trip.last_share) : network.points[vertex]);
    const double cost =
        arc == no_arc ? new_road->cost : trip.share_of(index) * network.graph.arcs[arc].weight;
    Step& step = route.steps.back();
    step.cost += cost;
    step.total = total += cost;
    step.last_point = static_cast<std::uint32_t>(route.path.size() - 1);
  }
  route.from = end_at(part, route.path.front(), trip.start, 0);
  route.to = end_at(part, route.path.back(), vertex, trip.arcs.empty() ? 1 : 0);
  const Ruler& ruler = *network.survey->ruler;
  route.length = network.survey->unit == ruler.unit() ? total : ruler.length(route.path);
  route.straight = ruler.distance(route.from.point, route.to.point);
  warn_of_ways_not_for_cars(part, route, is_not_for_cars);
  return route;
}

Route trace_route_of_hub(const Part& part, const Trip& trip, Direction direction) {
  Route route = trace_route(part, trip);
  if (direction == Direction::backward) {
    std::swap(route.from, route.to);
  }
  route.from.place.reset();
  return route;
}

}  // namespace roadspan
