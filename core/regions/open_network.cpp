#include "core/regions/open_network.hpp"

#include <algorithm>
#include <map>

#include <array>
#include <cmath>
#include "core/regions/split_at_outlines.hpp"

namespace roadspan {
namespace {

std::vector<ArcId> one_arc_of_each_edge(const Graph& graph) {
  std::vector<ArcId> arcs;
  arcs.reserve(graph.arcs.size() / 2);
  for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
    if (arc < graph.arcs[arc].twin) {
      arcs.push_back(arc);
    }
  }
  return arcs;
}

/// One that joins the two sides of the map has no length, and would lie across all of it.
Box box_of_edge(const Network& network, ArcId arc) {
  const Point tail = network.points[network.graph.tail(arc)];
  const Point head = network.points[network.graph.arcs[arc].head];
  return box_of(tail, network.survey->crs().wraps(tail.x, head.x) ? tail : head);
}

Holdings holdings_of(const Network& network, const EdgeIndex::Share& share) {
  Holdings holdings;
  std::map<ComponentId, Holding> by_component;
  for (const auto& [arc, length] : share.edges) {
    holdings.length += length;
    if (const ComponentId part = network.component[network.graph.tail(arc)];
        part == network.component[network.graph.arcs[arc].head]) {
      by_component[part].length += length;
    }
  }
  for (const VertexId vertex : share.vertices) {
    by_component[network.component[vertex]].vertices.push_back(vertex);
  }
  for (auto& [part, holding] : by_component) {
    holding.component = part;
    holdings.parts.push_back(std::move(holding));
  }
  std::ranges::stable_sort(holdings.parts, std::greater(), &Holding::length);
  return holdings;
}

std::vector<ComponentId> largest_part_of_each(const Network& network, const Lines& lines,
                                              std::span<const Area> areas) {
  const EdgeIndex index(network, lines);
  std::vector<ComponentId> parts;
  const auto add = [&](const EdgeIndex::Share& share) {
    if (const Holdings holdings = holdings_of(network, share); !holdings.parts.empty()) {
      parts.push_back(holdings.parts.front().component);
    }
  };
  for (std::size_t group = 0; group < lines.survey->groups.size(); ++group) {
    add(index.of_group(group));
  }
  for (const Area& area : areas) {
    add(index.of_area(area));
  }
  return parts;
}

RegionNeeds needs_of(std::span<const Area> areas, const Question& question, const Lines& lines) {
  const Survey& survey = *lines.survey;
  RegionNeeds needs{.measured_parts = [areas, &lines](const Network& network) {
    return largest_part_of_each(network, lines, areas);
  }};
  // A measure of every point of the roads must see them right up to the boundary.
  if (!areas.empty() && (question.ends == EndRule::anywhere || !question.measure.landmark_flag.empty())) {
    needs.split = [areas, &survey](Arrangement& arrangement) {
      split_at_outlines(arrangement, areas, survey);
    };
  }
  return needs;
}

std::vector<Point> points_of(std::span<const PlaceOnRoad> places) {
  std::vector<Point> points(places.size());
  std::ranges::transform(places, points.begin(),
                         [](const PlaceOnRoad& placed) { return placed.place.point; });
  return points;
}

}  // namespace

EdgeIndex::EdgeIndex(const Network& network, const Lines& lines)
    : network_(network),
      lines_(lines),
      arcs_(one_arc_of_each_edge(network.graph)),
      tree_(arcs_.size(), [&](std::size_t edge) { return box_of_edge(network, arcs_[edge]); }),
      arcs_by_group_(lines.survey->groups.size()),
      lines_by_group_(arcs_by_group_.size()) {
  if (arcs_by_group_.empty()) {
    return;
  }
  for (const ArcId arc : arcs_) {
    arcs_by_group_[road_of_edge(network, arc).group].push_back(arc);
  }
  for (const Line& line : lines.lines) {
    lines_by_group_[lines.roads[line.road].group].push_back(line);
  }
}

