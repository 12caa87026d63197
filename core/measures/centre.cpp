#include "core/measures/centre.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/base/parallel.hpp"
#include "core/measures/bounds/sweep.hpp"

namespace roadspan {
namespace {

/// The searches toward this many far ends are kept, to bound the bends with.
constexpr std::size_t most_far_ends_kept = 8;

/// The vertices are settled first. Their bounds then settle most bends, with no further search.
class CentreFinder {
 public:
  CentreFinder(SearchPair& searches, const Ends& candidates, const Ends& ends, Direction direction,
               const SolveOptions& options, const Remoteness& remoteness)
      : searches_(searches),
        graph_(searches.graph()),
        options_(options),
        outward_(direction),
        remoteness_(remoteness),
        ends_(graph_, ends),
        candidates_(candidates),
        least_(graph_.vertex_count(), 0),
        most_(graph_.vertex_count(), closed) {}

  Centre find() {
    live_.reserve(candidates_.vertices.size());
    for (const VertexId vertex : candidates_.vertices) {
      live_.push_back({{vertex}});
    }
    const std::array<Position, 2> far = far_ends(searches_, ends_, outward_);
    bound_below(sorted_set(std::vector(far.begin(), far.end())));
    settle_live(0, 0.8);
    if (candidates_.bends) {
      add_bends();
      settle_live(0.8, 1);
    }
    centre_.radius = centre_.trip.cost();
    centre_.lower = certified_lower(graph_, centre_.radius, centre_.lower, options_.epsilon);
    centre_.work = searches_.take_work();
    return std::move(centre_);
  }

 private:
  /// With bounds on its farthest trip.
  struct Candidate {
    Position position;
    double least = 0;
    double most = closed;
  };

  void settle_live(double first_share, double last_share) {
    for (const double scale = std::log(live_.size() + 2); !live_.empty();) {
      options_.progress(std::lerp(last_share, first_share, std::log1p(live_.size()) / scale));
      try_candidate(*std::ranges::min_element(live_, {}, &Candidate::least));
      retire(0);
    }
  }

  /// A bend's farthest trip is at least a vertex's, less the way from the vertex to it.
  void add_bends() {
    std::vector<VertexId> near;
    const EndGroups groups(graph_, candidates_);
    for (std::size_t group = 0; group < candidates_.vertices.size(); ++group) {
      const VertexId vertex = candidates_.vertices[group];
      if (remoteness_ || least_[vertex] - groups.spread(group, outward_) < centre_.radius) {
        near.push_back(vertex);
      }
    }
    const std::vector<ArcId> edges = edges_at(graph_, near);
    constexpr std::size_t edges_at_once = 1 << 16;
    for (std::size_t next = 0; next < edges.size(); next += edges_at_once) {
      const std::vector<Position> bends = bends_in(
          graph_, candidates_, std::span(edges).subspan(next, std::min(edges_at_once, edges.size() - next)));
      const std::size_t first = live_.size();
      live_.resize(first + bends.size());
      for_indices(bends.size(),
                  [&](std::size_t index) { live_[first + index] = bounded_bend(bends[index]); });
      retire(first);
      options_.progress(0.8);
    }
  }

  Candidate bounded_bend(const Position& bend) const {
    const VertexId head = graph_.arcs[bend.arc].head;
    const double forward = arc_weight(graph_, bend.arc, outward_);
    const double backward = arc_weight(graph_, bend.arc, opposite(outward_));
    Candidate bounded{
        bend, std::max(0.0, -Span{-least_[bend.vertex], -least_[head], forward, backward}.at(bend.share)),
        Span{most_[bend.vertex], most_[head], backward, forward}.at(bend.share)};
    for (const Distances& distances : to_far_ends_) {
      bounded.least = std::max(bounded.least, distances[bend]);
    }
    return bounded;
  }

