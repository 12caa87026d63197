// A graph of junctions and chains, with the bends and the source features beside it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/graph/components.hpp"
#include "core/graph/trip.hpp"
#include "core/network/places.hpp"
#include "core/noding/build_options.hpp"
#include "core/noding/chains.hpp"

namespace roadspan {

/// What is still needed of a `Road` once the lines are joined.
struct Feature {
  std::int64_t fid = 0;
  std::uint32_t group = 0;
  std::uint32_t source : 28 = 0;
  bool is_ferry : 1 = false;
  bool takes_places : 1 = true;
  bool is_not_for_cars : 1 = false;
  bool is_underground : 1 = false;
};

struct Network {
  std::shared_ptr<const Metadata> metadata;
  Crossings crossings = Crossings::planar;
  std::vector<Feature> roads;
  std::vector<double> rate_of_lane;  ///< Cost for each unit of length. Empty where the weights are lengths.
  std::uint64_t feature_count = 0;

  Graph graph;
  std::vector<Point> points;  ///< For each vertex of the graph.
  std::vector<Point> bends;
  std::vector<Lane> lane_of_arc;      ///< `no_lane` where the arc is closed.
  std::vector<BendId> bend_of_arc;    ///< The first that it passes, or `no_bend`.
  std::vector<double> length_of_arc;  ///< Empty where the weights are lengths.

  /// Numbered by falling road length, so 0 is the largest. With one-way roads, strongly connected. A chain
  /// from one to another has no bends, since each would be a component of its own.
  std::vector<ComponentId> component;
  std::vector<double> component_length;
  double total_length = 0;
  std::uint64_t bend_count = 0;
  bool has_ferries =
      false;  ///< And other roads. A network of nothing but ferries is measured like any other.

  /// If there was a layer of ends: those that found a road, sorted by vertex.
  std::optional<std::vector<PlaceOnRoad>> places;
  /// In the order given. One that found no road has `no_vertex`.
  std::vector<PlaceOnRoad> landmarks;

  /// The share of the road length that lies within a component.
  double share(ComponentId id) const { return total_length > 0 ? component_length[id] / total_length : 1; }

  ChainPoints points_of(ArcId arc) const {
    const ArcId twin = graph.arcs[arc].twin;
    return {points[graph.arcs[twin].head], points[graph.arcs[arc].head], bends.data(), bend_of_arc[arc],
            bend_of_arc[twin]};
  }

  /// Whether the arc joins the two sides of the map. It has no length, and would be drawn right across it.
  bool wraps(ArcId arc) const {
    return bend_of_arc[arc] == no_bend &&
           metadata->crs().wraps(points[graph.tail(arc)].x, points[graph.arcs[arc].head].x);
  }

  Box box_of(ArcId arc) const {
    return wraps(arc) ? Box{points_of(arc)[0], points_of(arc)[0]} : points_of(arc).box();
  }

  /// The same for both arcs of an edge, though overlapping roads may serve one each.
  RoadId road_of_edge(ArcId arc) const {
    return road_of(std::min(lane_of_arc[arc], lane_of_arc[graph.arcs[arc].twin]));
  }

  /// Whether `test` holds for the road of each direction of the arc's edge that is open.
  template <typename Test>
  bool is_only(ArcId arc, const Test& test) const {
    return roadspan::is_only(roads, lane_of_arc[arc], lane_of_arc[graph.arcs[arc].twin], test);
  }

  /// Whether nobody could start or stop on the arc's edge.
  bool is_at_sea(ArcId arc) const {
    return has_ferries && is_only(arc, [](const Feature& road) { return road.is_ferry; });
  }

  /// What the edge of an arc adds to the road length.
  double road_length(ArcId arc) const {
    return is_at_sea(arc) ? 0
           : !length_of_arc.empty()
               ? length_of_arc[arc]
               : std::min(graph.arcs[arc].weight, arc_weight(graph, arc, Direction::backward));
  }

  /// The cost of so much length along an arc.
  double cost_of(ArcId arc, double length) const {
    const Lane lane = lane_of_arc[arc];
    return lane == no_lane ? closed : rate_of_lane.empty() ? length : length * rate_of_lane[lane];
  }

  /// For each bend of an arc, the share of its length that lies before it. They are measured anew.
  std::vector<double> bend_shares(ArcId arc) const;

  /// Orders two arcs that leave one vertex anticlockwise.
  bool comes_first_around(ArcId a, ArcId b) const;

  /// Appends the points of a leg after its first, and also the first if the path is empty.
  void extend_path(std::vector<Point>& path, const Leg& leg) const;

  Point point_at(const Position& position) const { return points_at({&position, 1}).front(); }
  /// Quickest where those of one edge come together.
  std::vector<Point> points_at(std::span<const Position> positions) const;

  /// Calls `visit(tail, arc)` once for each edge, with an arc that is open.
  template <typename Visit>
  void for_each_edge(const Visit& visit) const {
    for (VertexId tail = 0; tail < graph.vertex_count(); ++tail) {
      for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
        const ArcId twin = graph.arcs[arc].twin;
        if (lane_of_arc[arc] != no_lane && (arc < twin || lane_of_arc[twin] == no_lane)) {
          visit(tail, arc);
        }
      }
    }
  }
};

/// Sets `component` and `component_length`, given the road length within each of the components.
void rank_components(Network& network, Components components, std::span<const double> length);

/// Planarizes and measures the lines.
Network build_network(Lines lines, BuildOptions options, Warnings& warnings,
                      const StageProgress& progress = {});

/// A point of a chain, which is its point at `index` or lies between that and the next.
struct Cut {
  ArcId edge;
  std::uint32_t index;
  Point point;
};

/// Gives the graph a vertex at each cut that lacks one, and returns the vertex of each. Nothing is linked
/// again, so the cost follows the cuts. Old vertices and arcs keep their ids.
std::vector<VertexId> cut_chains(Network& network, std::span<const Cut> cuts);

/// The edges of a network as it stands, by their boxes.
struct ChainIndex {
  explicit ChainIndex(const Network& network);

  /// Visits each edge whose box meets this one, in rising order.
  template <typename Visit>
  void query(const Box& box, const Visit& visit) const {
    tree.query(box, [&](std::uint32_t index) { visit(edges[index]); });
  }

  std::vector<ArcId> edges;
  BoxTree tree;
};

/// The dead ends that barriers made, by their place.
std::multimap<Point, VertexId> barrier_sides(const Network& network);

}  // namespace roadspan
