// A graph with its geometry, and the source feature of each arc.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/graph/components.hpp"
#include "core/network/places.hpp"
#include "core/noding/build_options.hpp"

namespace roadspan {

struct Arrangement;

struct Network {
  std::shared_ptr<const Survey> survey;
  Crossings crossings = Crossings::planar;
  std::vector<Road> roads;
  std::vector<Point> points;  ///< For each vertex.
  Graph graph;
  std::vector<RoadId> road_of_arc;  ///< `no_road` where the arc is closed.
  /// Numbered by falling road length, so 0 is the largest. With one-way roads, strongly connected.
  std::vector<ComponentId> component;
  std::vector<double> component_length;
  double total_length = 0;
  bool has_only_ferries = false;  ///< Only then do ferries count as road length.
  /// If there was a layer of ends: those that found a road, sorted by vertex.
  std::optional<std::vector<PlaceOnRoad>> places;

  /// In the order given. One that found no road has `no_vertex`.
  std::vector<PlaceOnRoad> landmarks;

  /// The share of the road length that lies within a component.
  double share(ComponentId id) const { return total_length > 0 ? component_length[id] / total_length : 1; }

  /// What the edge of an arc adds to the road length.
  double road_length(ArcId arc) const;

  /// Calls `visit(tail, arc)` once for each edge, with an arc that is open.
  template <typename Visit>
  void for_each_edge(const Visit& visit) const {
    for (VertexId tail = 0; tail < graph.vertex_count(); ++tail) {
      for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
        const ArcId twin = graph.arcs[arc].twin;
        if (road_of_arc[arc] != no_road && (arc < twin || road_of_arc[twin] == no_road)) {
          visit(tail, arc);
        }
      }
    }
  }
};

/// Sets `component` and `component_length`, given the road length within each of the components.
void rank_components(Network& network, Components components, std::span<const double> length);

/// What regions that share one network need of it. Either may be empty.
struct RegionNeeds {
  /// Adds vertices, once the roads are joined.
  std::function<void(Arrangement&)> split;
  /// The parts to which places are drawn, in place of the largest. It is given the network without them.
  std::function<std::vector<ComponentId>(const Network&)> measured_parts;
};

/// Planarizes and measures the lines. The arcs of each vertex are in anticlockwise order.
Network build_network(Lines lines, BuildOptions options, const PlaceChoice& places, Warnings& warnings,
                      const Progress& progress = no_progress, const RegionNeeds& regions = {});

}  // namespace roadspan
