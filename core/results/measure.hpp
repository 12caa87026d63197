// What a measure is given, and what it must give back. Nothing else in a run depends on which one it is.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "core/measures/bounds/solution.hpp"
#include "core/network/network.hpp"
#include "core/results/outcome.hpp"

namespace roadspan {

/// What a region holds of a network. A chain with bends lies wholly within it, or wholly outside.
struct RegionRoads {
  struct Edge {
    ArcId arc;
    RoadId road;    ///< One of the region's own; or `no_road` if most of the edge lies outside.
    double length;  ///< The road length that the region has of it.
  };
  std::vector<VertexId> vertices;  ///< Sorted.
  std::vector<Edge> edges;         ///< Sorted.
};

/// A vertex at which a landmark meets the roads.
using LandmarkAt = std::pair<VertexId, const PlaceOnRoad*>;

/// The connected part of a network that is to be measured.
struct Part {
  const Network& network;
  const MeasureTerms& terms;
  std::span<const VertexId> vertices;   ///< Sorted, and able to reach each other. None lies only on ferries.
  const RegionRoads* region;            ///< Null if the part is whole.
  Ends ends;                            ///< Among the vertices and the bends of their roads.
  bool ends_anywhere;                   ///< Every point of those roads is an end too.
  std::span<const PlaceOnRoad> places;  ///< If the network has places: those in play, sorted by vertex.
  std::span<const LandmarkAt> landmarks;  ///< In its component, by vertex. Of several at one, the first.
  /// A finished search from those. Regions share it, so the direction must always be the same.
  std::function<const Search&(Direction)> search_from_landmarks;
  SearchPair& searches;  ///< For this thread alone.
  const SolveOptions& options;
  bool has_ways_not_for_cars;  ///< Anywhere in the network.
  Warnings& warnings;          ///< Of those with one code, only that of the longest route is shown.

  double& figure(Route& route, std::string_view name) const { return route.figures.at(terms.index_of(name)); }

  /// For an edge at one of the vertices: its road if a trip may start or stop on it, and otherwise `no_road`.
  RoadId road_of(ArcId arc) const {
    const VertexId head = network.graph.arcs[arc].head;
    const VertexId tail = network.graph.tail(arc);
    if (network.component[head] != network.component[tail] || network.is_at_sea(arc)) {
      return no_road;
    }
    if (region == nullptr) {
      return network.road_of_edge(arc);
    }
    const auto edge =
        std::ranges::lower_bound(region->edges, network.graph.edge_of(arc), {}, &RegionRoads::Edge::arc);
    const bool is_own = edge != region->edges.end() && edge->arc == network.graph.edge_of(arc) &&
                        std::ranges::binary_search(vertices, head) &&
                        std::ranges::binary_search(vertices, tail);
    return is_own ? edge->road : no_road;
  }

  bool has_road(ArcId arc) const { return road_of(arc) != no_road; }

  /// Their shares, if the edge is one of its roads.
  std::vector<double> bends_of(ArcId edge) const {
    return network.bend_of_arc[edge] != no_bend && has_road(edge) ? network.bend_shares(edge)
                                                                  : std::vector<double>();
  }

  /// Its vertices and its bends. They refer to this part.
  Ends all_points() const {
    return {vertices, [this](ArcId edge) { return bends_of(edge); }};
  }

  bool holds(VertexId vertex) const {
    return vertex != no_vertex && network.component[vertex] == network.component[vertices.front()];
  }

  /// Visits each stretch of its roads once, as its arcs in order. A stretch lies on one source feature, and
  /// passes no place where three roads meet.
  template <typename Visit>
  void for_each_stretch(const Visit& visit) const {
    for_each_run(
        network.graph, vertices, [&](ArcId arc) { return has_road(arc) && !network.wraps(arc); },
        [&](ArcId arc, ArcId next) { return road_of(arc) == road_of(next); }, visit);
  }
};

struct MeasureNeeds {
  /// If trips run between the ends and stations: the option that gives those. A part then needs a station and
  /// an end, and not two ends.
  std::optional<OptionId> stations;
  bool roads_up_to_outlines = false;  ///< It measures every point of a region's roads, whatever the ends.
  bool one_part = false;              ///< It cannot be run on every part, so that is never advised.
};

struct Measure {
  MeasureTerms terms;
  /// Called from many threads at once. The route's share is filled in afterwards.
  std::function<Route(const Part&)> solve;
  MeasureNeeds needs;
};

enum class EndRule { vertices, junctions, anywhere };
enum class ComponentRule { largest, all };

/// What is asked of a network.
struct Question {
  Measure measure;
  EndRule ends = EndRule::vertices;
  ComponentRule components = ComponentRule::largest;
  SolveOptions solve;
};

}  // namespace roadspan
