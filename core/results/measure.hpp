// What a measure is given, and what it must give back. Nothing else in a run depends on which one it is.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "core/measures/bounds/solution.hpp"
#include "core/network/network.hpp"
#include "core/results/edges.hpp"
#include "core/results/outcome.hpp"

namespace roadspan {

/// Which of the edges between a region's vertices are its own. If it is empty, all are.
using OwnEdges = std::function<bool(ArcId)>;

/// The connected part of a network that is to be measured.
struct Part {
  const Network& network;
  std::span<const VertexId> vertices;   ///< Sorted, and able to reach each other. None lies only on ferries.
  std::span<const VertexId> ends;       ///< Some of them, sorted.
  bool ends_anywhere;                   ///< Every point of the roads between the vertices is an end too.
  std::span<const PlaceOnRoad> places;  ///< If the network has places: those in play, sorted by vertex.
  SearchPair& searches;                 ///< For this thread alone.
  const SolveOptions& options;
  bool has_ways_not_for_cars;  ///< Anywhere in the network.
  Warnings& warnings;          ///< Of those with one code, only that of the longest route is shown.
  const OwnEdges& own_edges;

  /// Whether a trip may start or stop on an edge between two of the vertices.
  bool has_road(ArcId arc) const { return !is_at_sea(network, arc) && (!own_edges || own_edges(arc)); }

  bool holds(VertexId vertex) const {
    return vertex != no_vertex && network.component[vertex] == network.component[vertices.front()];
  }
};

struct Measure {
  MeasureTerms terms;
  /// Called from many threads at once. The route's share is filled in afterwards.
  std::function<Route(const Part&)> solve;
  /// Its name and options, by which batches are told apart. Empty for the plain diameter.
  std::string settings;
  /// If trips run between the ends and landmarks, such as stations: their flag. A part then needs one of
  /// each, and not two ends.
  std::string landmark_flag;
};

enum class EndRule { vertices, junctions, anywhere };
enum class ComponentRule { largest, all };

/// What is asked of a network.
struct Question {
  Measure measure;
  EndRule ends = EndRule::vertices;
  ComponentRule components = ComponentRule::largest;
  SolveOptions solve;
  bool offers_all_parts = true;  ///< Whether the command can measure every part, and so may advise it.
};

}  // namespace roadspan
