#include "core/network/gaps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <unordered_set>

#include "core/base/text.hpp"
#include "core/geometry/segment_index.hpp"
#include "core/graph/disjoint_sets.hpp"

namespace roadspan {
namespace {

constexpr double widest_gap_metres = 5;
/// Where those join too little, the advice on --snap looks this many times as far.
constexpr double wide_gap_widths = 10;
/// So wide a snap is a risk, and not worth advising for less of the road length than this.
constexpr double least_share_for_wide_gaps = 0.05;
/// A road that a dead end reaches without straying this many gap widths is one that it joins.
constexpr double joined_within_widths = 5;

/// The dead ends that barriers made, by their place.
using BarrierSides = std::multimap<Point, VertexId>;

BarrierSides barrier_sides(const Network& network) {
  std::vector<Point> barriers = network.survey->barriers;
  std::sort(barriers.begin(), barriers.end());
  const auto sides = collect<std::pair<Point, VertexId>>(
      {barriers.empty() ? 0 : network.points.size()}, {}, [&](VertexId vertex, auto& found) {
        if (network.graph.degree(vertex) == 1 &&
            std::binary_search(barriers.begin(), barriers.end(), network.points[vertex])) {
          found.emplace_back(network.points[vertex], vertex);
        }
      });
  return {sides.begin(), sides.end()};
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

/// Without a CRS the default snap is the only hint of what a metre is.
double widest_gap_in(const Survey& survey) {
  return widest_gap_metres * survey.default_snap / Survey{}.default_snap;
}

/// One open arc of each edge whose lower end is among the vertices.
std::vector<ArcId> edges_of(const Network& network, std::span<const VertexId> vertices) {
  const Graph& graph = network.graph;
  return collect<ArcId>({vertices.size()}, {}, [&](std::size_t index, std::vector<ArcId>& found) {
    for (ArcId arc = graph.first_arc[vertices[index]]; arc < graph.first_arc[vertices[index] + 1]; ++arc) {
      if (const ArcId twin = graph.arcs[arc].twin; arc < twin) {
        found.push_back(network.road_of_arc[arc] != no_road ? arc : twin);
      }
    }
  });
}

/// The box of the edges at a range of vertices.
Box box_of_edges(const Network& network, std::size_t begin, std::size_t end) {
  Box box = box_of(std::span(network.points).subspan(begin, end - begin));
  for (ArcId arc = network.graph.first_arc[begin]; arc < network.graph.first_arc[end]; ++arc) {
    box.add(network.points[network.graph.arcs[arc].head]);
  }
  return box;
}

/// The vertices with an edge within `distance` of a part other than the largest, and some others.
std::vector<VertexId> near_lesser_parts(const Network& network, double distance, const Pace& pace) {
  const auto lesser =
      collect<Box>({network.points.size()}, pace, [&](std::size_t vertex, std::vector<Box>& found) {
        if (network.component[vertex] != 0) {
          found.push_back(box_of_edges(network, vertex, vertex + 1).grown(distance));
        }
      });
  const BoxTree tree(lesser.size(), [&](std::size_t index) { return lesser[index]; });
  const Chunks runs{network.points.size(), 16};
  return collect<VertexId>({runs.number(), 1024}, pace, [&](std::size_t run, std::vector<VertexId>& found) {
    const std::size_t end = std::min(runs.count, (run + 1) * runs.size);
    bool is_near = false;
    tree.query(box_of_edges(network, run * runs.size, end), [&](std::uint32_t) { is_near = true; });
    for (std::size_t vertex = run * runs.size; is_near && vertex < end; ++vertex) {
      found.push_back(static_cast<VertexId>(vertex));
    }
  });
}

std::vector<VertexId> all_vertices(const Network& network) {
  std::vector<VertexId> vertices(network.points.size());
  std::iota(vertices.begin(), vertices.end(), 0);
  return vertices;
}

/// Those between parts are much quicker to find. A dead end then has one for each part that is near it.
enum class GapScope { all, between_parts };

class GapFinder {
 public:
  GapFinder(const Network& network, GapScope wanted, double widest_gap, const Pace& pace)
      : network_(network),
        wanted_(wanted),
        ruler_(*network.survey->ruler),
        widest_gap_(widest_gap),
        reach_(ruler_.reach(network.points, widest_gap_)),
        barriers_(barrier_sides(network)),
        vertices_(wanted == GapScope::all ? all_vertices(network)
                                          : near_lesser_parts(network, 2 * reach_, pace)),
        edges_(edges_of(network, vertices_)),
        index_(
            edges_.size(), [&](std::size_t edge) { return ends_of(edges_[edge]); }, 0, pace) {}

  std::vector<Gap> find(const Pace& pace) const {
    return collect<Gap>({vertices_.size(), 4096}, pace, [&](std::size_t index, std::vector<Gap>& gaps) {
      const VertexId vertex = vertices_[index];
      if (network_.graph.degree(vertex) != 1 || barriers_.contains(network_.points[vertex])) {
        return;
      }
      std::map<ComponentId, std::vector<Neighbour>> by_part;
      for (const Neighbour& neighbour : neighbours_of(vertex)) {
        const ComponentId part = network_.component[network_.graph.tail(neighbour.arc)];
        if (wanted_ == GapScope::all || part != network_.component[vertex]) {
          by_part[wanted_ == GapScope::all ? 0 : part].push_back(neighbour);
        }
      }
      for (const auto& [part, neighbours] : by_part) {
        if (const std::optional<Gap> gap = gap_at(vertex, neighbours)) {
          gaps.push_back(*gap);
        }
      }
    });
  }

 private:
  struct Neighbour {
    ArcId arc;
    Point eye;  ///< The dead end, on the same turn of the globe as the arc.
  };

  std::array<Point, 2> ends_of(ArcId arc) const {
    return {network_.points[network_.graph.tail(arc)], network_.points[network_.graph.arcs[arc].head]};
  }

  std::vector<Neighbour> neighbours_of(VertexId dead_end) const {
    const ArcId own = network_.graph.first_arc[dead_end];
    std::vector<Neighbour> neighbours;
    const auto look_from = [&](Point eye) {
      index_.near(eye, reach_, [&](std::uint32_t edge) {
        const ArcId arc = edges_[edge];
        const auto [from, to] = ends_of(arc);
        if (arc != own && network_.graph.arcs[arc].twin != own && is_near_segment(eye, from, to, reach_) &&
            !ruler_.crs().wraps(from.x, to.x)) {
          neighbours.push_back({arc, eye});
        }
      });
    };
    look_from(network_.points[dead_end]);
    if (const double period = ruler_.crs().period; period > 0) {
      look_from(network_.points[dead_end] + Point{period, 0});
      look_from(network_.points[dead_end] - Point{period, 0});
    }
    return neighbours;
  }

  std::optional<Gap> gap_at(VertexId dead_end, std::span<const Neighbour> neighbours) const {
    const Point point = network_.points[dead_end];
    const Metric metric = ruler_.metric_at(point);
    // Only a barrier can part two roads that meet.
    const auto joined =
        wanted_ == GapScope::all || !barriers_.empty()
            ? joined_nearby(network_, barriers_, dead_end, metric, joined_within_widths * widest_gap_)
            : std::unordered_set<VertexId>();
    std::pair<double, ArcId> nearest{widest_gap_ * widest_gap_, no_arc};
    Point nearest_foot;
    for (const auto& [arc, eye] : neighbours) {
      const auto [from, to] = ends_of(arc);
      const Point foot = along(from, to, nearest_share(eye, from, to, metric));
      if (const std::pair candidate(metric.squared(foot - eye), arc);
          candidate < nearest && !joined.contains(network_.graph.tail(arc)) &&
          !joined.contains(network_.graph.arcs[arc].head)) {
        nearest = candidate;
        nearest_foot = foot;
      }
    }
    const ArcId arc = nearest.second;
    if (arc == no_arc) {
      return std::nullopt;
    }
    const auto [from, to] = ends_of(arc);
    const double width = ruler_.distance(point, nearest_foot);
    const double snap = network_.crossings == Crossings::vertices
                            ? std::min(ruler_.distance(point, from), ruler_.distance(point, to))
                            : width;
    return Gap{dead_end, network_.graph.tail(arc), network_.road_of_arc[arc], width, snap};
  }

  const Network& network_;
  GapScope wanted_;
  const Ruler& ruler_;
  double widest_gap_;
  double reach_;
  BarrierSides barriers_;
  std::vector<VertexId> vertices_;
  std::vector<ArcId> edges_;
  SegmentIndex index_;
};

/// Rounded up to two digits.
double round_up_snap(double distance) {
  const double step = std::pow(10, std::floor(std::log10(std::max(distance, 1e-12))) - 1);
  return std::ceil(distance * 1.001 / step) * step;
}

/// What one-way roads and small gaps have to do with the length left out.
std::string explain_disconnection(const Network& network, const Pace& pace) {
  const Graph& graph = network.graph;
  const auto between_parts =
      collect<ArcId>({graph.two_way ? 0 : network.points.size()}, {}, [&](VertexId tail, auto& found) {
        for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
          if (network.component[tail] < network.component[graph.arcs[arc].head]) {
            found.push_back(arc);
          }
        }
      });
  DisjointSets sets(network.component_length.size());
  std::vector<double> share(network.component_length.size());
  for (ComponentId part = 0; part < share.size(); ++part) {
    share[part] = network.share(part);
  }
  const auto join = [&](VertexId a, VertexId b) {
    const ComponentId first = sets.find(network.component[a]);
    const ComponentId second = sets.find(network.component[b]);
    if (sets.join(first, second)) {
      share[sets.find(first)] = share[first] + share[second];
    }
  };
  for (const ArcId arc : between_parts) {
    join(graph.tail(arc), graph.arcs[arc].head);
    share[sets.find(network.component[graph.tail(arc)])] += network.road_length(arc) / network.total_length;
  }
  const double joined = share[0];
  const double left_out = 1 - network.share(0);
  if (joined - network.share(0) > left_out / 2) {
    return "Most of it joins the rest, but one-way roads allow no trip there and back. ";
  }

  // Where ids say what joins, a wide gap is a real one.
  const double narrow = widest_gap_in(*network.survey);
  std::string advice;
  double gained = 0;
  for (const double widest : {narrow, network.survey->has_node_ids ? 0 : wide_gap_widths * narrow}) {
    if (widest == 0 ||
        (widest > narrow && (gained >= 0.9 * left_out || 1 - joined - gained < least_share_for_wide_gaps))) {
      break;
    }
    std::vector<Gap> gaps = GapFinder(network, GapScope::between_parts, widest, pace).find(pace);
    std::sort(gaps.begin(), gaps.end(), [](const Gap& a, const Gap& b) { return a.snap < b.snap; });
    std::vector<std::pair<double, double>> gains;
    for (const Gap& gap : gaps) {
      // Roads that touch without joining are on different levels, which no snap changes.
      if (gap.snap > (widest > narrow ? narrow : 0) && gap.snap <= widest) {
        join(gap.dead_end, gap.near_vertex);
        gains.emplace_back(gap.snap, share[0] - joined);
      }
    }
    if (gains.empty() || gains.back().second - gained < (left_out - gained) / 4) {
      continue;
    }
    const auto enough = std::find_if(gains.begin(), gains.end(), [&](const auto& gain) {
      return gain.second - gained >= 0.9 * (gains.back().second - gained);
    });
    advice += fmt::format(widest == narrow
                              ? fmt::runtime("Small gaps are a cause: --snap {:.2g} would join {} of it. ")
                              : fmt::runtime("Wider gaps may be a cause: --snap {:.2g} would join {} of it, "
                                             "and perhaps also roads that are truly apart. "),
                          round_up_snap(enough->first), percent(enough->second / left_out + 1e-6));
    gained = enough->second;
  }
  return advice;
}

}  // namespace

std::vector<Gap> find_gaps(const Network& network, const Progress& progress) {
  const Pace pace([&](double share) { progress(Stage::solve, share); });
  return GapFinder(network, GapScope::all, widest_gap_in(*network.survey), pace.part(0, 0.3))
      .find(pace.part(0.3, 1));
}

Warning disconnected_warning(double share, std::size_t component_count, std::string_view advice) {
  return {"disconnected",
          fmt::format("{} of the road length lies outside the largest of {}, and is left out. {}",
                      percent(1 - share), counted(component_count, "connected part"), advice)};
}

void warn_if_disconnected(const Network& network, Warnings& warnings, std::string_view advice,
                          const Progress& progress) {
  if (is_disconnected(network.share(0))) {
    const std::string cause =
        explain_disconnection(network, Pace([&](double) { progress(Stage::solve, 1); }));
    warnings.push_back(
        disconnected_warning(network.share(0), network.component_length.size(), cause + std::string(advice)));
  }
}

}  // namespace roadspan
