#include "core/regions/open_network.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include <span>
#include "core/places/put_on_roads.hpp"

namespace roadspan {
namespace {

/// Makes each segment that an outline passes an edge of its own. With `reaches_outlines`, each road also gets
/// a vertex wherever it crosses one, which neighbouring areas share.
void cut_at_outlines(Network& network, std::span<const Area> areas, bool reaches_outlines) {
  const ChainIndex index(network);
  std::vector<Cut> cuts = collect<Cut>({areas.size(), 1}, {}, [&](std::size_t next, std::vector<Cut>& found) {
    const Area& area = areas[next];
    index.query(area.box(), [&](ArcId edge) {
      const ChainPoints points = network.points_of(edge);
      const std::uint32_t end =
          network.wraps(edge) || !area.is_near_outline(points.box()) ? 0 : points.size() - 1;
      for (std::uint32_t at = 0; at < end; ++at) {
        const std::vector<Point> stops = area.cuts(points[at], points[at + 1]);
        if (stops.empty() || (stops.size() == 2 && area.contains(stops[0]) == area.contains(stops[1]) &&
                              area.contains(stops[0]) == area.contains(0.5 * (stops[0] + stops[1])))) {
          continue;
        }
        found.insert(found.end(), {{edge, at, stops.front()}, {edge, at + 1, stops.back()}});
        for (std::size_t stop = 1; reaches_outlines && stop + 1 < stops.size(); ++stop) {
          found.push_back({edge, at, stops[stop]});
        }
      }
    });
  });
  std::ranges::stable_sort(cuts, {}, [](const Cut& cut) { return std::pair(cut.edge, cut.index); });
  std::vector<Cut> distinct;
  for (const Cut& cut : cuts) {
    const auto is_elsewhere = [&](const Cut& other) {
      return other.edge != cut.edge || other.index != cut.index;
    };
    const auto is_same = [&](const Cut& other) {
      return magnitude(other.point - cut.point) < boundary_tolerance(*network.metadata) / 2;
    };
    if (std::none_of(distinct.rbegin(), std::find_if(distinct.rbegin(), distinct.rend(), is_elsewhere),
                     is_same)) {
      distinct.push_back(cut);
    }
  }
  cut_chains(network, distinct);
}

std::vector<ComponentId> largest_part_of_each(const Network& network, const Lines& lines,
                                              std::span<const Area> areas) {
  const RegionFinder finder(network, lines);
  const std::size_t count = areas.size() + lines.metadata->groups.size();
  return collect<ComponentId>({count, 1}, {}, [&](std::size_t index, std::vector<ComponentId>& found) {
    const std::vector<ComponentShare> shares =
        shares_of_components(network, areas.empty() ? finder.of_group(index) : finder.of_area(areas[index]));
    if (!shares.empty()) {
      found.push_back(shares.front().component);
    }
  });
}

std::vector<Point> points_of(std::span<const PlaceOnRoad> places) {
  std::vector<Point> points(places.size());
  std::ranges::transform(places, points.begin(),
                         [](const PlaceOnRoad& placed) { return placed.place.point; });
  return points;
}

}  // namespace

RegionFinder::RegionFinder(const Network& network, const Lines& lines)
    : network_(network),
      lines_(lines),
      index_(network),
      edges_by_group_(lines.metadata->groups.size()),
      lines_by_group_(edges_by_group_.size()) {
  if (edges_by_group_.empty()) {
    return;
  }
  for (const ArcId edge : index_.edges) {
    edges_by_group_[network.roads[network.road_of_edge(edge)].group].push_back(edge);
  }
  for (const Line& line : lines.lines) {
    lines_by_group_[lines.roads[line.road].group].push_back(line);
  }
}

RegionRoads RegionFinder::of_area(const Area& area) const {
  RegionRoads region;
  index_.query(area.box(), [&](ArcId edge) {
    const std::array ends{network_.graph.tail(edge), network_.graph.arcs[edge].head};
    const Point from = network_.points[ends[0]];
    const Point to = network_.points[ends[1]];
    const bool wraps = network_.wraps(edge);
    const std::vector<Point> cuts =
        wraps || network_.bend_of_arc[edge] != no_bend ? std::vector<Point>() : area.cuts(from, to);
    const bool has_from = area.contains(from);
    const bool has_to = cuts.empty() && !wraps ? has_from : area.contains(to);
    double inside = cuts.empty() && has_from ? 1 : 0;
    for (std::size_t cut = 1; cut < cuts.size(); ++cut) {
      if (area.contains(0.5 * (cuts[cut - 1] + cuts[cut]))) {
        inside += cuts.size() == 2 ? 1 : std::sqrt(squared(cuts[cut] - cuts[cut - 1]) / squared(to - from));
      }
    }
    if (inside > 0) {
      const bool is_own = inside == 1 || area.contains(0.5 * (from + to));
      const double length = inside * network_.road_length(edge);
      region.edges.push_back({edge, is_own ? network_.road_of_edge(edge) : no_road, length, length});
    }
    for (const auto& [vertex, is_inside] : {std::pair(ends[0], has_from), {ends[1], has_to}}) {
      if (is_inside) {
        region.vertices.push_back(vertex);
      }
    }
  });
  region.vertices = sorted_set(std::move(region.vertices));
  return region;
}

/// Those with no bend that a segment of the group became. Another group's road may lie along it and not be
/// joined to it, so an edge of theirs must be on a way from one end of the segment to the other.
std::vector<ArcId> RegionFinder::edges_along(Point a, Point b, std::size_t group) const {
  const Graph& graph = network_.graph;
  const double tolerance = boundary_tolerance(*network_.metadata) / 100;
  const auto position = [&](VertexId vertex) { return dot(network_.points[vertex] - a, b - a); };
  const auto is_on = [&](VertexId vertex, Point from, Point to) {
    return is_near_segment(network_.points[vertex], from, to, tolerance);
  };
  std::vector<ArcId> arcs;
  index_.query(box_of(a, b).grown(tolerance), [&](ArcId edge) {
    if (network_.bend_of_arc[edge] == no_bend && is_on(graph.tail(edge), a, b) &&
        is_on(graph.arcs[edge].head, a, b)) {
      arcs.push_back(position(graph.tail(edge)) <= position(graph.arcs[edge].head) ? edge
                                                                                   : graph.arcs[edge].twin);
    }
  });
  std::ranges::sort(arcs, {}, [&](ArcId arc) { return position(graph.tail(arc)); });
  for (const Point start : {a, b}) {
    std::set<VertexId> reached;
    std::vector<ArcId> back;
    for (const ArcId arc : arcs) {
      if (is_on(graph.tail(arc), start, start) || reached.contains(graph.tail(arc)) ||
          network_.roads[network_.road_of_edge(arc)].group == group) {
        reached.insert(graph.arcs[arc].head);
        back.push_back(graph.arcs[arc].twin);
      }
    }
    arcs.assign(back.rbegin(), back.rend());
  }
  return arcs;
}

/// Where roads overlap an edge knows only one of them, so the group's lines say which are its own. A link
/// across a gap lies on no line, and its end is the group's only if nothing else meets there.
RegionRoads RegionFinder::of_group(std::size_t group) const {
  const Graph& graph = network_.graph;
  RegionRoads region;
  const auto add = [&](ArcId edge, RoadId road) {
    const double length = network_.road_length(edge);
    region.edges.push_back(
        {edge, road, length, network_.roads[network_.road_of_edge(edge)].group == group ? length : 0});
  };
  const auto is_of_another = [&](ArcId arc) {
    return !network_.is_spur(arc) && network_.roads[network_.road_of_edge(arc)].group != group;
  };
  for (const ArcId edge : edges_by_group_[group]) {
    add(edge, network_.road_of_edge(edge));
    for (const VertexId vertex : {graph.tail(edge), graph.arcs[edge].head}) {
      if (network_.count_arcs(vertex, is_of_another) == 0 || network_.bend_of_arc[edge] != no_bend) {
        region.vertices.push_back(vertex);
      }
    }
  }
  for (const Line& line : lines_by_group_[group]) {
    for (std::size_t index = line.first + 1; index < line.first + line.size; ++index) {
      for (const ArcId edge : edges_along(lines_.points[index - 1], lines_.points[index], group)) {
        add(graph.edge_of(edge), line.road);
        region.vertices.insert(region.vertices.end(), {graph.tail(edge), graph.arcs[edge].head});
      }
    }
  }
  std::ranges::stable_sort(region.edges, {}, &RegionRoads::Edge::arc);
  const auto is_same = [](const RegionRoads::Edge& a, const RegionRoads::Edge& b) { return a.arc == b.arc; };
  region.edges.erase(std::unique(region.edges.begin(), region.edges.end(), is_same), region.edges.end());
  region.vertices = sorted_set(std::move(region.vertices));
  return region;
}

Network network_for_regions(const Lines& lines, std::span<const Area> areas, const BuildOptions& build,
                            PlaceChoice places, const Question& question, Warnings& warnings,
                            const StageProgress& progress) {
  Network network = build_network(lines, build, warnings, progress);
  if (!areas.empty()) {
    cut_at_outlines(network, areas,
                    question.ends == EndRule::anywhere || question.measure.needs.roads_up_to_outlines);
  }
  // Where places land for stations must not depend on the regions, or those would not add up.
  const std::vector<ComponentId> measured = places.places.empty() || places.rules.stations
                                                ? std::vector<ComponentId>()
                                                : largest_part_of_each(network, lines, areas);
  put_on_roads(network, std::move(places), warnings, measured);
  return network;
}

OpenNetwork::OpenNetwork(std::unique_ptr<const Study> study, const Lines& lines, std::vector<Area> areas,
                         bool shares_out_borders)
    : study_(std::move(study)),
      open_(study_->networks().front()),
      areas_(std::move(areas)),
      shares_out_borders_(shares_out_borders),
      places_(points_of(open_.places)),
      stations_(points_of(open_.landmarks)),
      members_of_group_(lines.metadata->groups.size()) {
  for (const Network& network : study_->networks()) {
    finders_.emplace_back(network, lines);
  }
  for (const auto& [all, own] :
       {std::pair(&open_.places, &Members::places), {&open_.landmarks, &Members::stations}}) {
    for (std::uint32_t index = 0; index < all->size() && !members_of_group_.empty(); ++index) {
      const PlaceOnRoad& placed = (*all)[index];
      if (placed.road != no_road) {
        (members_of_group_[open_.roads[placed.road].group].*own).push_back(index);
      }
      if (!shares_out_borders && !placed.place.is_landmark) {
        by_vertex_.emplace_back(placed.vertex, index);
      }
    }
  }
  std::ranges::sort(by_vertex_);
}

Outcome OpenNetwork::measure(const std::function<RegionRoads(std::size_t)>& roads_in, const Members& members,
                             const StageProgress& progress) const {
  std::vector<Scope> scopes;
  for (const Network& network : study_->networks()) {
    Scope scope{roads_in(scopes.size())};
    for (const std::uint32_t index : members.stations) {
      scope.charge.stations.push_back(&network.landmarks[index]);
    }
    // The road of a place may lie outside its region.
    for (const std::uint32_t index : members.places) {
      scope.charge.places.emplace_back(&network.places[index])->for_each_side([&](VertexId vertex) {
        scope.roads.vertices.push_back(vertex);
      });
    }
    scope.roads.vertices = sorted_set(std::move(scope.roads.vertices));
    scopes.push_back(std::move(scope));
  }
  return study_->measure_among(scopes, progress);
}

Outcome OpenNetwork::measure_area(const Area& area, const StageProgress& progress) const {
  const auto is_shared = [&](Point point) {
    return shares_out_borders_ && !area.is_in_charge_of(point, areas_);
  };
  Members members{places_.within(area), stations_.within(area)};
  std::erase_if(members.places,
                [&](std::uint32_t index) { return is_shared(open_.places[index].place.point); });
  std::erase_if(members.stations,
                [&](std::uint32_t index) { return is_shared(open_.landmarks[index].place.point); });
  const auto roads_in = [&](std::size_t network) {
    RegionRoads region = finders_[network].of_area(area);
    const Network& own = study_->networks()[network];
    for (RegionRoads::Edge& edge : shares_out_borders_ ? region.edges : std::span<RegionRoads::Edge>()) {
      const ChainPoints points = own.points_of(edge.arc);
      const Point middle = 0.5 * (points[0] + points[1]);
      const bool is_anothers =
          edge.road == no_road || (area.is_near_outline({middle, middle}) && is_shared(middle));
      edge.demand = is_anothers ? 0 : own.road_length(edge.arc);
    }
    return region;
  };
  return measure(roads_in, members, progress);
}

Outcome OpenNetwork::measure_group(std::size_t group, const StageProgress& progress) const {
  RegionRoads open = finders_.front().of_group(group);
  Members members = members_of_group_[group];
  for (const VertexId vertex : by_vertex_.empty() ? std::span<const VertexId>() : open.vertices) {
    for (auto next = std::ranges::lower_bound(by_vertex_, std::pair(vertex, 0U));
         next != by_vertex_.end() && next->first == vertex; ++next) {
      members.places.push_back(next->second);
    }
  }
  members.places = sorted_set(std::move(members.places));
  return measure(
      [&](std::size_t network) { return network == 0 ? std::move(open) : finders_[network].of_group(group); },
      members, progress);
}

}  // namespace roadspan
