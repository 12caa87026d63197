// A network in, a route for each connected part that is asked for out.
#pragma once

#include <map>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

#include "core/results/measure.hpp"

namespace roadspan {

NetworkSummary summarize(const Network& network);

/// Names the landmarks that were left out, if there are any.
void warn_of_landmarks(const std::vector<std::string>& labels, OptionId option, std::string_view why,
                       std::string_view remedy, Warnings& warnings);

/// What a network or a region holds of a component.
struct ComponentShare {
  ComponentId component = 0;
  double length = 0;
  std::vector<VertexId> vertices;
};

/// By falling length.
std::vector<ComponentShare> shares_of_components(const Network& network, const RegionRoads& region);

/// Asks one question of a network, as often and from as many threads as need be. Its functions throw
/// NothingToMeasure if no part has enough ends.
class Measurer {
 public:
  /// Both must outlive it.
  Measurer(const Network& network, const Question& question);

  Outcome measure_all(const StageProgress& progress);

  /// With the ends restricted to the region and, if the network has places, to `places`, which are sorted by
  /// vertex. Routes may use the whole network.
  Outcome measure_among(const RegionRoads& region, std::span<const PlaceOnRoad> places,
                        const StageProgress& progress);

 private:
  struct Candidate;

  struct Landmarks {
    std::vector<LandmarkAt> at;
    std::once_flag is_searched;
    std::optional<Search> shared_search;
  };

  /// The vertices that are no ends, where the bends are.
  std::span<const VertexId> excluded() const {
    return question_.ends == EndRule::vertices ? std::span(landmark_only_) : std::span<const VertexId>();
  }

  bool has_several_points(const Candidate& part, const RegionRoads* region) const;
  void choose_ends(Candidate& part, std::span<const PlaceOnRoad> places, const RegionRoads* region) const;
  void keep_measurable(std::vector<Candidate>& parts, std::span<const PlaceOnRoad> places,
                       const RegionRoads* region, Warnings& warnings) const;
  Route solve(Candidate& part, std::span<const PlaceOnRoad> places, const RegionRoads* region,
              const SolveOptions& options);
  Outcome measure_parts(std::vector<Candidate> parts, std::span<const PlaceOnRoad> places,
                        const RegionRoads* region, const NetworkSummary& summary,
                        const StageProgress& progress);

  const Network& network_;
  const Question& question_;
  bool has_ways_not_for_cars_ = false;
  std::vector<VertexId> landmark_only_;  ///< Made for landmarks, and so no ends. Sorted.
  std::map<ComponentId, Landmarks> landmarks_;
};

/// The whole network, once, with a warning if much of it is left out.
Outcome measure_network(const Network& network, const Question& question, const StageProgress& progress = {});
}  // namespace roadspan
