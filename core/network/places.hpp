// The places that `--ends-layer` names, such as schools, and where they meet the roads.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/graph/components.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

struct Place {
  Point point;  ///< Not a number if the feature has no place on the map.
  std::string source;
  std::int64_t fid = 0;
  std::string name;  ///< Empty if the layer gives none.
  double weight = 1;
  double delay = NAN;  ///< Of a station, if its layer gives one.
  /// A landmark is no end. A measure needs it on the roads for a purpose of its own, as with a station.
  bool is_landmark = false;
  /// Even in a tunnel, or where no trip starts, as the end of a new link may. A ferry is no road.
  bool goes_on_any_road = false;

  bool has_point() const { return !std::isnan(point.x); }
  std::string label() const { return name.empty() ? "feature " + std::to_string(fid) : name; }
};

/// A place farther than this from every road, in metres, probably does not belong to the network.
inline constexpr double far_place_distance = 1000;

struct PlaceChoice {
  std::vector<Place> places;
  bool has_ends = false;  ///< There is a layer of ends, even if none of its places is here.
  double range = closed;  ///< Places farther than this from every road are another network's, and ignored.
  bool measures_all_parts = false;  ///< Otherwise places are drawn to the largest part.
};

struct PlaceOnRoad {
  Place place;
  VertexId vertex = no_vertex;
  double offset = 0;                  ///< From the place to the road. It is no part of a route.
  bool splits_road = false;           ///< The vertex exists only because places were put there.
  std::vector<VertexId> other_sides;  ///< If the vertex is at a barrier.
};

}  // namespace roadspan
