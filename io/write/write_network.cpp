#include "io/write/write_network.hpp"

#include <array>

#include "io/gdal/geometry.hpp"
#include "io/map/maps.hpp"
#include "io/write/layer_writer.hpp"
#include "io/write/styles.hpp"

namespace roadspan {
namespace {

enum NetworkLayer : std::size_t { edges_layer, nodes_layer, gaps_layer };

constexpr VertexId vertices_between_reports = 4096;

std::vector<LayerSpec> network_specs(Unit unit) {
  std::vector<LayerSpec> specs{{network_layers[edges_layer],
                                wkbLineString,
                                {{"component", OFTInteger},
                                 {"cost", OFTReal},
                                 {"back_cost", OFTReal},
                                 {"source", OFTString},
                                 {"source_fid", OFTInteger64},
                                 {"from_node", OFTInteger64},
                                 {"to_node", OFTInteger64}}},
                               {network_layers[nodes_layer],
                                wkbPoint,
                                {{"node", OFTInteger64}, {"component", OFTInteger}, {"degree", OFTInteger}}},
                               {network_layers[gaps_layer],
                                wkbPoint,
                                {{"node", OFTInteger64},
                                 {"component", OFTInteger},
                                 {"width", OFTReal},
                                 {"source", OFTString},
                                 {"source_fid", OFTInteger64},
                                 {"near_comp", OFTInteger},
                                 {"near_src", OFTString},
                                 {"near_fid", OFTInteger64}}}};
  for (LayerSpec& spec : specs) {
    spec.style = layer_style(spec.name, {unit});
    spec.is_large = true;
  }
  return specs;
}

Value integer(std::uint32_t number) {
  return std::int64_t{number};
}

void add_edge(LayerWriter& writer, const Network& network, VertexId tail, ArcId id) {
  const Arc& arc = network.graph.arcs[id];
  const double back_cost = network.graph.arcs[arc.twin].weight;
  const Road& road = network.roads[network.road_of_arc[id]];
  const Crs& crs = network.survey->crs();
  const Point from = network.points[tail];
  const Point to{crs.near(network.points[arc.head].x, from.x), network.points[arc.head].y};
  // A one-way edge from one strongly connected part to another belongs to neither.
  const bool is_within = network.component[tail] == network.component[arc.head];
  writer.add(
      edges_layer, line_geometry(std::array{from, to}, crs, false),
      std::array<Value, 7>{is_within ? integer(network.component[tail]) : Value(), arc.weight,
                           back_cost == closed ? Value() : back_cost, network.survey->sources[road.source],
                           road.fid, integer(tail), integer(arc.head)});
}

std::unique_ptr<OGRPoint> point_at(const Network& network, VertexId vertex) {
  return std::make_unique<OGRPoint>(network.points[vertex].x, network.points[vertex].y);
}

void add_gap(LayerWriter& writer, const Network& network, const Gap& gap) {
  const ArcId arc = network.graph.first_arc[gap.dead_end];
  const Road& own =
      network.roads[std::min(network.road_of_arc[arc], network.road_of_arc[network.graph.arcs[arc].twin])];
  const Road& near = network.roads[gap.near_road];
  const std::vector<std::string>& sources = network.survey->sources;
  writer.add(gaps_layer, point_at(network, gap.dead_end),
             std::array<Value, 8>{integer(gap.dead_end), integer(network.component[gap.dead_end]), gap.width,
                                  sources[own.source], own.fid, integer(network.component[gap.near_vertex]),
                                  sources[near.source], near.fid});
}

}  // namespace

std::vector<std::string> write_network(const Network& network, const std::vector<Gap>& gaps,
                                       const OutputOptions& options, Warnings& warnings,
                                       const Progress& progress) {
  // An interrupt need not wait for the drawing, since there is nothing to undo before the stage begins.
  const std::string picture = options.map.empty() ? "" : network_map(options.map, network, gaps);
  progress(Stage::write, 0);
  StagedFile map(options.map, options.overwrite, [&] { return picture; });
  LayerWriter writer(destination_of(options, network_layers), network_specs(network.survey->unit),
                     network.survey->crs());
  const auto report = [&](VertexId vertex, double start) {
    if (vertex % vertices_between_reports == 0) {
      progress(Stage::write, start + 0.4 * vertex / network.graph.vertex_count());
    }
  };
  network.for_each_edge([&](VertexId tail, ArcId arc) {
    add_edge(writer, network, tail, arc);
    report(tail, 0);
  });
  for (VertexId vertex = 0; vertex < network.graph.vertex_count(); ++vertex) {
    writer.add(nodes_layer, point_at(network, vertex),
               std::array{integer(vertex), integer(network.component[vertex]),
                          integer(network.graph.degree(vertex))});
    report(vertex, 0.4);
  }
  for (const Gap& gap : gaps) {
    add_gap(writer, network, gap);
  }
  map.check();
  std::vector<std::string> files =
      writer.commit(warnings, [&](double share) { progress(Stage::write, 0.8 + 0.2 * share); });
  map.commit(files);
  return files;
}

}  // namespace roadspan
