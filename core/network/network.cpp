#include "core/network/network.hpp"

#include <algorithm>

#include "core/geometry/orientation.hpp"

namespace roadspan {
namespace {

/// A share that is this close to a bend's stands for the bend, so that rounding leaves no sliver.
constexpr double same_share = 1e-11;

/// A share of the way along a chain, as a point and the index of the chain's last point that is not past it.
std::pair<Point, std::uint32_t> locate(const Network& network, ArcId arc, std::span<const double> shares,
                                       double share) {
  const ChainPoints points = network.points_of(arc);
  if (share == 0 || share == 1 || network.wraps(arc)) {
    const std::uint32_t index = share < 0.5 ? 0 : points.size() - 1;
    return {points[index], index};
  }
  const auto index = static_cast<std::uint32_t>(std::ranges::lower_bound(shares, share) - shares.begin());
  const double before = index == 0 ? 0 : shares[index - 1];
  const double after = index == shares.size() ? 1 : shares[index];
  if (std::min(share - before, after - share) <= same_share) {
    const std::uint32_t nearer = share - before < after - share ? index : index + 1;
    return {points[nearer], nearer};
  }
  return {along(points[index], points[index + 1], (share - before) / (after - before)), index};
}

std::vector<ArcId> edges_but_spurs(const Network& network) {
  std::vector<ArcId> edges = edges_in(network.graph);
  if (!network.roads.empty() && network.roads.back().is_spur) {
    std::erase_if(edges, [&](ArcId edge) { return network.is_spur(edge); });
  }
  return edges;
}

}  // namespace

std::vector<double> Network::bend_shares(ArcId arc) const {
  if (bend_of_arc[arc] == no_bend) {
    return {};
  }
  std::vector<Point> course;
  course.reserve(most_bends_in_chain + 2);
  points_of(arc).append_to(course);
  const std::vector<Point> ground = metadata->ruler->ground(course);
  std::vector<double> shares(ground.size() - 1);
  double length = 0;
  for (std::size_t index = 0; index < shares.size(); ++index) {
    shares[index] = length += metadata->ruler->between(ground[index], ground[index + 1]);
  }
  shares.pop_back();
  // Bends with no length between them are still met one after the other.
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const double least = index == 0 ? 0x1p-53 : shares[index - 1] + 0x1p-53;
    const double most = 1 - static_cast<double>(shares.size() - index) * 0x1p-53;
    shares[index] = std::min(std::max(length > 0 ? shares[index] / length : 0, least), most);
  }
  return shares;
}

bool Network::comes_first_around(ArcId a, ArcId b) const {
  const Point centre = points[graph.tail(a)];
  const auto toward = [&](ArcId arc) {
    // An edge across the antimeridian of the map leaves on the side away from its head.
    const Point next = points_of(arc)[1];
    return wraps(arc) ? Point{2 * centre.x - next.x, centre.y} : next;
  };
  return roadspan::comes_first_around(centre, toward(a), toward(b));
}

void Network::extend_path(std::vector<Point>& path, const Leg& leg) const {
  const std::vector<double> shares =
      leg.from == 0 && leg.to == 1 ? std::vector<double>() : bend_shares(leg.arc);
  const auto [start, first] = locate(*this, leg.arc, shares, leg.from);
  const auto [stop, last] = locate(*this, leg.arc, shares, leg.to);
  const ChainPoints course = points_of(leg.arc);
  if (path.empty()) {
    path.push_back(start);
  }
  for (std::uint32_t index = first + 1; index <= last; ++index) {
    path.push_back(course[index]);
  }
  if (first >= last || stop != course[last]) {
    path.push_back(stop);
  }
}

std::vector<Point> Network::points_at(std::span<const Position> positions) const {
  std::vector<Point> found(positions.size());
  for_blocks(found.size(), [&](std::size_t begin, std::size_t end) {
    std::vector<double> shares;
    for (std::size_t index = begin; index < end; ++index) {
      const auto& [vertex, arc, share] = positions[index];
      if (arc != no_arc && (index == begin || arc != positions[index - 1].arc)) {
        shares = bend_shares(arc);
      }
      found[index] = arc == no_arc ? points[vertex] : locate(*this, arc, shares, share).first;
    }
  });
  return found;
}

ChainIndex::ChainIndex(const Network& network) : ChainIndex(network, edges_but_spurs(network)) {}

ChainIndex::ChainIndex(const Network& network, std::vector<ArcId> chosen)
    : edges(std::move(chosen)), tree(edges.size(), [&](std::size_t index) {
        prefetch_bend(network.bends, network.bend_of_arc[edges[std::min(index + 16, edges.size() - 1)]]);
        return network.box_of(edges[index]);
      }) {}

std::vector<ArcId> arcs_between_components(const Network& network) {
  const Graph& graph = network.graph;
  return collect<ArcId>({graph.two_way ? 0 : network.points.size()}, {}, [&](VertexId tail, auto& found) {
    for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
      if (network.component[tail] != network.component[graph.arcs[arc].head] &&
          graph.arcs[arc].weight != closed) {
        found.push_back(arc);
      }
    }
  });
}

std::vector<ComponentId> joined_components(const Network& network) {
  DisjointSets sets(network.component_length.size());
  for (const ArcId arc : arcs_between_components(network)) {
    sets.join(network.component[network.graph.tail(arc)], network.component[network.graph.arcs[arc].head]);
  }
  std::vector<ComponentId> first(network.component_length.size());
  for (ComponentId part = 0; part < first.size(); ++part) {
    first[part] = sets.find(part);
  }
  return first;
}

std::multimap<Point, VertexId> barrier_sides(const Network& network) {
  const std::vector<Point>& barriers = network.metadata->barriers;
  const auto sides = collect<std::pair<Point, VertexId>>(
      {barriers.empty() ? 0 : network.points.size()}, {}, [&](VertexId vertex, auto& found) {
        if (std::binary_search(barriers.begin(), barriers.end(), network.points[vertex]) &&
            network.way_count(vertex) == 1) {
          found.emplace_back(network.points[vertex], vertex);
        }
      });
  return {sides.begin(), sides.end()};
}

}  // namespace roadspan
