// The ways between places and the open roads: private roads, and whatever lies behind those or behind a gate.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include <optional>
#include "core/graph/search.hpp"
#include "core/places/road_finder.hpp"

namespace roadspan {

/// The drives are a small, two-way network of their own. What the places use of it is copied into the main
/// one as trees of spurs. Each tree hangs from one vertex, so no trip can pass through it.
class Drives {
 public:
  /// Null if none meets the box. The parts that hold the `open` components are never enclosed.
  static std::unique_ptr<Drives> find(const Network& network, const ChainIndex& index, const Box& box,
                                      std::span<const ComponentId> open);

  /// Whether only drives join that component of the main network to the open roads.
  bool encloses(ComponentId component) const { return is_enclosed_[component] != 0; }

  /// Whether this edge of the drives is a copy of one in the main network.
  bool is_copy(ArcId edge) const { return copied_component_[drives_.road_of_edge(edge)] != no_vertex; }

  /// The drives that lead to an open road. Those that lead to a wanted one are wanted.
  Ground ground(const EdgeTest& is_wanted) const;

  /// The points of the main network that a drive meets.
  std::vector<Cut> mouths() const;

  struct Visitor {
    Cut landing;
    PlaceOnRoad* placed;
  };

  /// Adds to `spurs` the way to each from its nearest open road, in a measured component if there is one, and
  /// gives it the far end. Where there are `stations`, places and stations also get the sides by which they
  /// reach each other without going out. The network has been cut at the `mouths`. No ground may be used
  /// after this.
  void follow(std::span<const Visitor> visitors, Network& network, std::span<const VertexId> mouths,
              const Flags& is_measured, std::optional<Direction> stations, std::vector<Spur>& spurs);

 private:
  struct Mouth {
    Cut own;
    Cut main;
    ComponentId component;
    RoadId road;
    bool takes_ends;
  };

  Drives(Lines lines, std::vector<ComponentId> copied_component);

  /// The graph of the drives, in which the wrong way along a one-way road is a last resort.
  Graph heeding_directions() const;

  void find_mouths(const Network& network, const ChainIndex& index);

  std::vector<Oneway> directions_;  ///< For each road of the drives.
  Network drives_;
  ChainIndex index_;
  std::vector<ComponentId>
      copied_component_;  ///< For each road of the drives; `no_vertex` for a private one.
  std::vector<Mouth> mouths_;
  Flags is_enclosed_;
};

}  // namespace roadspan