EdgeIndex::Share EdgeIndex::of_area(const Area& area) const {
  Share share;
  tree_.query(area.box(), [&](std::uint32_t edge) {
    const ArcId arc = arcs_[edge];
    const std::array ends{network_.graph.tail(arc), network_.graph.arcs[arc].head};
    const Point from = network_.points[ends[0]];
    const Point to = network_.points[ends[1]];
    const bool wraps = network_.survey->crs().wraps(from.x, to.x);
    const std::vector<Point> cuts = wraps ? std::vector<Point>() : area.cuts(from, to);
    const bool has_from = area.contains(from);
    const bool has_to = cuts.empty() && !wraps ? has_from : area.contains(to);
    double inside = cuts.empty() && has_from ? 1 : 0;
    for (std::size_t cut = 1; cut < cuts.size(); ++cut) {
      if (area.contains(0.5 * (cuts[cut - 1] + cuts[cut]))) {
        inside += cuts.size() == 2 ? 1 : std::sqrt(squared(cuts[cut] - cuts[cut - 1]) / squared(to - from));
      }
    }
    if (inside > 0) {
      share.edges.emplace_back(arc, inside * network_.road_length(arc));
    }
    for (const auto& [vertex, is_inside] : {std::pair(ends[0], has_from), {ends[1], has_to}}) {
      if (is_inside) {
        share.vertices.push_back(vertex);
      }
    }
  });
  share.vertices = sorted_set(std::move(share.vertices));
  return share;
}

/// Where roads overlap an edge knows only one of them, so the group's lines say which are its own. A link
/// across a gap lies on no line, and its end is the group's only if nothing else meets there.
EdgeIndex::Share EdgeIndex::of_group(std::size_t group) const {
  const Graph& graph = network_.graph;
  const double tolerance = boundary_tolerance(*network_.survey) / 100;
  Share share;
  std::vector<ArcId> arcs = arcs_by_group_[group];
  for (const ArcId arc : arcs) {
    for (const VertexId vertex : {graph.tail(arc), graph.arcs[arc].head}) {
      ArcId other = graph.first_arc[vertex];
      while (other < graph.first_arc[vertex + 1] && road_of_edge(network_, other).group == group) {
        ++other;
      }
      if (other == graph.first_arc[vertex + 1]) {
        share.vertices.push_back(vertex);
      }
    }
  }
  for (const Line& line : lines_by_group_[group]) {
    for (std::size_t index = line.first + 1; index < line.first + line.size; ++index) {
      const Point a = lines_.points[index - 1];
      const Point b = lines_.points[index];
      tree_.query(box_of(a, b).grown(tolerance), [&](std::uint32_t edge) {
        const std::array ends{graph.tail(arcs_[edge]), graph.arcs[arcs_[edge]].head};
        if (std::ranges::all_of(
                ends, [&](VertexId end) { return is_near_segment(network_.points[end], a, b, tolerance); })) {
          arcs.push_back(arcs_[edge]);
          share.vertices.insert(share.vertices.end(), ends.begin(), ends.end());
        }
      });
    }
  }
  for (const ArcId arc : sorted_set(std::move(arcs))) {
    share.edges.emplace_back(arc, network_.road_length(arc));
  }
  share.vertices = sorted_set(std::move(share.vertices));
  return share;
}

OpenNetwork::OpenNetwork(const Lines& lines, std::span<const Area> areas, const BuildOptions& build,
                         const PlaceChoice& places, const Question& question, Warnings& warnings,
                         const Progress& progress)
    : network_(build_network(lines, build, places, warnings, progress, needs_of(areas, question, lines))),
      edges_(network_, lines),
      places_(points_of(all_places())),
      measurer_(network_, question) {}

std::span<const PlaceOnRoad> OpenNetwork::all_places() const {
  return network_.places ? std::span(*network_.places) : std::span<const PlaceOnRoad>();
}

Outcome OpenNetwork::measure_area(const Area& area, const Progress& progress) {
  EdgeIndex::Share share = edges_.of_area(area);
  // The road of a place may lie outside its region.
  std::vector<PlaceOnRoad> places;
  for (const std::uint32_t index : places_.within(area)) {
    share.vertices.push_back(places.emplace_back(all_places()[index]).vertex);
  }
  share.vertices = sorted_set(std::move(share.vertices));
  const auto is_own_edge = [&](ArcId arc) { return area.contains(point_along(network_, arc, 0.5)); };
  return measurer_.measure_among(holdings_of(network_, share), places, is_own_edge, progress);
}

Outcome OpenNetwork::measure_group(std::size_t group, const Progress& progress) {
  const EdgeIndex::Share share = edges_.of_group(group);
  std::vector<PlaceOnRoad> places;
  for (const VertexId vertex : network_.places ? std::span(share.vertices) : std::span<const VertexId>()) {
    places.insert(places.end(), std::ranges::lower_bound(all_places(), vertex, {}, &PlaceOnRoad::vertex),
                  std::ranges::upper_bound(all_places(), vertex, {}, &PlaceOnRoad::vertex));
  }
  const auto is_own_edge = [&](ArcId arc) {
    return std::ranges::binary_search(share.edges, std::min(arc, network_.graph.arcs[arc].twin), {},
                                      &std::pair<ArcId, double>::first);
  };
  return measurer_.measure_among(holdings_of(network_, share), places, is_own_edge, progress);
}

}  // namespace roadspan
