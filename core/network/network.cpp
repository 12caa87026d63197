#include "core/network/network.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/geometry/orientation.hpp"
#include "core/network/put_on_roads.hpp"
#include "core/noding/planarize.hpp"

namespace roadspan {
namespace {

std::vector<double> measure_segments(const Arrangement& arrangement, const Ruler& ruler) {
  const std::vector<Point> ground = ruler.ground(arrangement.points);
  std::vector<double> lengths(arrangement.segments.size());
  for_indices(lengths.size(), [&](std::size_t index) {
    lengths[index] =
        ruler.between(ground[arrangement.segments[index].from], ground[arrangement.segments[index].to]);
  });
  return lengths;
}

void link_graph(Network& network, const std::vector<Segment>& segments, const std::vector<double>& lengths) {
  std::vector<Edge> edges(segments.size());
  for_indices(edges.size(), [&](std::size_t index) {
    const auto cost = [&](Lane lane) {
      if (lane == no_lane) {
        return closed;
      }
      const bool is_length = network.survey->unit == network.survey->ruler->unit();
      return is_length ? lengths[index] : lengths[index] * rate_of(network.roads, lane);
    };
    const Segment& segment = segments[index];
    edges[index] = {segment.from, segment.to, cost(segment.forward), cost(segment.backward)};
  });

  const Crs& crs = network.survey->crs();
  const auto rotation = [&](VertexId vertex, std::span<HalfEdge> half_edges) {
    const Point centre = network.points[vertex];
    const auto toward = [&](HalfEdge half) {
      const Point head = network.points[half % 2 == 0 ? edges[half / 2].to : edges[half / 2].from];
      // An edge across the antimeridian of the map leaves on the side away from its head.
      return crs.wraps(centre.x, head.x) ? Point{2 * centre.x - head.x, centre.y} : head;
    };
    std::sort(half_edges.begin(), half_edges.end(),
              [&](HalfEdge a, HalfEdge b) { return comes_first_around(centre, toward(a), toward(b)); });
  };
  BuiltGraph built = make_graph(static_cast<VertexId>(network.points.size()), edges, rotation);
  network.graph = std::move(built.graph);
  network.road_of_arc = std::move(built.half_edge_of_arc);
  for_indices(network.road_of_arc.size(), [&](std::size_t arc) {
    const HalfEdge half = network.road_of_arc[arc];
    network.road_of_arc[arc] =
        road_of(half % 2 == 0 ? segments[half / 2].forward : segments[half / 2].backward);
  });
}

void rank_components(Network& network, const std::vector<Segment>& segments,
                     const std::vector<double>& lengths) {
  Components components = strong_components(network.graph);
  std::vector<double> length(components.count, 0);
  network.total_length = 0;
  network.component_length.clear();
  for (std::size_t index = 0; index < segments.size(); ++index) {
    const Segment& segment = segments[index];
    if (!network.has_only_ferries && segment.is_ferry(network.roads)) {
      continue;
    }
    network.total_length += lengths[index];
    if (components.of_vertex[segment.from] == components.of_vertex[segment.to]) {
      length[components.of_vertex[segment.from]] += lengths[index];
    }
  }
  std::vector<ComponentId> by_length(components.count);
  std::iota(by_length.begin(), by_length.end(), 0);
  std::stable_sort(by_length.begin(), by_length.end(),
                   [&](ComponentId a, ComponentId b) { return length[a] > length[b]; });
  std::vector<ComponentId> rank(components.count);
  for (const ComponentId id : by_length) {
    rank[id] = static_cast<ComponentId>(network.component_length.size());
    network.component_length.push_back(length[id]);
  }
  network.component = std::move(components.of_vertex);
  for (ComponentId& id : network.component) {
    id = rank[id];
  }
}

void link_and_rank(Network& network, Arrangement& arrangement) {
  const std::vector<double> lengths = measure_segments(arrangement, *network.survey->ruler);
  network.points = std::move(arrangement.points);
  link_graph(network, arrangement.segments, lengths);
  rank_components(network, arrangement.segments, lengths);
}

void adopt_places(Network& network, std::vector<PlaceOnRoad> placed) {
  for (PlaceOnRoad& one : placed) {
    if (one.place.is_landmark) {
      network.landmarks.push_back(std::move(one));
    } else if (network.places && one.vertex != no_vertex) {
      network.places->push_back(std::move(one));
    }
  }
  if (network.places) {
    std::stable_sort(network.places->begin(), network.places->end(),
                     [](const PlaceOnRoad& a, const PlaceOnRoad& b) { return a.vertex < b.vertex; });
  }
}

}  // namespace

double Network::road_length(ArcId arc) const {
  arc = road_of_arc[arc] == no_road ? graph.arcs[arc].twin : arc;
  const Road& road = roads[road_of_arc[arc]];
  const RoadId other = road_of_arc[graph.arcs[arc].twin];
  if (road.is_ferry && (other == no_road || roads[other].is_ferry) && !has_only_ferries) {
    return 0;
  }
  if (survey->unit == survey->ruler->unit()) {
    return graph.arcs[arc].weight;
  }
  // Dividing is much quicker than measuring again, which may take PROJ.
  if (road.rate == road.back_rate && road.rate > 0) {
    return graph.arcs[arc].weight / road.rate;
  }
  return survey->ruler->distance(points[graph.tail(arc)], points[graph.arcs[arc].head]);
}

double Network::length_at(VertexId vertex) const {
  double length = 0;
  for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
    length += road_length(arc) / 2;
  }
  return length;
}

Network build_network(Lines lines, const BuildOptions& options, const PlaceChoice& places, Warnings& warnings,
                      const Progress& progress) {
  progress(Stage::build, 0);
  Network network;
  network.survey = lines.survey;
  network.crossings = options.crossings;
  Arrangement arrangement = planarize(lines, options, warnings, progress);
  if (arrangement.segments.empty()) {
    throw NothingToMeasure(network.survey->name, "no line has any length", "Check the layer's coordinates");
  }
  network.roads = std::move(lines.roads);
  lines = {};
  network.has_only_ferries =
      std::all_of(arrangement.segments.begin(), arrangement.segments.end(),
                  [&](const Segment& segment) { return segment.is_ferry(network.roads); });
  progress(Stage::build, 0.7);
  link_and_rank(network, arrangement);

  if (places.has_ends) {
    network.places.emplace();
  }
  // Places need the parts to choose a road, and then add vertices to them.
  if (!places.places.empty()) {
    network.graph = {};
    arrangement.points = std::move(network.points);
    adopt_places(network, put_on_roads(arrangement, network.component, network.roads, *network.survey, places,
                                       options.max_offset, warnings));
    link_and_rank(network, arrangement);
  }
  progress(Stage::build, 1);
  return network;
}

}  // namespace roadspan
