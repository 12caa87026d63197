#include "core/measures/bounds/ends.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.hpp"

namespace roadspan {
namespace {

/// By direction. An edge that is open both ways is shared between its two vertices.
std::array<double, 2> spreads_around(const Graph& graph, VertexId vertex) {
  std::array<double, 2> longest{};
  for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
    const double out = graph.arcs[arc].weight;
    const double back = arc_weight(graph, arc, Direction::backward);
    const double share = std::max(out, back) == closed ? 1 : 0.5;
    longest = {std::max(longest[0], out == closed ? 0 : share * out),
               std::max(longest[1], back == closed ? 0 : share * back)};
  }
  return longest;
}

float rounded_up(double value) {
  using Limits = std::numeric_limits<float>;
  value *= 1 + 0x1p-22;
  return value > Limits::max() ? HUGE_VALF
                               : static_cast<float>(value == 0 ? 0 : std::max<double>(value, Limits::min()));
}

}  // namespace

std::vector<ArcId> edges_at(const Graph& graph, std::span<const VertexId> vertices) {
  PagedArray<std::uint8_t> is_met(graph.arcs.size(), 0);
  for (const VertexId vertex : vertices) {
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      is_met.at(graph.edge_of(arc)) = 1;
    }
  }
  return is_met.written();
}

std::vector<Position> bends_in(const Graph& graph, const Ends& ends, std::span<const ArcId> edges) {
  return collect<Position>({ends.bends ? edges.size() : 0, 1024}, {}, [&](std::size_t index, auto& found) {
    for (const double share : ends.bends(edges[index])) {
      found.push_back({graph.tail(edges[index]), edges[index], share});
    }
  });
}

std::vector<Position> ends_around(const Graph& graph, const Ends& ends, std::span<const VertexId> vertices) {
  std::vector<Position> found =
      ends.bends ? bends_in(graph, ends, edges_at(graph, vertices)) : std::vector<Position>();
  const auto bend_count = std::ssize(found);
  for (const VertexId vertex : vertices) {
    if (!std::binary_search(ends.excluded.begin(), ends.excluded.end(), vertex)) {
      found.push_back({vertex});
    }
  }
  std::inplace_merge(found.begin(), found.begin() + bend_count, found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

FarthestEnd farthest_of(Search& search, std::span<const Position> ends) {
  FarthestEnd best;
  for (const Position& end : ends) {
    const double distance = search.settle(end);
    best = distance > best.distance ? FarthestEnd{end, distance} : best;
  }
  return best;
}

EndGroups::EndGroups(const Graph& graph, const Ends& ends) : ends_(ends), two_way_(graph.two_way) {
  spreads_[0].resize(ends.bends ? ends.vertices.size() : 0);
  spreads_[1].resize(two_way_ ? 0 : spreads_[0].size());
  for_indices(spreads_[0].size(), [&](std::size_t group) {
    const std::array<double, 2> spreads = spreads_around(graph, ends.vertices[group]);
    for (std::size_t direction = 0; direction < (two_way_ ? 1 : 2); ++direction) {
      spreads_[direction][group] = rounded_up(spreads[direction]);
    }
  });
}

const Distances& EndGroups::measure(Search& search, const Position& source, Direction direction,
                                    bool wants_trips) const {
  search.start(source, direction);
  if (!wants_trips) {
    search.drop_tree();
  }
  search.settle(ends_.vertices);
  return search.distances();
}

FarthestEnd EndGroups::farthest(const Distances& distances) const {
  // A vertex that is an end rules out the groups that cannot hold a farther one.
  double known = -1;
  std::vector<std::uint32_t> rivals;
  for (std::uint32_t group = 0; group < ends_.vertices.size(); ++group) {
    if (const VertexId vertex = ends_.vertices[group]; bound(distances, group) > known) {
      rivals.push_back(group);
      known = std::binary_search(ends_.excluded.begin(), ends_.excluded.end(), vertex)
                  ? known
                  : std::max(known, distances[vertex]);
    }
  }
  std::erase_if(rivals, [&](std::uint32_t group) { return bound(distances, group) < known; });
  for (std::uint32_t& rival : rivals) {
    rival = ends_.vertices[rival];
  }
  FarthestEnd best;
  for (const Position& end : ends_around(distances.graph(), ends_, rivals)) {
    best = distances[end] > best.distance ? FarthestEnd{end, distances[end]} : best;
  }
  return best;
}

}  // namespace roadspan
