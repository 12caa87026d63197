#include "core/network/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/text.hpp"
#include "core/geometry/orientation.hpp"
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
    const auto cost = [&](RoadId road) {
      if (road == no_road) {
        return closed;
      }
      const bool is_length = network.survey->unit == network.survey->ruler->unit();
      return is_length ? lengths[index] : lengths[index] * network.roads[road].rate;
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
    network.road_of_arc[arc] = half % 2 == 0 ? segments[half / 2].forward : segments[half / 2].backward;
  });
}

void rank_components(Network& network, const std::vector<Segment>& segments,
                     const std::vector<double>& lengths) {
  Components components = strong_components(network.graph);
  std::vector<double> length(components.count, 0);
  network.length_at_vertex.assign(network.points.size(), 0);
  for (std::size_t index = 0; index < segments.size(); ++index) {
    const Segment& segment = segments[index];
    network.total_length += lengths[index];
    network.length_at_vertex[segment.from] += static_cast<float>(lengths[index] / 2);
    network.length_at_vertex[segment.to] += static_cast<float>(lengths[index] / 2);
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

void warn_of_far_places(const std::vector<PlaceOnRoad>& places, Unit unit, Warnings& warnings) {
  std::size_t count = 0;
  double farthest = 0;
  for (const PlaceOnRoad& place : places) {
    count += place.offset > far_place_distance ? 1 : 0;
    farthest = std::max(farthest, place.offset);
  }
  if (count > 0) {
    warnings.push_back(
        {"far-ends", fmt::format("{} of --ends-layer had to move more than {} to reach a road, and "
                                 "one moved {}. Check that the layer's CRS and area match the roads.",
                                 counted(count, "point"), describe_cost(far_place_distance, unit),
                                 describe_cost(farthest, unit))});
  }
}

}  // namespace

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
  std::vector<PlaceOnRoad> ends;
  for (PlaceOnRoad& placed : put_on_roads(arrangement, places.places, lines, places.range)) {
    if (placed.place.is_landmark || placed.vertex != no_vertex) {
      (placed.place.is_landmark ? network.landmarks : ends).push_back(std::move(placed));
    }
  }
  if (places.has_ends) {
    network.places = std::move(ends);
    std::stable_sort(network.places->begin(), network.places->end(),
                     [](const PlaceOnRoad& a, const PlaceOnRoad& b) { return a.vertex < b.vertex; });
    warn_of_far_places(*network.places, network.survey->ruler->unit(), warnings);
  }
  network.roads = std::move(lines.roads);
  lines = {};

  progress(Stage::build, 0.7);
  const std::vector<double> lengths = measure_segments(arrangement, *network.survey->ruler);
  network.points = std::move(arrangement.points);
  link_graph(network, arrangement.segments, lengths);
  rank_components(network, arrangement.segments, lengths);
  progress(Stage::build, 1);
  return network;
}

}  // namespace roadspan
