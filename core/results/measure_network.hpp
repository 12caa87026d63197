// A network in, a route for each connected part that is asked for out.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <span>
#include <string_view>
#include <vector>

#include "core/results/measure.hpp"

namespace roadspan {

NetworkSummary summarize(const Network& network);

/// Names the landmarks that were left out, if there are any.
void warn_of_landmarks(const std::vector<std::string>& labels, std::string_view flag, std::string_view why,
                       std::string_view remedy, Warnings& warnings);

/// What a region holds of a component.
struct Holding {
  ComponentId component = 0;
  double length = 0;
  std::vector<VertexId> vertices;
};

/// What a region holds of a network.
struct Holdings {
  std::vector<Holding> parts;  ///< By falling length.
  double length = 0;           ///< Theirs, and that of the one-way roads between them.
};

/// Asks one question of a network, as often and from as many threads as need be. Its functions throw
/// NothingToMeasure if no part has enough ends.
class Measurer {
 public:
  /// Both must outlive it.
  Measurer(const Network& network, const Question& question);

  Outcome measure_all(const Progress& progress);

  /// With the ends restricted to the region's vertices and, if the network has places, to `places`. Both must
  /// be sorted by vertex. Routes may use the whole network.
  Outcome measure_among(Holdings region, std::span<const PlaceOnRoad> places, const OwnEdges& own_edges,
                        const Progress& progress);

 private:
  struct Candidate;

  bool is_on_land(VertexId vertex) const;
  void choose_ends(Candidate& part, std::span<const PlaceOnRoad> places) const;
  void keep_measurable(std::vector<Candidate>& parts, std::span<const PlaceOnRoad> places, bool is_region,
                       Warnings& warnings) const;
  Outcome measure_parts(std::vector<Candidate> parts, std::span<const PlaceOnRoad> places,
                        const OwnEdges& own_edges, const NetworkSummary& summary, const Progress& progress);

  const Network& network_;
  const Question& question_;
  bool has_ferries_ = false;
  bool has_ways_not_for_cars_ = false;
  std::vector<VertexId> landmark_only_;  ///< Made for landmarks, and so no ends. Sorted.
  Skeleton skeleton_;
  tbb::enumerable_thread_specific<SearchPair> searches_;
};

/// The whole network, once, with a warning if much of it is left out.
Outcome measure_network(const Network& network, const Question& question,
                        const Progress& progress = no_progress);
}  // namespace roadspan
