#include "core/measures/reach.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace roadspan {

Service::Service(SkeletonSearch& search, std::span<const VertexId> stations,
                 std::span<const VertexId> vertices, RoadLength length_of, Direction direction)
    : search_(search),
      graph_(search.skeleton().full_graph()),
      vertices_(vertices),
      index_(vertices),
      length_of_(std::move(length_of)),
      direction_(direction) {
  search.run(stations, Goal(search.skeleton(), vertices), direction);
  distances_ = search.distances(vertices);
}

Span Service::span_of(VertexId tail, ArcId arc) const {
  return {distances_[index_.index_of(tail)], distances_[index_.index_of(graph_.arcs[arc].head)],
          arc_weight(graph_, arc, direction_), arc_weight(graph_, arc, opposite(direction_))};
}

template <typename Tally, typename Visit>
std::vector<Tally> Service::tally_roads(const Tally& empty, const Visit& visit) const {
  std::vector<Tally> tallies(std::clamp<std::size_t>(vertices_.size() / 16384, 1, 64), empty);
  tbb::parallel_for(std::size_t{0}, tallies.size(), [&](std::size_t block) {
    Tally tally = empty;
    const std::size_t end = vertices_.size() * (block + 1) / tallies.size();
    for (std::size_t index = vertices_.size() * block / tallies.size(); index < end; ++index) {
      const VertexId tail = vertices_[index];
      for (ArcId arc = graph_.first_arc[tail]; arc < graph_.first_arc[tail + 1]; ++arc) {
        const VertexId head =
            arc < graph_.arcs[arc].twin ? index_.index_of(graph_.arcs[arc].head) : no_vertex;
        if (const std::optional<double> length = head == no_vertex ? std::nullopt : length_of_(arc)) {
          visit(tally, arc,
                Span{distances_[index], distances_[head], arc_weight(graph_, arc, direction_),
                     arc_weight(graph_, arc, opposite(direction_))},
                *length);
        }
      }
    }
    tallies[block] = std::move(tally);
  });
  return tallies;
}

template <typename Tally, typename Visit>
std::vector<Tally> Service::tally_slopes(const Tally& empty, const Visit& visit) const {
  return tally_roads(empty, [&](Tally& tally, ArcId, const Span& span, double length) {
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

WorstServed Service::route_to(VertexId vertex) const {
  const std::vector<VertexId> path = search_.path_to(vertex);
  Trip trip = trip_found(graph_, path, direction_);
  return {cost_of(graph_, trip), path.front(), std::move(trip)};
}

WorstServed Service::worst_among(std::span<const VertexId> ends) const {
  return route_to(*std::max_element(ends.begin(), ends.end(), [&](VertexId a, VertexId b) {
    return distances_[index_.index_of(a)] < distances_[index_.index_of(b)];
  }));
}

WorstServed Service::worst_anywhere() const {
  struct Peak {
    double cost;
    ArcId arc;
  };
  const auto farthest = std::max_element(distances_.begin(), distances_.end());
  const std::vector<Peak> peaks =
      tally_roads(Peak{*farthest, no_arc}, [](Peak& peak, ArcId arc, const Span& span, double) {
        // Most edges are ruled out without a division.
        if (std::min(span.at_tail + span.forward, span.at_head + span.backward) > peak.cost &&
            span.peak() > peak.cost) {
          peak = {span.peak(), arc};
        }
      });
  const Peak peak =
      *std::max_element(peaks.begin(), peaks.end(), [](Peak a, Peak b) { return a.cost < b.cost; });
  if (peak.arc == no_arc) {
    return route_to(vertices_[farthest - distances_.begin()]);
  }
  const Span span = span_of(graph_.tail(peak.arc), peak.arc);
  const bool by_tail = span.by_tail(span.peak_share()) <= span.by_head(span.peak_share());
  const ArcId onward = by_tail ? peak.arc : graph_.arcs[peak.arc].twin;
  const double share = by_tail ? span.peak_share() : 1 - span.peak_share();
  WorstServed worst = route_to(graph_.tail(onward));
  Trip& trip = worst.trip;
  if (direction_ == Direction::forward) {
    trip.arcs.push_back(onward);
    trip.last_share = share;
  } else {
    trip.start = graph_.arcs[onward].head;
    trip.arcs.insert(trip.arcs.begin(), graph_.arcs[onward].twin);
    trip.first_share = share;
  }
  worst.cost = cost_of(graph_, trip);
  return worst;
}

/// A histogram brackets each percentile. Only the slopes that reach into a bracket are then kept, and
/// bisected.
Service::Spread Service::spread(std::span<const double> shares, double within) const {
  constexpr std::size_t bins = 4096;
  struct Histogram {
    std::vector<double> by_low = std::vector<double>(bins);
    std::vector<double> by_high = std::vector<double>(bins);
    double covered = 0;
  };
  const double greatest = *std::max_element(distances_.begin(), distances_.end());
  const double scale = greatest > 1e-300 ? (bins - 1) / greatest : 1;
  const auto bin_of = [&](double cost) {
    return static_cast<std::size_t>(std::min<double>(cost * scale, bins - 1));
  };
  Histogram all;
  for (const Histogram& some : tally_slopes(Histogram{}, [&](Histogram&histogram, const Slope&slope) {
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
    double below = 0;  ///< The length of the slopes that end before it.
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
  const auto blocks = tally_slopes(empty, [&](std::vector<Bracket>& brackets, const Slope& slope) {
    const std::size_t low = bin_of(slope.low);
    const std::size_t high = bin_of(slope.high);
    for (Bracket& bracket : brackets) {
      if (high < bracket.first_bin) {
        bracket.below += slope.length;
      } else if (low <= bracket.last_bin) {
        bracket.slopes.push_back(slope);
      }
    }
  });

  Spread spread{.covered = all.covered >= wanted(1) ? 1 : all.covered / total};
  for (std::size_t index = 0; index < shares.size(); ++index) {
    double below = 0;
    double low = static_cast<double>(empty[index].first_bin) / scale;
    double high = low;
    std::vector<Slope> slopes;
    for (const std::vector<Bracket>& brackets : blocks) {
      below += brackets[index].below;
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
