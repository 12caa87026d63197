#pragma once

#include <mutex>
#include <span>
#include <vector>

#include "core/measures/reach.hpp"
#include "core/network/network.hpp"

namespace roadspan {

/// One search from a set of stations, over all that they reach. Threads may share it.
class Service {
 public:
  /// Both must outlive it. A station with no vertex serves nothing.
  Service(const Network& network, std::span<const PlaceOnRoad> stations, Direction direction);

  std::span<const PlaceOnRoad> stations() const { return stations_; }
  std::vector<Source> sources() const;
  const Search& search() const { return search_; }
  const Distances& distances() const { return search_.distances(); }

  /// The one whose trips start at this vertex, which must be the start of a shortest trip.
  const PlaceOnRoad& station_at(VertexId vertex) const;

  struct Arrival {
    double cost = closed;
    VertexId side = no_vertex;  ///< The one that is served soonest, if any is reached.
  };

  /// For one of the network's places, or a station.
  Arrival at(const PlaceOnRoad& place) const {
    return place.place.is_landmark ? find_arrival(place) : arrivals_[&place - places_.data()];
  }

  /// For each vertex, the index of its station, or `no_station`.
  std::span<const std::uint32_t> nearest() const;

  /// For each vertex, its cost if that station closed, or `closed` if that is over `limit`, which must always
  /// be the same.
  std::span<const double> without_nearest(double limit) const;

 private:
  Arrival find_arrival(const PlaceOnRoad& place) const;

  std::span<const PlaceOnRoad> stations_;
  std::span<const PlaceOnRoad> places_;
  std::vector<Arrival> arrivals_;   ///< For each place.
  std::vector<StationSide> sides_;  ///< Sorted.
  Search search_;
  mutable std::once_flag has_nearest_;
  mutable std::vector<std::uint32_t> nearest_;
  mutable std::once_flag has_second_;
  mutable std::vector<double> second_;
};

}  // namespace roadspan
