// A network in, a route for each connected part that is asked for out.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <span>

#include "core/results/measure.hpp"

namespace roadspan {

NetworkSummary summarize(const Network& network);

/// Throws NothingToMeasure if there are not two ends that can reach each other.
Outcome measure_network(const Network& network, const Question& question,
                        const Progress& progress = no_progress);

/// A search over one graph for each thread.
using Searches = tbb::enumerable_thread_specific<Search>;

/// The same with the ends restricted to `vertices` and, if the network has places, to `places`. Both must be
/// sorted by vertex. Routes may use the whole network. The largest component is the one with the most road
/// among those vertices.
Outcome measure_among(const Network& network, std::span<const VertexId> vertices,
                      std::span<const PlaceOnRoad> places, Searches& searches, const Question& question,
                      const Progress& progress = no_progress);

}  // namespace roadspan
