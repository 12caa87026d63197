#include "core/measures/centre.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/graph/trip.hpp"
#include "core/measures/bounds/end_groups.hpp"

namespace roadspan {
namespace {

class CentreFinder {
 public:
  CentreFinder(SearchPair& searches, std::span<const VertexId> candidates, std::span<const VertexId> ends,
               const CentreOptions& centre_options, const SolveOptions& options)
      : searches_(searches),
        options_(options),
        outward_(centre_options.direction),
        wants_remoteness_(centre_options.wants_remoteness),
        groups_(searches.skeleton(), ends),
        goal_(searches.skeleton(), candidates),
        candidate_count_(candidates.size()),
        live_(candidates.begin(), candidates.end()),
        least_(live_.size(), 0) {
    if (wants_remoteness_) {
      index_ = VertexSet(candidates);
      most_.assign(live_.size(), closed);
      centre_.least = centre_.most = least_;
    }
  }

  Centre find() {
    std::array<FarthestEnd, 2> far;
    searches_.side_by_side(2, [&](std::size_t lane, SkeletonSearch& search) {
      far[lane] = groups_.farthest(
          groups_.probe(search, lane == 0 ? groups_.ends().front() : groups_.ends().back(), outward_));
    });
    search_inward(sorted_set({far[0].vertex, far[1].vertex}), std::nullopt);
    while (!live_.empty()) {
      options_.progress(1 - std::log1p(live_.size()) / std::log(candidate_count_ + 2));
      try_candidate(std::min_element(least_.begin(), least_.end()) - least_.begin());
      retire();
    }
    const Graph& graph = searches_.skeleton().full_graph();
    centre_.radius = cost_of(graph, trip_found(graph, centre_.path, outward_));
    centre_.lower = certified_lower(graph, centre_.radius, centre_.lower, options_.epsilon);
    centre_.work = searches_.take_work();
    return std::move(centre_);
  }

 private:
  /// A search toward an end bounds every candidate from below. With an eccentricity, the last of the sources
  /// is a candidate that has it, which bounds the others from above.
  void search_inward(const std::vector<VertexId>& sources, std::optional<double> eccentricity) {
    std::array<std::vector<double>, 2> columns;
    searches_.side_by_side(sources.size(), [&](std::size_t lane, SkeletonSearch& search) {
      search.run(sources[lane], goal_, opposite(outward_));
      columns[lane] = search.distances(live_);
    });
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      if (eccentricity && lane + 1 == sources.size()) {
        bound_above(columns[lane], *eccentricity);
      } else {
        std::transform(least_.begin(), least_.end(), columns[lane].begin(), least_.begin(),
                       [](double a, double b) { return std::max(a, b); });
      }
    }
  }

  void bound_above(const std::vector<double>& distances, double eccentricity) {
    for (std::size_t row = 0; row < live_.size(); ++row) {
      most_[row] = std::min(most_[row], distances[row] + eccentricity);
    }
  }

  void try_candidate(std::size_t row) {
    const VertexId candidate = live_[row];
    SkeletonSearch& search = searches_[0];
    const Probe probe = groups_.probe(search, candidate, outward_);
    const FarthestEnd farthest = groups_.farthest(probe);
    if (farthest.distance < centre_.radius) {
      centre_.radius = farthest.distance;
      centre_.path = search.path_to(farthest.vertex);
    }
    std::vector<VertexId> sources;
    if (farthest.distance > good_enough(least_[row], wants_remoteness_ ? 0 : options_.epsilon)) {
      sources.push_back(farthest.vertex);
    }
    least_[row] = farthest.distance;
    // On a two-way graph the search just made serves both directions, if it reached every candidate.
    const bool serves_both = searches_.is_two_way() && groups_.ends().size() == candidate_count_;
    if (wants_remoteness_ && serves_both) {
      bound_above(groups_.distances(probe, live_), farthest.distance);
    } else if (wants_remoteness_) {
      sources.push_back(candidate);
    }
    search_inward(sources,
                  wants_remoteness_ && !serves_both ? std::optional(farthest.distance) : std::nullopt);
  }

  void retire() {
    std::size_t kept = 0;
    for (std::size_t row = 0; row < live_.size(); ++row) {
      if ((wants_remoteness_ ? most_[row] : centre_.radius) > good_enough(least_[row], options_.epsilon)) {
        live_[kept] = live_[row];
        least_[kept] = least_[row];
        if (wants_remoteness_) {
          most_[kept] = most_[row];
        }
        ++kept;
        continue;
      }
      centre_.lower = std::min(centre_.lower, least_[row]);
      if (wants_remoteness_) {
        centre_.least[index_.index_of(live_[row])] = least_[row];
        centre_.most[index_.index_of(live_[row])] =
            std::clamp(most_[row], least_[row], (1 + options_.epsilon) * least_[row]);
      }
    }
    live_.resize(kept);
    least_.resize(kept);
    most_.resize(wants_remoteness_ ? kept : 0);
  }

  SearchPair& searches_;
  const SolveOptions& options_;
  Direction outward_;
  bool wants_remoteness_;
  EndGroups groups_;
  Goal goal_;
  std::size_t candidate_count_;
  VertexSet index_;
  std::vector<VertexId>
      live_;  ///< The candidates that are still in doubt, with bounds on their eccentricities.
  std::vector<double> least_;
  std::vector<double> most_;
  Centre centre_{.radius = closed, .lower = closed};
};

}  // namespace

Centre find_centre(SearchPair& searches, std::span<const VertexId> candidates, std::span<const VertexId> ends,
                   const CentreOptions& centre_options, const SolveOptions& options) {
  searches.take_work();
  return CentreFinder(searches, candidates, ends, centre_options, options).find();
}

}  // namespace roadspan
