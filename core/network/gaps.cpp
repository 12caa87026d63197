#include "core/network/gaps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_set>

#include "core/base/text.hpp"
#include "core/graph/disjoint_sets.hpp"
#include "core/network/nearest_road.hpp"

namespace roadspan {
namespace {

constexpr double widest_gap_metres = 5;
/// A road that a dead end reaches without straying this many gap widths is one that it joins.
constexpr double joined_within_widths = 5;

/// The dead ends that barriers made, by their place.
using BarrierSides = std::multimap<Point, VertexId>;

BarrierSides barrier_sides(const Network& network) {
  std::vector<Point> barriers = network.survey->barriers;
  std::sort(barriers.begin(), barriers.end());
  BarrierSides sides;
  for (VertexId vertex = 0; vertex < network.points.size() && !barriers.empty(); ++vertex) {
    if (network.graph.degree(vertex) == 1 &&
        std::binary_search(barriers.begin(), barriers.end(), network.points[vertex])) {
      sides.emplace(network.points[vertex], vertex);
    }
  }
  return sides;
}

/// What lies behind a barrier counts as joined, since no gap parts it from the start.
std::unordered_set<VertexId> joined_nearby(const Network& network, const BarrierSides& barriers,
                                           VertexId start, const Metric& metric, double radius) {
  std::unordered_set<VertexId> joined{start};
  for (std::vector<VertexId> open{start}; !open.empty();) {
    const VertexId vertex = open.back();
    open.pop_back();
    for (auto [side, last] = barriers.equal_range(network.points[vertex]); side != last; ++side) {
      if (joined.insert(side->second).second) {
        open.push_back(side->second);
      }
    }
    for (ArcId arc = network.graph.first_arc[vertex]; arc < network.graph.first_arc[vertex + 1]; ++arc) {
      const VertexId head = network.graph.arcs[arc].head;
      if (metric.squared(network.points[head] - network.points[start]) <= radius * radius &&
          joined.insert(head).second) {
        open.push_back(head);
      }
    }
  }
  return joined;
}

/// Rounded up to two digits.
double round_up_snap(double distance) {
  const double step = std::pow(10, std::floor(std::log10(std::max(distance, 1e-12))) - 1);
  return std::ceil(distance * 1.001 / step) * step;
}

/// What one-way roads and small gaps have to do with the length left out.
std::string explain_disconnection(const Network& network, double widest_gap) {
  DisjointSets sets(network.component_length.size());
  std::vector<double> share(network.component_length.size(), 0);
  for (VertexId vertex = 0; vertex < network.points.size(); ++vertex) {
    share[network.component[vertex]] += network.length_at(vertex) / network.total_length;
  }
  const auto join = [&](VertexId a, VertexId b) {
    const ComponentId first = sets.find(network.component[a]);
    const ComponentId second = sets.find(network.component[b]);
    if (sets.join(first, second)) {
      share[sets.find(first)] = share[first] + share[second];
    }
  };
  network.for_each_edge([&](VertexId tail, ArcId arc) { join(tail, network.graph.arcs[arc].head); });
  const double joined = share[0];
  const double left_out = 1 - network.share(0);
  if (joined - network.share(0) > left_out / 2) {
    return "Most of it joins the rest, but one-way roads allow no trip there and back. ";
  }

  std::vector<Gap> gaps = find_gaps(network);
  std::sort(gaps.begin(), gaps.end(), [](const Gap& a, const Gap& b) { return a.snap < b.snap; });
  std::vector<std::pair<double, double>> gains;
  for (const Gap& gap : gaps) {
    // Roads that touch without joining are on different levels, which no snap changes.
    if (gap.snap > 0 && gap.snap <= widest_gap) {
      join(gap.dead_end, gap.near_vertex);
      gains.emplace_back(gap.snap, share[0] - joined);
    }
  }
  if (gains.empty() || gains.back().second < left_out / 4) {
    return "";
  }
  const auto enough = std::find_if(
      gains.begin(), gains.end(), [&](const auto& gain) { return gain.second >= 0.9 * gains.back().second; });
  return fmt::format("Small gaps are a cause: --snap {:.2g} would join {} of it. ",
                     round_up_snap(enough->first), percent(enough->second / left_out + 1e-6));
}

/// Without a CRS the default snap is the only hint of what a metre is.
double widest_gap_in(const Survey& survey) {
  return widest_gap_metres * survey.default_snap / Survey{}.default_snap;
}

}  // namespace

std::vector<Gap> find_gaps(const Network& network) {
  const Ruler& ruler = *network.survey->ruler;
  const double widest_gap = widest_gap_in(*network.survey);
  const double reach = ruler.reach(network.points, widest_gap);
  Arrangement edges{network.points, {}, {}};
  network.for_each_edge([&](VertexId tail, ArcId arc) {
    edges.segments.push_back(
        {tail, network.graph.arcs[arc].head, lane_of(network.road_of_arc[arc]), no_lane});
  });
  const BoxTree tree = edges.index(0);

  const BarrierSides barriers = barrier_sides(network);
  std::vector<Gap> gaps;
  for (VertexId vertex = 0; vertex < network.points.size(); ++vertex) {
    if (network.graph.degree(vertex) != 1 || barriers.contains(network.points[vertex])) {
      continue;
    }
    const Point point = network.points[vertex];
    std::size_t nearby = 0;
    tree.query(Box{point, point}.grown(reach), [&](std::uint32_t) { ++nearby; });
    if (nearby < 2) {
      continue;
    }
    const auto joined =
        joined_nearby(network, barriers, vertex, ruler.metric_at(point), joined_within_widths * widest_gap);
    const NearestRoad road = nearest_road(edges, tree, ruler, point, widest_gap, [&](const Segment& segment) {
      return !joined.contains(segment.from) && !joined.contains(segment.to);
    });
    if (road.squared_distance != closed) {
      const Segment& edge = edges.segments[road.segment];
      const double width = ruler.distance(point, road.point);
      const double snap = network.crossings == Crossings::vertices
                              ? std::min(ruler.distance(point, network.points[edge.from]),
                                         ruler.distance(point, network.points[edge.to]))
                              : width;
      gaps.push_back({vertex, edge.from, edge.any_road(), width, snap});
    }
  }
  return gaps;
}

Warning disconnected_warning(double share, std::size_t component_count, std::string_view advice) {
  return {
      "disconnected",
      fmt::format("{} of the road length lies outside the largest of {}, and is left out of its diameter. {}",
                  percent(1 - share), counted(component_count, "connected part"), advice)};
}

void warn_if_disconnected(const Network& network, Warnings& warnings, std::string_view advice) {
  if (is_disconnected(network.share(0))) {
    const std::string cause = explain_disconnection(network, widest_gap_in(*network.survey));
    warnings.push_back(
        disconnected_warning(network.share(0), network.component_length.size(), cause + std::string(advice)));
  }
}

}  // namespace roadspan
