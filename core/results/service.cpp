#include "core/results/service.hpp"

#include <algorithm>
#include "core/base/large_vector.hpp"

namespace roadspan {

Service::Service(const Network& network, std::span<const PlaceOnRoad> stations, Direction direction)
    : stations_(stations),
      places_(network.places),
      arrivals_(large_vector<Arrival>(places_.size())),
      search_(network.graph) {
  for (std::uint32_t index = 0; index < stations.size(); ++index) {
    stations[index].for_each_side([&](VertexId vertex) {
      sides_.push_back({vertex, stations[index].place.delay, index});
    });
  }
  std::sort(sides_.begin(), sides_.end());
  search_.start(sources(), direction);
  search_.extend();
  for_indices(places_.size(), [&](std::size_t index) { arrivals_[index] = find_arrival(places_[index]); });
}

std::vector<Source> Service::sources() const {
  std::vector<Source> all(sides_.size());
  std::ranges::transform(sides_, all.begin(), [](const StationSide& side) {
    return Source{{side.vertex}, side.delay};
  });
  return all;
}

const PlaceOnRoad& Service::station_at(VertexId vertex) const {
  return stations_[std::ranges::lower_bound(sides_, vertex, {}, &StationSide::vertex)->station];
}

Service::Arrival Service::find_arrival(const PlaceOnRoad& place) const {
  Arrival best;
  place.for_each_side([&](VertexId vertex) {
    best = distances()[vertex] < best.cost ? Arrival{distances()[vertex], vertex} : best;
  });
  return best;
}

std::span<const std::uint32_t> Service::nearest() const {
  std::call_once(has_nearest_, [&] { nearest_ = nearest_stations(search_, sides_); });
  return nearest_;
}

std::span<const double> Service::without_nearest(double limit) const {
  std::call_once(has_second_,
                 [&] { second_ = distances_without_nearest(distances(), sides_, nearest(), limit); });
  return second_;
}

}  // namespace roadspan
