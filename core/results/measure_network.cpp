#include "core/results/measure_network.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/base/text.hpp"
#include "core/network/gaps.hpp"

namespace roadspan {
namespace {

using Places = std::span<const PlaceOnRoad>;

/// The ends that lie in one component.
struct PartEnds {
  double length = 0;
  std::size_t vertex_count = 0;
  std::size_t end_count = 0;  ///< Several places may share a vertex.
  std::vector<VertexId> ends;
};

std::size_t ends_at(const Network& network, Places places, VertexId vertex, EndRule rule) {
  if (!network.places) {
    return rule == EndRule::vertices || network.graph.degree(vertex) != 2 ? 1 : 0;
  }
  const auto [first, last] =
      std::equal_range(places.begin(), places.end(), PlaceOnRoad{.vertex = vertex},
                       [](const PlaceOnRoad& a, const PlaceOnRoad& b) { return a.vertex < b.vertex; });
  return last - first;
}

void add_vertex(PartEnds& part, const Network& network, Places places, VertexId vertex, EndRule rule) {
  ++part.vertex_count;
  if (const std::size_t count = ends_at(network, places, vertex, rule); count > 0) {
    part.end_count += count;
    part.ends.push_back(vertex);
  }
}

NothingToMeasure too_few_ends(const Network& network, const PartEnds& largest, const Question& question) {
  const std::string& name = network.survey->name;
  if (largest.vertex_count < 2 && !network.graph.two_way) {
    return {name, "the one-way roads allow no trip there and back between any two places",
            "Check the values of --oneway-field; if T and F mean true and false, add --forward-value T"};
  }
  const char* const wider = question.components == ComponentRule::all ? "" : ", or try --components all";
  if (network.places) {
    return {name, "fewer than two points of --ends-layer lie on the connected part to be measured",
            fmt::format("Check that the two layers cover the same area{}", wider)};
  }
  if (question.ends == EndRule::junctions) {
    return {name, "the connected part to be measured has fewer than two junctions or dead ends",
            fmt::format("Use --ends vertices{}", wider)};
  }
  return {name, "no two connected vertices lie in the region", "Use --boundary cut, or a larger region"};
}

/// Of parts sorted by falling length, keeps those to be measured.
void choose_parts(std::vector<PartEnds>& parts, const Network& network, const Question& question,
                  Warnings& warnings) {
  const auto count_ends = [&] {
    return std::accumulate(parts.begin(), parts.end(), std::size_t{0},
                           [](std::size_t sum, const PartEnds& part) { return sum + part.end_count; });
  };
  const std::size_t all_ends = count_ends();
  const PartEnds largest{.vertex_count = parts.front().vertex_count};
  parts.resize(question.components == ComponentRule::all ? parts.size() : 1);
  const auto is_endless = [](const PartEnds& part) { return part.end_count < 2 && part.vertex_count > 1; };
  const std::size_t endless = std::count_if(parts.begin(), parts.end(), is_endless);
  std::erase_if(parts, [](const PartEnds& part) { return part.end_count < 2; });
  if (parts.empty()) {
    throw too_few_ends(network, largest, question);
  }
  if (network.places && count_ends() < all_ends) {
    warnings.push_back(
        {"ends-left-out",
         fmt::format("Left out {} of --ends-layer whose nearest road does not connect to those "
                     "measured. `roadspan network` shows the parts, and --snap can join them.",
                     counted(all_ends - count_ends(), "point"))});
  } else if (!network.places && endless > 0) {
    warnings.push_back(
        {"ends-left-out", fmt::format("Left out {} with fewer than two junctions or dead ends. "
                                      "--ends vertices measures those too.",
                                      counted(endless, "connected part"))});
  }
}

Outcome measure_parts(const Network& network, Places places, std::vector<PartEnds> parts,
                      const NetworkSummary& summary, Searches& searches, const Question& question,
                      const Progress& progress) {
  Outcome outcome{.crs = network.survey->crs(), .unit = network.survey->unit, .network = summary};
  choose_parts(parts, network, question, outcome.warnings);
  outcome.routes.resize(parts.size());
  SolveOptions options = question.solve;
  options.progress = [&](double share) {
    progress(Stage::solve, share * parts.front().length / summary.length);
  };
  const auto measure_part = [&](std::size_t index) {
    Route& route = outcome.routes[index];
    route = question.measure.solve({network, parts[index].ends, places, searches.local(), options});
    route.epsilon = options.epsilon;
    route.share = std::min(1.0, parts[index].length / summary.length);
  };
  progress(Stage::solve, 0);
  // Isolation keeps a thread that waits inside one solve from starting another with the same search.
  tbb::parallel_for(std::size_t{0}, parts.size(),
                    [&](std::size_t index) { tbb::this_task_arena::isolate([&] { measure_part(index); }); });

  std::stable_sort(outcome.routes.begin(), outcome.routes.end(),
                   [](const Route& a, const Route& b) { return a.cost() > b.cost(); });
  return outcome;
}

}  // namespace

NetworkSummary summarize(const Network& network) {
  return {network.roads.size(), network.points.size(), network.component_length.size(), network.total_length,
          network.component_length.front()};
}

Outcome measure_network(const Network& network, const Question& question, const Progress& progress) {
  const Places places = network.places ? Places(*network.places) : Places();
  std::vector<PartEnds> parts(network.component_length.size());
  for (std::size_t id = 0; id < parts.size(); ++id) {
    parts[id].length = network.component_length[id];
  }
  for (VertexId vertex = 0; vertex < network.points.size(); ++vertex) {
    add_vertex(parts[network.component[vertex]], network, places, vertex, question.ends);
  }
  Searches searches(std::cref(network.graph));
  Outcome outcome =
      measure_parts(network, places, std::move(parts), summarize(network), searches, question, progress);
  if (question.components == ComponentRule::largest) {
    warn_if_disconnected(network, outcome.warnings);
  }
  return outcome;
}

Outcome measure_among(const Network& network, std::span<const VertexId> vertices, Places places,
                      Searches& searches, const Question& question, const Progress& progress) {
  if (vertices.empty()) {
    throw NothingToMeasure(network.survey->name, "no road has a vertex in the region",
                           "Check that the layers cover the same area");
  }
  std::map<ComponentId, PartEnds> by_component;
  for (const VertexId vertex : vertices) {
    PartEnds& part = by_component[network.component[vertex]];
    part.length += network.length_at(vertex);
    add_vertex(part, network, places, vertex, question.ends);
  }
  NetworkSummary summary{.vertices = vertices.size(), .components = by_component.size()};
  std::vector<PartEnds> parts;
  for (auto& [id, part] : by_component) {
    summary.length += part.length;
    parts.push_back(std::move(part));
  }
  // A lone vertex at the end of a long road has length to its name, but nothing to measure.
  std::stable_sort(parts.begin(), parts.end(), [](const PartEnds& a, const PartEnds& b) {
    return std::pair(a.vertex_count > 1, a.length) > std::pair(b.vertex_count > 1, b.length);
  });
  summary.largest_length = parts.front().length;
  Outcome outcome = measure_parts(network, places, std::move(parts), summary, searches, question, progress);
  if (question.components == ComponentRule::largest && is_disconnected(summary.largest_share())) {
    outcome.warnings.push_back(disconnected_warning(summary.largest_share(), summary.components));
  }
  return outcome;
}

}  // namespace roadspan
