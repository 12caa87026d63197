#include "core/network/network.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "core/geometry/orientation.hpp"
#include "core/graph/link_arcs.hpp"
#include "core/network/put_on_roads.hpp"
#include "core/noding/planarize.hpp"

namespace roadspan {
namespace {

/// Sets the graph's arcs, with no weights, and returns the lane of each.
std::vector<Lane> link_graph(Network& network, const std::vector<Segment>& segments, const Pace& pace) {
  const auto tail_of = [&](std::size_t half) {
    return half % 2 == 0 ? segments[half / 2].from : segments[half / 2].to;
  };
  const Crs& crs = network.survey->crs();
  const auto rotate = [&](VertexId vertex, std::span<HalfEdge> halves) {
    const Point centre = network.points[vertex];
    const auto toward = [&](HalfEdge half) {
      const Point head = network.points[tail_of(half ^ 1)];
      // An edge across the antimeridian of the map leaves on the side away from its head.
      return crs.wraps(centre.x, head.x) ? Point{2 * centre.x - head.x, centre.y} : head;
    };
    sort_around(centre, halves, toward);
  };
  BuiltGraph built = link_arcs(static_cast<VertexId>(network.points.size()), segments.size(), tail_of, rotate,
                               pace.part(0, 0.9));
  network.graph = std::move(built.graph);
  std::vector<Lane> lanes = std::move(built.half_edge_of_arc);
  for_indices(lanes.size(), pace.part(0.9, 1), [&](std::size_t arc) {
    const HalfEdge half = lanes[arc];
    lanes[arc] = half % 2 == 0 ? segments[half / 2].forward : segments[half / 2].backward;
  });
  return lanes;
}

/// Gives each open arc its length as its weight.
void measure_arcs(Network& network, std::span<const Lane> lanes, const Pace& pace) {
  const Ruler& ruler = *network.survey->ruler;
  const bool is_in_degrees = ruler.crs().kind == Crs::Kind::geographic && ruler.crs().unit == 1;
  std::vector<Point> placed = large_vector<Point>(is_in_degrees ? 0 : network.points.size());
  Chunks{placed.size()}.for_each(pace.part(0, 0.5), [&](std::size_t, std::size_t begin, std::size_t end) {
    const std::vector<Point> some = ruler.ground(std::span(network.points).subspan(begin, end - begin));
    std::copy(some.begin(), some.end(), &placed[begin]);
  });
  const std::vector<Point>& ground = is_in_degrees ? network.points : placed;
  std::vector<Arc>& arcs = network.graph.arcs;
  Chunks{arcs.size()}.for_each(pace.part(0.5, 1), [&](std::size_t, ArcId begin, ArcId end) {
    // Listing one arc of each edge first keeps an unpredictable branch from stalling the arithmetic.
    std::vector<ArcId> firsts(end - begin);
    std::size_t count = 0;
    for (ArcId arc = begin; arc < end; ++arc) {
      firsts[count] = arc;
      count += arc < arcs[arc].twin ? 1 : 0;
    }
    for (const ArcId arc : std::span(firsts).first(count)) {
      const ArcId twin = arcs[arc].twin;
      const double length = ruler.between(ground[arcs[twin].head], ground[arcs[arc].head]);
      arcs[arc].weight = lanes[arc] == no_lane ? closed : length;
      arcs[twin].weight = lanes[twin] == no_lane ? closed : length;
    }
  });
}

/// The road length within each component, and then that between them, while the weights are lengths.
std::vector<double> sum_lengths(const Network& network, std::span<const Lane> lanes,
                                const Components& components) {
  const Graph& graph = network.graph;
  const bool skips_ferries =
      !network.has_only_ferries &&
      std::any_of(network.roads.begin(), network.roads.end(), [](const Road& road) { return road.is_ferry; });
  // Neighbours are mostly in one component, so a chunk has few sums.
  using Sum = std::pair<ComponentId, double>;
  const Chunks chunks{graph.arcs.size()};
  const auto sum_chunk = [&](std::size_t chunk, std::vector<Sum>& sums) {
    Sum sum{components.count, 0};
    for (std::size_t id = chunk * chunks.size; id < std::min(chunks.count, (chunk + 1) * chunks.size); ++id) {
      const Arc& arc = graph.arcs[id];
      const Arc& twin = graph.arcs[arc.twin];
      const ComponentId own = components.of_vertex[twin.head];
      const ComponentId part = own == components.of_vertex[arc.head] ? own : components.count;
      if (part != sum.first) {
        sums.push_back(std::exchange(sum, {part, 0}));
      }
      if (!skips_ferries || !Segment{0, 0, lanes[id], lanes[arc.twin]}.is_ferry(network.roads)) {
        sum.second += std::min(arc.weight, twin.weight) / 2;
      }
    }
    sums.push_back(sum);
  };
  std::vector<double> lengths(std::size_t{components.count} + 1, 0);
  for (const auto& [part, length] : collect<Sum>({chunks.number(), 1}, {}, sum_chunk)) {
    lengths[part] += length;
  }
  return lengths;
}

void find_components(Network& network, std::span<const Lane> lanes, const Pace& pace) {
  Components components = strong_components(network.graph);
  pace(0.6);
  const std::vector<double> length = sum_lengths(network, lanes, components);
  network.total_length = std::accumulate(length.begin(), length.end(), 0.0);
  rank_components(network, std::move(components), length);
  pace(1);
}

/// Turns the lengths into costs, and the lanes into roads.
void price_arcs(Network& network, std::vector<Lane> lanes, const Pace& pace) {
  std::vector<Arc>& arcs = network.graph.arcs;
  const bool is_length = network.survey->unit == network.survey->ruler->unit();
  for_indices(arcs.size(), pace.part(0, 0.6), [&](std::size_t arc) {
    if (!is_length && lanes[arc] != no_lane) {
      arcs[arc].weight *= rate_of(network.roads, lanes[arc]);
    }
    lanes[arc] = road_of(lanes[arc]);
  });
  network.road_of_arc = std::move(lanes);
  std::atomic<bool> two_way = true;
  Chunks{arcs.size()}.for_each(pace.part(0.6, 1), [&](std::size_t, std::size_t begin, std::size_t end) {
    const auto differs = [&](const Arc& arc) { return arc.weight != arcs[arc.twin].weight; };
    if (two_way && std::any_of(&arcs[begin], arcs.data() + end, differs)) {
      two_way = false;
    }
  });
  network.graph.two_way = two_way;
}

/// Links the arrangement on trial, to set `network.component`. Returns which components will be measured.
Flags find_measured_parts(Network& network, Arrangement& arrangement, const PlaceChoice& places,
                          const RegionNeeds& regions, const Pace& pace) {
  network.points = std::move(arrangement.points);
  std::vector<Lane> lanes = link_graph(network, arrangement.segments, pace.part(0, 0.6));
  measure_arcs(network, lanes, pace.part(0.6, 0.8));
  find_components(network, lanes, pace.part(0.8, 0.95));
  Flags is_measured(network.component_length.size(), places.measures_all_parts ? 1 : 0);
  std::vector<ComponentId> measured{0};
  if (regions.measured_parts) {
    price_arcs(network, std::move(lanes), pace.part(0.95, 1));
    measured = regions.measured_parts(network);
  }
  for (const ComponentId part : measured) {
    is_measured[part] = 1;
  }
  network.graph = Graph();
  arrangement.points = std::move(network.points);
  return is_measured;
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

void rank_components(Network& network, Components components, std::span<const double> length) {
  std::vector<ComponentId> by_length(components.count);
  std::iota(by_length.begin(), by_length.end(), 0);
  std::stable_sort(by_length.begin(), by_length.end(),
                   [&](ComponentId a, ComponentId b) { return length[a] > length[b]; });
  std::vector<ComponentId> rank(components.count);
  network.component_length.clear();
  for (const ComponentId id : by_length) {
    rank[id] = static_cast<ComponentId>(network.component_length.size());
    network.component_length.push_back(length[id]);
  }
  network.component = std::move(components.of_vertex);
  for_indices(network.component.size(),
              [&](std::size_t vertex) { network.component[vertex] = rank[network.component[vertex]]; });
}

Network build_network(Lines lines, BuildOptions options, const PlaceChoice& places, Warnings& warnings,
                      const Progress& progress, const RegionNeeds& regions) {
  const Pace pace([&](double share) { progress(Stage::build, share); });
  pace(0);
  Network network;
  network.survey = lines.survey;
  network.crossings = options.crossings = options.crossings_for(lines.survey->prefers_vertices);
  const double planarized = places.places.empty() ? 0.6 : 0.4;
  Arrangement arrangement = planarize(lines, options, warnings, pace.part(0, planarized));
  if (arrangement.segments.empty()) {
    throw NothingToMeasure("no-roads", network.survey->name, "no line has any length",
                           "Check the layer's coordinates");
  }
  network.roads = std::move(lines.roads);
  release(lines.lines);
  network.has_only_ferries =
      std::all_of(arrangement.segments.begin(), arrangement.segments.end(),
                  [&](const Segment& segment) { return segment.is_ferry(network.roads); });
  if (regions.split) {
    regions.split(arrangement);
  }
  if (places.has_ends) {
    network.places.emplace();
  }
  if (!places.places.empty()) {
    // Places need the parts to choose a road, and an index, for which neighbours must be together again.
    merge_repeated_segments(arrangement.segments, network.roads, pace.part(planarized, 0.43));
    const Flags is_measured =
        find_measured_parts(network, arrangement, places, regions, pace.part(0.43, 0.6));
    adopt_places(network, put_on_roads(arrangement, network.component, is_measured, network.roads,
                                       *network.survey, places, options.max_offset, warnings));
    release(network.component);
    check_size(arrangement, *network.survey, options);
  }

  network.points = std::move(arrangement.points);
  release(arrangement.marks);
  std::vector<Lane> lanes = link_graph(network, arrangement.segments, pace.part(0.6, 0.8));
  release(arrangement.segments);
  measure_arcs(network, lanes, pace.part(0.8, 0.88));
  find_components(network, lanes, pace.part(0.88, 0.97));
  price_arcs(network, std::move(lanes), pace.part(0.97, 1));
  return network;
}

}  // namespace roadspan
