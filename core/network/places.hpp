// The places that `--ends-layer` names, such as schools, and where they meet the roads.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/noding/arrangement.hpp"

namespace roadspan {

struct Place {
  Point point;
  std::string source;
  std::int64_t fid = 0;
  std::string name;  ///< From a field called `name`, if there is one.
  /// A landmark is no end. A measure needs it on the roads for a purpose of its own, as with a station.
  bool is_landmark = false;
};

/// A place farther than this from every road, in metres, probably does not belong to the network.
inline constexpr double far_place_distance = 1000;

struct PlaceChoice {
  std::vector<Place> places;
  bool has_ends = false;  ///< There is a layer of ends, even if none of its places is here.
  double range = closed;  ///< Places farther than this from every road are left out.
};

struct PlaceOnRoad {
  Place place;
  VertexId vertex = no_vertex;
  double offset = 0;  ///< From the place to the road. It is no part of a route.
};

struct NearestRoad {
  std::uint32_t segment = 0;
  Point point;
  double squared_distance = closed;
};

/// The nearest point within `range` on a segment that `accept` allows. `tree` is the arrangement's index.
NearestRoad nearest_road(const Arrangement& arrangement, const BoxTree& tree, const Ruler& ruler, Point point,
                         double range, const std::function<bool(const Segment&)>& accept = {});

/// Gives each place within `range` of a road a vertex at the nearest point, splitting a segment if need be.
/// The others get `no_vertex`.
std::vector<PlaceOnRoad> put_on_roads(Arrangement& arrangement, std::span<const Place> places,
                                      const Lines& lines, double range);

}  // namespace roadspan
