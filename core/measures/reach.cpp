#include "core/measures/reach.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace roadspan {
namespace {

/// A piece of road along which the cost rises steadily.
struct Slope {
  double low;
  double high;
  double length;

  double length_within(double cost) const {
    return cost >= high ? length : cost <= low ? 0 : length * (cost - low) / (high - low);
  }
};

/// Gathers the roads into a copy of `empty` for each of a fixed number of blocks, in parallel. It passes over
/// an edge unless `may_matter(tally, least cost, most cost)`.
template <typename Tally, typename MayMatter, typename Visit>
std::vector<Tally> tally_roads(const Distances& distances, const ServedRoads& roads, const Tally& empty,
                               const MayMatter& may_matter, const Visit& visit) {
  const Graph& graph = distances.graph();
  const std::size_t count = roads.vertices.size();
  std::vector<Tally> tallies(std::clamp<std::size_t>(count / 16384, 1, 64), empty);
  tbb::parallel_for(std::size_t{0}, tallies.size(), [&](std::size_t block) {
    Tally tally = empty;
    for (std::size_t index = count * block / tallies.size(); index < count * (block + 1) / tallies.size();
         ++index) {
      const VertexId tail = roads.vertices[index];
      for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1]; ++arc) {
        if (arc > graph.arcs[arc].twin) {
          continue;
        }
        // No point of the edge is nearer than both its ends, or farther than the way from either.
        const Span span = distances.along(tail, arc);
        if (const auto length = may_matter(tally, std::min(span.at_tail, span.at_head),
                                           std::min(span.by_tail(1), span.by_head(0)))
                                    ? roads.length_of(arc)
                                    : std::nullopt) {
          visit(tally, arc, span, *length);
        }
      }
    }
    tallies[block] = std::move(tally);
  });
  return tallies;
}

template <typename Tally, typename MayMatter, typename Visit>
std::vector<Tally> tally_slopes(const Distances& distances, const ServedRoads& roads, const Tally& empty,
                                const MayMatter& may_matter, const Visit& visit) {
  return tally_roads(distances, roads, empty, may_matter,
                     [&](Tally& tally, ArcId, const Span& span, double length) {
                       const double share = span.peak_share();
                       const double peak = span.at(share);
                       if (share > 0) {
                         visit(tally, Slope{std::min(span.at_tail, peak), peak, share * length});
                       }
                       if (share < 1) {
                         visit(tally, Slope{std::min(span.at_head, peak), peak, (1 - share) * length});
                       }
                     });
}

VertexId farthest_vertex(const Distances& distances, const ServedRoads& roads) {
  return *std::ranges::max_element(roads.vertices, {}, [&](VertexId vertex) { return distances[vertex]; });
}

}  // namespace

Position worst_anywhere(const Distances& distances, const ServedRoads& roads) {
  struct Peak {
    double cost;
    Position position;
  };
  const VertexId farthest = farthest_vertex(distances, roads);
  const auto may_be_higher = [](const Peak& peak, double, double most) { return most > peak.cost; };
  const auto climb = [&](Peak& peak, ArcId arc, const Span& span, double) {
    if (span.peak() > peak.cost) {
      peak = {span.peak(), {distances.graph().tail(arc), arc, span.peak_share()}};
    }
  };
  return std::ranges::max(
             tally_roads(distances, roads, Peak{distances[farthest], {farthest}}, may_be_higher, climb), {},
             &Peak::cost)
      .position;
}

double share_within(const Span& span, double cost) {
  const auto from = [&](double start, double whole) {
    return start > cost || whole == closed ? 0 : start + whole <= cost ? 1 : (cost - start) / whole;
  };
  return std::min(1.0, from(span.at_tail, span.forward) + from(span.at_head, span.backward));
}

std::vector<std::uint32_t> nearest_stations(const Search& search, std::span<const StationSide> sides) {
  const Graph& graph = search.graph();
  std::vector<std::uint32_t> nearest(graph.vertex_count(), no_station);
  for (const auto& [vertex, delay, station] : sides) {
    if (search.parent_arc(vertex) == no_arc && delay == search.distances()[vertex]) {
      nearest[vertex] = std::min(nearest[vertex], station);
    }
  }
  std::vector<VertexId> path;
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    VertexId known = vertex;
    for (path.clear(); nearest[known] == no_station && search.parent_arc(known) != no_arc;
         known = graph.arcs[search.parent_arc(known)].head) {
      path.push_back(known);
    }
    for (const VertexId passed : path) {
      nearest[passed] = nearest[known];
    }
  }
  return nearest;
}