  void search_inward(Search& search, const Position& source, bool reaches_all) const {
    search.start(source, opposite(outward_));
    search.settle(reaches_all ? candidates_.vertices : std::span<const VertexId>());
    for (std::size_t row = 0; row < live_.size() && !reaches_all; ++row) {
      search.settle(live_[row].position);
    }
  }

  /// A search toward an end bounds every candidate from below.
  void bound_below(const std::vector<Position>& far) {
    const bool is_kept = candidates_.bends && to_far_ends_.size() < most_far_ends_kept;
    searches_.side_by_side(
        far.size(), [&](std::size_t lane, Search& search) { search_inward(search, far[lane], is_kept); });
    for (std::size_t lane = 0; lane < far.size(); ++lane) {
      const Distances& distances = searches_[lane].distances();
      for_indices(live_.size(), [&](std::size_t row) {
        live_[row].least = std::max(live_[row].least, distances[live_[row].position]);
      });
      if (is_kept) {
        to_far_ends_.push_back(searches_[lane].take_distances());
      }
    }
  }

  /// Its farthest trip, plus the way to it, bounds every other candidate from above.
  void try_candidate(Candidate& candidate) {
    FarthestEnd farthest;
    const std::size_t count = remoteness_ && !graph_.two_way ? 2 : 1;
    searches_.side_by_side(count, [&](std::size_t lane, Search& search) {
      if (lane == 0) {
        farthest = ends_.farthest(ends_.measure(search, candidate.position, outward_, true));
      } else {
        search_inward(search, candidate.position, false);
      }
    });
    if (farthest.distance < centre_.radius) {
      centre_.radius = farthest.distance;
      centre_.trip = searches_[0].trip_to(farthest.position);
    }
    if (remoteness_) {
      // On a two-way graph one search serves both directions.
      searches_[0].settle(count == 1 ? candidates_.vertices : std::span<const VertexId>());
      const Distances& distances = searches_[count - 1].distances();
      for_indices(live_.size(), [&](std::size_t row) {
        live_[row].most = std::min(live_[row].most, distances[live_[row].position] + farthest.distance);
      });
    }
    if (farthest.distance >
        good_enough(std::exchange(candidate.least, farthest.distance), remoteness_ ? 0 : options_.epsilon)) {
      bound_below({farthest.position});
    }
  }

  /// Of the candidates from `first` on, those whose bounds leave no doubt.
  void retire(std::size_t first) {
    const auto retires = [&](const Candidate& candidate) {
      const auto& [position, least, most] = candidate;
      if (std::max(centre_.radius, remoteness_ ? most : 0) > good_enough(least, options_.epsilon)) {
        return false;
      }
      centre_.lower = std::min(centre_.lower, least);
      if (position.arc == no_arc && candidates_.bends) {
        least_.at(position.vertex) = least;
      }
      if (remoteness_) {
        remoteness_(position, least, std::clamp(most, least, (1 + options_.epsilon) * least));
      }
      if (remoteness_ && position.arc == no_arc) {
        most_.at(position.vertex) = most;
      }
      return true;
    };
    live_.erase(std::remove_if(live_.begin() + static_cast<std::ptrdiff_t>(first), live_.end(), retires),
                live_.end());
  }

  SearchPair& searches_;
  const Graph& graph_;
  const SolveOptions& options_;
  Direction outward_;
  const Remoteness& remoteness_;
  EndGroups ends_;
  const Ends& candidates_;
  std::vector<Candidate> live_;  ///< Those that are still in doubt.
  PagedArray<double> least_;     ///< Of the vertices that are not.
  PagedArray<double> most_;
  std::vector<Distances> to_far_ends_;
  Centre centre_{.radius = closed, .lower = closed};
};

}  // namespace

Centre find_centre(SearchPair& searches, const Ends& candidates, const Ends& ends, Direction direction,
                   const SolveOptions& options, const Remoteness& remoteness) {
  searches.take_work();
  return CentreFinder(searches, candidates, ends, direction, options, remoteness).find();
}

}  // namespace roadspan
