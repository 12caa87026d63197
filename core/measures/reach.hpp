// How well a set of stations serves a network.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/skeleton_search.hpp"
#include "core/graph/trip.hpp"

namespace roadspan {

/// The length of an arc's edge; or nothing if it is no road, as a ferry is none.
using RoadLength = std::function<std::optional<double>(ArcId)>;

struct WorstServed {
  double cost = 0;
  VertexId station = no_vertex;
  Trip trip;  ///< As it is travelled: from the station, or going backward, to it.
};

/// One search from all the stations at once, and what follows from it. Everything is exact.
class Service {
 public:
  /// Both lists are sorted, and all can reach each other. The roads are the edges between two of the
  /// vertices. The arguments must outlive this, and the search must not be run again before then.
  Service(SkeletonSearch& search, std::span<const VertexId> stations, std::span<const VertexId> vertices,
          RoadLength length_of, Direction direction);

  /// `ends` are among the vertices.
  WorstServed worst_among(std::span<const VertexId> ends) const;

  /// Of all points of the roads. On a one-way road, that may be the very end of an edge, as reached along it.
  WorstServed worst_anywhere() const;

  struct Spread {
    std::vector<double> percentiles;
    double covered = 0;
  };

  /// For each share, the least cost within which that much of the road length lies; and the share that lies
  /// within `within`. Not a number if the roads have no length.
  Spread spread(std::span<const double> shares, double within) const;

  /// The costs along an edge between two of the vertices.
  Span span_of(VertexId tail, ArcId arc) const;

 private:
  /// A piece of road along which the cost rises steadily.
  struct Slope {
    double low;
    double high;
    double length;

    double length_within(double cost) const {
      return cost >= high ? length : cost <= low ? 0 : length * (cost - low) / (high - low);
    }
  };

  /// Gathers the roads into a copy of `empty` for each of a fixed number of blocks, in parallel.
  template <typename Tally, typename Visit>
  std::vector<Tally> tally_roads(const Tally& empty, const Visit& visit) const;

  template <typename Tally, typename Visit>
  std::vector<Tally> tally_slopes(const Tally& empty, const Visit& visit) const;

  WorstServed route_to(VertexId vertex) const;

  const SkeletonSearch& search_;
  const Graph& graph_;
  std::span<const VertexId> vertices_;
  VertexSet index_;
  RoadLength length_of_;
  Direction direction_;
  std::vector<double> distances_;
};

}  // namespace roadspan
