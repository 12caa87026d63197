// Links the chains into a graph, weighs it, and cuts it where places need a vertex.
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/graph/link_arcs.hpp"
#include "core/network/network.hpp"
#include "core/noding/planarize.hpp"

namespace roadspan {
namespace {

void adopt_features(Network& network, std::vector<Road> roads) {
  network.feature_count = count_features(roads);
  network.roads = large_vector<Feature>(roads.size());
  network.rate_of_lane =
      large_vector<double>(network.metadata->unit == network.metadata->ruler->unit() ? 0 : 2 * roads.size());
  for_indices(roads.size(), [&](std::size_t id) {
    const Road& road = roads[id];
    network.roads[id] = {road.fid,
                         road.group,
                         road.source,
                         road.is_ferry,
                         road.takes_places,
                         road.is_not_for_cars,
                         road.from_level < 0 && road.to_level < 0};
    if (!network.rate_of_lane.empty()) {
      network.rate_of_lane[lane_of(id)] = road.rate;
      network.rate_of_lane[lane_of(id, true)] = road.back_rate;
    }
  });
}

/// Sets all but the weights.
void link_graph(Network& network, ChainSet set, const StageProgress& progress) {
  const std::vector<Chain>& chains = set.chains;
  const auto tail_of = [&](std::size_t half) {
    return half % 2 == 0 ? chains[half / 2].from : chains[half / 2].to;
  };
  BuiltGraph built =
      link_arcs(static_cast<VertexId>(set.junctions.size()), chains.size(), tail_of, {}, progress);
  network.graph = std::move(built.graph);
  network.lane_of_arc = std::move(built.half_edge_of_arc);
  network.bend_of_arc = large_vector<BendId>(2 * chains.size(), chains.size() / 4);
  for_indices(network.lane_of_arc.size(), [&](std::size_t arc) {
    const HalfEdge half = network.lane_of_arc[arc];
    network.bend_of_arc[arc] = half % 2 == 0 ? chains[half / 2].first_bend : chains[half / 2].last_bend;
    network.lane_of_arc[arc] = half % 2 == 0 ? chains[half / 2].forward : chains[half / 2].backward;
  });
  for (const Chain& chain : chains) {
    network.bend_count += set.points_of(chain).size() - 2;
  }
  network.points = std::move(set.junctions);
  network.bends = std::move(set.bends);
}

/// Gives both arcs of each edge their lengths and weights. `ground` has the vertices as `Ruler::between`
/// takes them, or is empty.
void weigh_edges(Network& network, std::span<const ArcId> edges, std::span<const Point> ground) {
  const Ruler& ruler = *network.metadata->ruler;
  Graph& graph = network.graph;
  const std::uint32_t known = ground.empty() ? 0 : 1;
  std::vector<Point> points;
  for (const ArcId arc : edges) {
    prefetch_bend(network.bends, network.bend_of_arc[arc]);
  }
  for (const ArcId arc : edges) {
    const ChainPoints course = network.points_of(arc);
    for (std::uint32_t index = known; index + known < course.size(); ++index) {
      points.push_back(course[index]);
    }
  }
  points = ruler.ground(points);
  const Point* next = points.data();
  for (const ArcId arc : edges) {
    const Point* const end = next + network.points_of(arc).size() - std::size_t{2} * known;
    Point last = ground.empty() ? *next++ : ground[graph.tail(arc)];
    double length = 0;
    for (; next != end; ++next) {
      length += ruler.between(std::exchange(last, *next), *next);
    }
    length += ground.empty() ? 0 : ruler.between(last, ground[graph.arcs[arc].head]);
    for (const ArcId own : {arc, graph.arcs[arc].twin}) {
      graph.arcs[own].weight = network.cost_of(own, length);
      if (!network.length_of_arc.empty()) {
        network.length_of_arc[own] = length;
      }
    }
  }
}

void weigh_graph(Network& network, const StageProgress& progress) {
  const Ruler& ruler = *network.metadata->ruler;
  std::vector<Arc>& arcs = network.graph.arcs;
  if (!network.rate_of_lane.empty()) {
    network.length_of_arc = large_vector<double>(arcs.size(), arcs.size() / 8);
  }
  const bool is_in_degrees = ruler.crs().kind == Crs::Kind::geographic && ruler.crs().unit == 1;
  std::vector<Point> placed = large_vector<Point>(is_in_degrees ? 0 : network.points.size());
  Chunks{placed.size()}.for_each(progress.part(0, 0.2), [&](std::size_t, std::size_t begin, std::size_t end) {
    std::ranges::copy(ruler.ground(std::span(network.points).subspan(begin, end - begin)), &placed[begin]);
  });
  Chunks{arcs.size(), 1024}.for_each(progress.part(0.2, 1), [&](std::size_t, ArcId begin, ArcId end) {
    // Listing one arc of each edge first keeps an unpredictable branch from stalling the arithmetic.
    std::vector<ArcId> edges(end - begin);
    std::size_t count = 0;
    for (ArcId arc = begin; arc < end; ++arc) {
      edges[count] = arc;
      count += arc < arcs[arc].twin ? 1 : 0;
    }
    weigh_edges(network, std::span(edges).first(count), is_in_degrees ? network.points : placed);
  });
  network.graph.two_way =
      std::ranges::all_of(arcs, [&](const Arc& arc) { return arc.weight == arcs[arc.twin].weight; });
}

void find_components(Network& network) {
  const Graph& graph = network.graph;
  Components components = strong_components(graph);
  // Neighbours are mostly in one component, so a chunk has few sums. The last is for what lies between them.
  using Sum = std::pair<ComponentId, double>;
  const Chunks chunks{graph.arcs.size()};
  std::vector<std::vector<Cut>> cuts(chunks.number());
  const auto sum_chunk = [&](std::size_t chunk, std::vector<Sum>& sums) {
    Sum sum{components.count, 0};
    for (ArcId arc = chunk * chunks.size; arc < std::min(chunks.count, (chunk + 1) * chunks.size); ++arc) {
      const ComponentId own = components.of_vertex[graph.tail(arc)];
      const ComponentId part = own == components.of_vertex[graph.arcs[arc].head] ? own : components.count;
      if (part != sum.first) {
        sums.push_back(std::exchange(sum, {part, 0}));
      }
      sum.second += network.road_length(arc) / 2;
      if (part == components.count && arc < graph.arcs[arc].twin) {
        const ChainPoints points = network.points_of(arc);
        for (std::uint32_t index = 1; index + 1 < points.size(); ++index) {
          cuts[chunk].push_back({arc, index, points[index]});
        }
      }
    }
    sums.push_back(sum);
  };
  std::vector<double> lengths(std::size_t{components.count} + 1, 0);
  for (const auto& [part, length] : collect<Sum>({chunks.number(), 1}, {}, sum_chunk)) {
    lengths[part] += length;
  }
  network.total_length = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  rank_components(network, std::move(components), lengths);
  for (const std::vector<Cut>& some : cuts) {
    cut_chains(network, some);
  }
}

/// The edge keeps the part before the cut. Returns the new vertex.
VertexId cut_chain(Network& network, const Cut& cut) {
  Graph& graph = network.graph;
  const ChainPoints points = network.points_of(cut.edge);
  const auto [head, twin, weight] = graph.arcs[cut.edge];
  const VertexId tail = graph.tail(cut.edge);
  const VertexId vertex = graph.vertex_count();
  const auto back = static_cast<ArcId>(graph.arcs.size());
  graph.arcs[cut.edge] = {vertex, back};
  graph.arcs[twin] = {vertex, back + 1};
  graph.arcs.insert(graph.arcs.end(), {{tail, cut.edge}, {head, twin}});
  graph.first_arc.push_back(back + 2);
  network.points.push_back(cut.point);
  network.lane_of_arc.insert(network.lane_of_arc.end(),
                             {network.lane_of_arc[twin], network.lane_of_arc[cut.edge]});
  network.length_of_arc.resize(network.length_of_arc.empty() ? 0 : graph.arcs.size());

  const std::uint32_t before = cut.point == points[cut.index] ? cut.index - 1 : cut.index;
  const bool has_bends_after = cut.index + 2 < points.size();
  network.bend_count -= cut.index - before;
  network.bend_of_arc[cut.edge] = before > 0 ? points.bend_at(1) : no_bend;
  network.bend_of_arc[twin] = has_bends_after ? network.bend_of_arc[twin] : no_bend;
  network.bend_of_arc.push_back(before > 0 ? points.bend_at(before) : no_bend);
  network.bend_of_arc.push_back(has_bends_after ? points.bend_at(cut.index + 1) : no_bend);

  const bool is_within = network.component[tail] == network.component[head];
  network.component.push_back(is_within ? network.component[tail] : network.component_length.size());
  network.component_length.resize(network.component_length.size() + (is_within ? 0 : 1));
  return vertex;
}

}  // namespace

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

std::vector<VertexId> cut_chains(Network& network, std::span<const Cut> cuts) {
  const Graph& graph = network.graph;
  check_size(graph.arcs.size() / 2 + cuts.size(), *network.metadata, {});
  // Cutting each edge from its head back leaves the indices of its other cuts as they were.
  std::vector<std::tuple<ArcId, std::int64_t, double, std::size_t>> order(cuts.size());
  for_indices(cuts.size(), [&](std::size_t index) {
    const Cut& cut = cuts[index];
    order[index] = {cut.edge, -std::int64_t{cut.index},
                    -squared(cut.point - network.points_of(cut.edge)[cut.index]), index};
  });
  tbb::parallel_sort(order.begin(), order.end());

  std::vector<ArcId> changed;
  const auto count_length = [&](ArcId arc, double sign) {
    const double length = sign * network.road_length(arc);
    const ComponentId part = network.component[graph.tail(arc)];
    network.total_length += length;
    network.component_length[part] += part == network.component[graph.arcs[arc].head] ? length : 0;
  };
  std::vector<VertexId> vertices(cuts.size());
  for (const auto& [edge, index, distance, slot] : order) {
    const Cut& cut = cuts[slot];
    const ChainPoints points = network.points_of(edge);
    if (cut.index == 0 && cut.point == points[0]) {
      vertices[slot] = graph.tail(edge);
    } else if (cut.index + 2 >= points.size() && cut.point == points[points.size() - 1]) {
      vertices[slot] = graph.arcs[edge].head;
    } else {
      if (changed.empty() || changed.back() != edge) {
        count_length(edge, -1);
        changed.push_back(edge);
      }
      changed.back() = graph.arcs[edge].twin;
      changed.push_back(edge);
      vertices[slot] = cut_chain(network, cut);
    }
  }
  for_blocks(changed.size(), [&](std::size_t begin, std::size_t end) {
    weigh_edges(network, std::span(changed).subspan(begin, end - begin), {});
  });
  for (const ArcId arc : changed) {
    count_length(arc, 1);
  }
  return vertices;
}

Network build_network(Lines lines, BuildOptions options, Warnings& warnings, const StageProgress& progress) {
  progress(0);
  Network network;
  network.metadata = lines.metadata;
  network.crossings = options.crossings = options.crossings_for(lines.metadata->prefers_vertices);
  ChainSet set = planarize(lines, options, warnings, progress.part(0, 0.7));
  if (set.chains.empty()) {
    throw NothingToMeasure("no-roads", network.metadata->name, "no line has any length",
                           "Check the layer's coordinates");
  }
  adopt_features(network, std::move(lines.roads));
  const auto is_ferry = [](const Feature& road) { return road.is_ferry; };
  network.has_ferries = std::ranges::any_of(network.roads, is_ferry) &&
                        !std::ranges::all_of(set.chains, [&](const Chain& chain) {
                          return is_only(network.roads, chain.forward, chain.backward, is_ferry);
                        });
  link_graph(network, std::move(set), progress.part(0.7, 0.85));
  weigh_graph(network, progress.part(0.85, 0.95));
  find_components(network);
  progress(1);
  return network;
}

}  // namespace roadspan
