// What a measure is given, and what it must give back. Nothing else in a run depends on which one it is.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "core/measures/bounds/solution.hpp"
#include "core/network/network.hpp"
#include "core/results/outcome.hpp"

namespace roadspan {

/// The connected part of a network that is to be measured.
struct Part {
  const Network& network;
  std::span<const VertexId> ends;       ///< Sorted, and able to reach each other.
  std::span<const PlaceOnRoad> places;  ///< If the network has places: those in play, sorted by vertex.
  Search& search;                       ///< Over the network's graph, for this thread alone.
  const SolveOptions& options;
};

struct Measure {
  MeasureTerms terms;
  /// Called from many threads at once. The route's share and epsilon are filled in afterwards.
  std::function<Route(const Part&)> solve;
  /// Its name and options, by which batches are told apart. Empty for the plain diameter.
  std::string settings;
};

enum class EndRule { vertices, junctions };
enum class ComponentRule { largest, all };

/// What is asked of a network.
struct Question {
  Measure measure;
  EndRule ends = EndRule::vertices;
  ComponentRule components = ComponentRule::largest;
  SolveOptions solve;
};

}  // namespace roadspan
