#include "core/closures/close_roads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include "core/base/text.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/places/road_finder.hpp"

namespace roadspan {
namespace {

/// The roads, the ferries and the drives of places. A walk to the road is none.
ChainIndex index_of_ways(const Network& network) {
  std::vector<ArcId> edges = edges_in(network.graph);
  std::erase_if(edges, [&](ArcId edge) { return network.wraps(edge) || network.is_walk(edge); });
  return {network, std::move(edges)};
}

/// A ring with no inside.
Polygon there_and_back(std::vector<Point> line) {
  const std::vector<Point> back(line.rbegin() + 1, line.rend());
  line.insert(line.end(), back.begin(), back.end());
  return {std::move(line)};
}

/// On the nearest road; or if a drive is nearer, on each of the spurs that follow it there.
std::vector<Cut> nearest_spots(const Network& network, const ChainIndex& index, Point point, double range) {
  const Ruler& ruler = *network.metadata->ruler;
  std::vector<Cut> spots;
  const auto nearest = [&](bool is_spur, double within) {
    return nearest_road(
        index.tree, [&](std::uint32_t item) { return network.points_of(index.edges[item]); }, ruler.crs(),
        ruler.metric_at(point), point, within,
        [&](std::uint32_t item) {
          return network.is_spur(index.edges[item]) == is_spur &&
                 std::ranges::find(spots, index.edges[item], &Cut::edge) == spots.end();
        });
  };
  try {
    const double slack = network.metadata->default_snap;
    const NearestRoad road = nearest(false, range);
    for (range = std::min(range, std::sqrt(road.squared_distance) - slack / 2);
         range > 0 && !network.all_take_ends;) {
      const NearestRoad drive = nearest(true, range);
      if (drive.squared_distance == closed) {
        break;
      }
      spots.push_back(cut_at(network, index.edges[drive.item], drive));
      range = std::min(range, std::sqrt(drive.squared_distance) + slack);
    }
    if (spots.empty() && road.squared_distance != closed) {
      spots.push_back(cut_at(network, index.edges[road.item], road));
    }
    return spots;
  } catch (const Error&) {
    return {};  // It is so far away that the roads' projection cannot measure there.
  }
}

Box extent_of_closure(const Closure& closure) {
  Box box = box_of(closure.points);
  for (const std::vector<Point>& line : closure.lines) {
    box.add(box_of(line));
  }
  for (const Polygon& polygon : closure.polygons) {
    box.add(box_of(polygon.front()));
  }
  return box;
}

/// For each arm of a closed spot, the two closed arcs of no length that lead to its open part.
std::vector<std::array<ArcId, 2>> ways_to_sides(const Network& network, VertexId spot) {
  const Graph& graph = network.graph;
  std::vector<std::array<ArcId, 2>> ways;
  for (ArcId arc = graph.first_arc[spot]; arc < graph.first_arc[spot + 1]; ++arc) {
    const ArcId onward = graph.next_around(graph.arcs[arc].head, graph.arcs[arc].twin);
    if (!network.is_walk(arc) && network.points[graph.arcs[onward].head] == network.points[spot] &&
        std::ranges::binary_search(network.no_ends, graph.arcs[onward].head)) {
      ways.push_back({arc, onward});
    }
  }
  return ways;
}

/// What stands at a closed spot stays joined to the side with most road. For the trips of stations, a place
/// or a station there has the other sides too, as it does at a barrier.
void keep_sides_of_spots(Network& network, std::span<const VertexId> spots, VertexId first_new) {
  const auto side_of = [&](const std::array<ArcId, 2>& way) { return network.graph.arcs[way[1]].head; };
  std::vector<ArcId> kept;
  std::map<VertexId, std::vector<VertexId>> other_sides;
  for (const VertexId spot : spots) {
    const std::vector<std::array<ArcId, 2>> ways = ways_to_sides(network, spot);
    const bool may_hold_an_end = spot < first_new || !std::ranges::binary_search(network.no_ends, spot);
    if (!may_hold_an_end || ways.empty()) {
      continue;
    }
    const auto best =
        std::ranges::min(ways, {}, [&](const auto& way) { return network.component[side_of(way)]; });
    kept.insert(kept.end(), best.begin(), best.end());
    for (const auto& way : ways) {
      if (way != best) {
        other_sides[spot].push_back(side_of(way));
      }
    }
  }
  for (std::vector<PlaceOnRoad>* list : {&network.places, &network.landmarks}) {
    for (PlaceOnRoad& placed : *list) {
      if (const auto found = other_sides.find(placed.vertex); found != other_sides.end()) {
        std::ranges::copy(found->second, std::back_inserter(placed.other_sides));
      }
    }
  }
  reopen_edges(network, kept);
}

}  // namespace

struct ClosurePlan::Touches {
  std::vector<std::array<Cut, 2>> pieces;  ///< Each lies within one segment.
  std::vector<Cut> spots;
  bool spares_some = false;
  std::uint32_t closure = 0;
};

ClosurePlan::Touches ClosurePlan::touches(const Network& network, const ChainIndex& index,
                                          const Shape& shape) const {
  const Area& area = shape.area;
  Touches found{.closure = shape.closure};
  std::optional<std::pair<Point, bool>> last;  // Neighbours are on one side unless the outline comes between.
  const auto is_inside = [&](Point point) {
    last = {point,
            last && !area.is_near_outline(box_of(last->first, point)) ? last->second : area.contains(point)};
    return last->second;
  };
  index.query(area.box(), [&](ArcId edge) {
    const ChainPoints points = network.points_of(edge);
    const bool is_near = area.is_near_outline(points.box());
    if (!is_near && (shape.kind != Kind::polygon || !is_inside(points[0]))) {
      return;
    }
    const bool is_spared = spares_bridges_ && shape.kind == Kind::polygon &&
                           network.is_only(edge, [](const Feature& road) { return road.is_bridge; });
    for (std::uint32_t at = 0; at + 1 < points.size(); ++at) {
      std::vector<Point> stops = is_near ? area.cuts(points[at], points[at + 1]) : std::vector<Point>();
      stops = stops.empty() ? std::vector{points[at], points[at + 1]} : std::move(stops);
      const auto cut = [&](std::size_t stop) {
        return Cut{edge, stop + 1 == stops.size() ? at + 1 : at, stops[stop]};
      };
      for (std::size_t stop = 0; stop < stops.size(); ++stop) {
        const bool is_closed =
            stop > 0 && is_inside(0.5 * (stops[stop - 1] + stops[stop])) &&
            (shape.kind == Kind::polygon || (is_inside(stops[stop - 1]) && is_inside(stops[stop])));
        found.spares_some = found.spares_some || (is_closed && is_spared);
        if (is_closed && !is_spared) {
          found.pieces.push_back({cut(stop - 1), cut(stop)});
        }
        if (shape.kind == Kind::cordon && is_inside(stops[stop])) {
          found.spots.push_back(cut(stop));
        }
      }
    }
  });
  return found;
}

ClosurePlan::ClosurePlan(std::vector<Closure> closures, const Network& whole, const ClosureRules& rules,
                         Warnings& warnings)
    : closures_(std::move(closures)), spares_bridges_(rules.spares_bridges) {
  const ChainIndex index = index_of_ways(whole);
  const Box extent = extent_of(whole.points);
  std::vector<std::string> idle;
  for (std::uint32_t number = 0; number < closures_.size(); ++number) {
    Closure& closure = closures_[number];
    bool has_effect = false;
    for (const Point point : closure.points) {
      if (const std::vector<Cut> spots = nearest_spots(whole, index, point, rules.range); !spots.empty()) {
        spots_.emplace_back(spots.front().point, number);
        has_effect = true;
      }
    }
    const auto add = [&](const Polygon& polygon, Kind kind, double length) {
      Shape shape{Area({polygon}, *whole.metadata), kind, number};
      const Touches found = touches(whole, index, shape);
      for (const auto& [from, to] : found.pieces) {
        length -= std::sqrt(squared(to.point - from.point)) / 0.99;
      }
      shape.kind = length < 0 ? Kind::along : kind;
      has_effect = has_effect || found.spares_some || !found.pieces.empty() || !found.spots.empty();
      if (!found.pieces.empty() || !found.spots.empty()) {
        shapes_.push_back(std::move(shape));
      }
    };
    for (const std::vector<Point>& line : closure.lines) {
      add(there_and_back(line), Kind::cordon, drawn_length(line));
    }
    for (const Polygon& polygon : closure.polygons) {
      add(polygon, Kind::polygon, HUGE_VAL);
    }
    if (!has_effect && (!rules.has_other_networks || extent.meets(extent_of_closure(closure)))) {
      idle.push_back(label_of(closure.name, closure.fid));
    }
    closure = {closure.fid, std::move(closure.name)};
  }
  if (!idle.empty() || closures_.empty()) {
    warnings.push_back(
        {"closes-nothing",
         idle.empty()
             ? mention(OptionId::closures) + " has no feature, so no road is closed."
             : fmt::format("Of the {} of {}, {} no road: {}. Check the layer's CRS; a point must lie within "
                           "{} of its road.",
                           counted(closures_.size(), "feature"), mention(OptionId::closures),
                           idle.size() == 1 ? "1 touches" : with_commas(idle.size()) + " touch",
                           quoted_list(idle), describe_target(rules.range, whole.metadata->ruler->unit()))});
  }
  if (spares_bridges_ &&
      std::ranges::none_of(whole.roads, [](const Feature& road) { return road.is_bridge; })) {
    warnings.push_back(
        {"no-levels", "No road is marked as a bridge, so none was spared. Name the field of levels with " +
                          mention(OptionId::level_field) + "."});
  }
}

Network ClosurePlan::apply(const Network& open) const {
  const ChainIndex index = index_of_ways(open);
  std::vector<Touches> all =
      collect<Touches>({shapes_.size(), 16}, {}, [&](std::size_t shape, std::vector<Touches>& found) {
        if (index.tree.meets(shapes_[shape].area.box())) {
          found.push_back(touches(open, index, shapes_[shape]));
        }
      });
  for (const auto& [point, closure] : spots_) {
    all.push_back(
        {.spots = nearest_spots(open, index, point, open.metadata->default_snap), .closure = closure});
  }
  std::vector<Cut> cuts;
  for (const Touches& some : all) {
    for (const auto& [from, to] : some.pieces) {
      cuts.insert(cuts.end(), {from, to});
    }
    cuts.insert(cuts.end(), some.spots.begin(), some.spots.end());
  }

  Network network = open;
  const Graph& graph = network.graph;
  const VertexId first_new = graph.vertex_count();
  const std::vector<VertexId> vertices = cut_chains(network, cuts);
  for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
    if (vertices[cut] >= first_new && cuts[cut].point != open.points_of(cuts[cut].edge)[cuts[cut].index]) {
      network.no_ends.push_back(vertices[cut]);
    }
  }
  std::vector<ClosedEdge> edges;
  std::vector<std::pair<VertexId, std::uint32_t>> spots;
  auto vertex = vertices.begin();
  for (const Touches& some : all) {
    for (const auto& [from, to] : some.pieces) {
      // The second arc of a cut leads on along its chain.
      for (VertexId at = *vertex++, end = *vertex++; at != end; at = graph.arcs[edges.back().edge].head) {
        edges.push_back({at < first_new ? from.edge : graph.first_arc[at] + 1, some.closure});
      }
    }
    for (std::size_t spot = 0; spot < some.spots.size(); ++spot) {
      spots.emplace_back(*vertex++, some.closure);
    }
  }
  std::ranges::sort(spots);
  close_edges(network, edges, spots);
  std::vector<VertexId> at_spots(spots.size());
  std::ranges::transform(spots, at_spots.begin(), [](const auto& spot) { return spot.first; });
  keep_sides_of_spots(network, sorted_set(std::move(at_spots)), first_new);
  return network;
}

}  // namespace roadspan