/// A trip from another station enters the closed one's ground for the last time from a vertex whose distance
/// stays as it was. So all the grounds are searched at once, each within itself.
std::vector<double> distances_without_nearest(const Distances& distances, std::span<const StationSide> sides,
                                              std::span<const std::uint32_t> nearest, double limit) {
  const Graph& graph = distances.graph();
  std::vector<double> second(graph.vertex_count(), closed);
  using Entry = std::pair<double, VertexId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto reach = [&](VertexId vertex, double distance) {
    if (distance < second[vertex] && distance <= limit) {
      queue.emplace(second[vertex] = distance, vertex);
    }
  };
  const auto step_from = [&](VertexId tail, double distance, bool stays_within) {
    for (ArcId arc = graph.first_arc[tail]; arc < graph.first_arc[tail + 1] && distance <= limit; ++arc) {
      if ((nearest[graph.arcs[arc].head] == nearest[tail]) == stays_within) {
        reach(graph.arcs[arc].head, distance + arc_weight(graph, arc, distances.direction()));
      }
    }
  };
  for (const auto& [vertex, delay, station] : sides) {
    reach(vertex, station == nearest[vertex] ? closed : delay);
  }
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    step_from(vertex, distances[vertex], false);
  }
  while (!queue.empty()) {
    const auto [distance, vertex] = queue.top();
    queue.pop();
    if (distance == second[vertex]) {
      step_from(vertex, distance, true);
    }
  }
  return second;
}

/// A histogram brackets each percentile. Only the slopes that reach into a bracket are then kept, and
/// bisected.
CostSpread spread_of_costs(const Distances& distances, const ServedRoads& roads,
                           std::span<const double> shares, double within) {
  constexpr std::size_t bins = 4096;
  struct Histogram {
    std::vector<double> by_low = std::vector<double>(bins);
    std::vector<double> by_high = std::vector<double>(bins);
    double covered = 0;
  };
  const double greatest = distances[farthest_vertex(distances, roads)];
  const double scale = greatest > 1e-300 ? (bins - 1) / greatest : 1;
  const auto bin_of = [&](double cost) {
    return static_cast<std::size_t>(std::min<double>(cost * scale, bins - 1));
  };
  Histogram all;
  const auto always = [](const Histogram&, double, double) { return true; };
  for (const Histogram& some :
       tally_slopes(distances, roads, Histogram{}, always, [&](Histogram&histogram, const Slope&slope) {
         histogram.by_low[bin_of(slope.low)] += slope.length;
         histogram.by_high[bin_of(slope.high)] += slope.length;
         histogram.covered += slope.length_within(within);
       })) {
    std::transform(all.by_low.begin(), all.by_low.end(), some.by_low.begin(), all.by_low.begin(),
                   std::plus());
    std::transform(all.by_high.begin(), all.by_high.end(), some.by_high.begin(), all.by_high.begin(),
                   std::plus());
    all.covered += some.covered;
  }
  std::partial_sum(all.by_low.begin(), all.by_low.end(), all.by_low.begin());
  std::partial_sum(all.by_high.begin(), all.by_high.end(), all.by_high.begin());
  const double total = all.by_high.back();
  if (total == 0) {
    return {std::vector<double>(shares.size(), NAN), NAN};
  }

  struct Bracket {
    std::size_t first_bin;
    std::size_t last_bin;
    std::vector<Slope> slopes;
  };
  // Sums of the same lengths in another order must still reach a share that is met exactly.
  const auto wanted = [&](double share) { return share * total * (1 - 1e-12); };
  std::vector<Bracket> empty;
  for (const double share : shares) {
    const auto first_with = [&](const std::vector<double>& sums) -> std::size_t {
      return std::lower_bound(sums.begin(), sums.end() - 1, wanted(share)) - sums.begin();
    };
    empty.push_back({first_with(all.by_low), first_with(all.by_high)});
  }
  const auto meets = [&](const Bracket& bracket, double low, double high) {
    return bin_of(high) >= bracket.first_bin && bin_of(low) <= bracket.last_bin;
  };
  const auto may_meet_any = [&](const std::vector<Bracket>& brackets, double low, double high) {
    return std::ranges::any_of(
        brackets, [&](const Bracket& bracket) { return meets(bracket, low, high * (1 + 1e-12)); });
  };
  const auto blocks = tally_slopes(distances, roads, empty, may_meet_any,
                                   [&](std::vector<Bracket>& brackets, const Slope& slope) {
                                     for (Bracket& bracket : brackets) {
                                       if (meets(bracket, slope.low, slope.high)) {
                                         bracket.slopes.push_back(slope);
                                       }
                                     }
                                   });

  CostSpread spread{.covered = all.covered >= wanted(1) ? 1 : all.covered / total};
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const double below = empty[index].first_bin == 0 ? 0 : all.by_high[empty[index].first_bin - 1];
    double low = static_cast<double>(empty[index].first_bin) / scale;
    double high = low;
    std::vector<Slope> slopes;
    for (const std::vector<Bracket>& brackets : blocks) {
      for (const Slope& slope : brackets[index].slopes) {
        slopes.push_back(slope);
        high = std::max(high, slope.high);
      }
    }
    const auto is_enough = [&](double cost) {
      return std::accumulate(slopes.begin(), slopes.end(), below, [&](double sum, const Slope& slope) {
               return sum + slope.length_within(cost);
             }) >= wanted(shares[index]);
    };
    high = is_enough(low) ? low : high;
    while (high - low > std::max(1e-13 * high, std::numeric_limits<double>::denorm_min())) {
      const double middle = (low + high) / 2;
      (is_enough(middle) ? high : low) = middle;
    }
    spread.percentiles.push_back(high);
  }
  return spread;
}

}  // namespace roadspan
