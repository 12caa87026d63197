// The roads of a map, at a cost in time and file size that stays small for large networks.
#pragma once

#include <functional>
#include <vector>

#include "core/network/network.hpp"
#include "io/map/view.hpp"

namespace roadspan {

/// Roads that are drawn alike.
struct RoadLayer {
  Pen pen;  ///< Its width is relative to that of an ordinary road.
  std::vector<Polyline> lines;
};

/// Adds each edge to the layer that `layer_of(tail, head)` gives, joined with its neighbours into long lines.
void add_edges(const View& view, const Network& network,
               const std::function<std::size_t(VertexId, VertexId)>& layer_of,
               std::vector<RoadLayer>& layers);

/// The first layer lies lowest. The denser the roads are, the thinner they are drawn.
void draw_roads(Canvas& canvas, const std::vector<RoadLayer>& layers);

}  // namespace roadspan
