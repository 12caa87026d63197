#pragma once

#include <algorithm>
#include <vector>

#include "core/measures/diameter.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

namespace roadspan::testing {

/// A graph with all that it takes to search it.
struct Searchable {
  explicit Searchable(const Graph& graph)
      : component(strong_components(graph).of_vertex), searches(graph, component) {}
  Searchable(const Searchable&) = delete;

  std::vector<ComponentId> component;
  SearchPair searches;
};

inline Solution solved(const Graph& graph, const std::vector<VertexId>& ends, const SolveOptions& options,
                       const SplitObserver& observer = {}) {
  Searchable searchable(graph);
  return find_diameter(searchable.searches, {sorted_set(ends)}, options, observer);
}

/// For a solution whose ends are vertices.
inline Certificate certificate_of(const Graph& graph, const Solution& solution) {
  Certificate certificate{solution.diameter, solution.upper, {solution.trip.start.vertex}};
  for (const Leg& leg : solution.trip.legs) {
    certificate.path.push_back(graph.arcs[leg.arc].head);
  }
  return certificate;
}

inline double exact_diameter(const Graph& graph, const std::vector<VertexId>& ends) {
  return solved(graph, ends, {.method = Method::all_pairs}).diameter;
}

/// Requires all that a certificate promises, given the true diameter.
inline void require_certified(const Certificate& certificate, const Graph& graph,
                              const std::vector<VertexId>& ends, double epsilon, double truth) {
  CAPTURE(epsilon, truth, certificate.diameter, certificate.upper);
  REQUIRE(at_most(certificate.diameter, truth));
  REQUIRE(at_most(truth, certificate.upper));
  REQUIRE(certificate.diameter <= certificate.upper);
  REQUIRE(certificate.upper <= (1 + epsilon) * certificate.diameter);

  REQUIRE_FALSE(certificate.path.empty());
  REQUIRE(std::count(ends.begin(), ends.end(), certificate.path.front()) == 1);
  REQUIRE(std::count(ends.begin(), ends.end(), certificate.path.back()) == 1);
  REQUIRE(same_length(path_cost(graph, certificate.path), certificate.diameter));
  Search search(graph);
  search.start({certificate.path.front()});
  REQUIRE(same_length(search.settle(certificate.path.back()), certificate.diameter));
}

inline void require_certified(const Solution& solution, const Graph& graph, const std::vector<VertexId>& ends,
                              double epsilon, double truth) {
  require_certified(certificate_of(graph, solution), graph, ends, epsilon, truth);
}

}  // namespace roadspan::testing
