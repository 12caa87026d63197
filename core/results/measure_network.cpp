#include "core/results/measure_network.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "core/network/gaps.hpp"

namespace roadspan {
namespace {

using Places = std::span<const PlaceOnRoad>;

NothingToMeasure too_few_ends(const Network& network, bool has_no_round_trip, bool has_landmark,
                              const Question& question) {
  const std::string& name = network.metadata->name;
  const std::optional<OptionId> stations = question.measure.needs.stations;
  if (has_no_round_trip && !network.graph.two_way) {
    return {"too-few-ends", name, "the one-way roads allow no trip there and back between any two places",
            !network.metadata->has_geometry
                ? "List each two-way edge once in each direction"
                : "Check the directions; if T and F mean true and false, give " +
                      mention(OptionId::oneway_field) + " with " + mention(OptionId::forward_value) + " T"};
  }
  if (stations && network.landmarks.empty()) {
    return {"too-few-ends", name, fmt::format("no point of {} lies in the region", mention(*stations)),
            "With " + mention(OptionId::regions) + " or " + mention(OptionId::group_by) + ", " +
                mention(OptionId::boundary) + " open lets those of other regions serve it"};
  }
  const std::string wider = question.components == ComponentRule::all || question.measure.needs.one_part
                                ? ""
                                : ", or try " + mention(OptionId::components) + " all";
  if (stations && !has_landmark) {
    return {"too-few-ends", name,
            fmt::format("no point of {} lies on the connected part to be measured", mention(*stations)),
            fmt::format("Check that the two layers cover the same area{}", wider)};
  }
  if (network.places) {
    return {
        "too-few-ends", name,
        "fewer than two points of " + mention(OptionId::places) + " lie on the connected part to be measured",
        fmt::format("Check that the two layers cover the same area{}", wider)};
  }
  if (question.ends == EndRule::junctions) {
    return {"too-few-ends", name,
            "the connected part to be measured has fewer than two junctions or dead ends",
            fmt::format("Use {} vertices{}", mention(OptionId::ends), wider)};
  }
  return {"too-few-ends", name, "the connected part to be measured has fewer than two vertices in the region",
          fmt::format("Use {} cut or a larger region{}", mention(OptionId::boundary), wider)};
}

void warn_of_landmarks_left_out(const Network& network, const std::set<ComponentId>& measured,
                                OptionId option, Warnings& warnings) {
  std::vector<std::string> far;
  std::vector<std::string> unconnected;
  for (const PlaceOnRoad& landmark : network.landmarks) {
    if (landmark.vertex == no_vertex) {
      far.push_back(landmark.place.label());
    } else if (!measured.contains(network.component[landmark.vertex])) {
      unconnected.push_back(landmark.place.label());
    }
  }
  warn_of_landmarks(far, option, "too far from the roads",
                    "Check where they stand, and " + mention(OptionId::max_offset), warnings);
  warn_of_landmarks(unconnected, option, "with no road that connects to those measured",
                    "`roadspan network` shows the parts, and " + mention(OptionId::snap) + " can join them",
                    warnings);
}

/// Of the roads on land at some vertices of one component, but no more than are `enough` to know.
std::size_t count_bends(const Network& network, std::span<const VertexId> vertices, const RegionRoads* region,
                        std::size_t enough) {
  std::size_t count = 0;
  for (auto vertex = vertices.begin(); vertex != vertices.end() && count < enough; ++vertex) {
    for (ArcId arc = network.graph.first_arc[*vertex]; arc < network.graph.first_arc[*vertex + 1]; ++arc) {
      const bool is_own =
          arc < network.graph.arcs[arc].twin && !network.is_at_sea(arc) &&
          (region == nullptr || std::ranges::binary_search(region->edges, arc, {}, &RegionRoads::Edge::arc));
      count += is_own ? network.points_of(arc).size() - 2 : 0;
    }
  }
  return count;
}

}  // namespace

struct Measurer::Candidate : ComponentShare {
  std::optional<std::vector<VertexId>> chosen_ends;  ///< None if every vertex and bend is one.
  std::size_t end_count = 0;  ///< Several places may share a vertex. Bends are not all counted.
  Route route;
  Warnings warnings;
};

void warn_of_landmarks(const std::vector<std::string>& labels, OptionId option, std::string_view why,
                       std::string_view remedy, Warnings& warnings) {
  if (!labels.empty()) {
    warnings.push_back(
        {"stations-left-out", fmt::format("Left out {} of {} {}: {}. {}.", counted(labels.size(), "point"),
                                          mention(option), why, quoted_list(labels), remedy)});
  }
}

NetworkSummary summarize(const Network& network) {
  return {network.feature_count, network.points.size() + network.bend_count, network.component_length.size(),
          network.total_length, network.component_length.front()};
}

std::vector<ComponentShare> shares_of_components(const Network& network, const RegionRoads& region) {
  std::map<ComponentId, ComponentShare> by_component;
  for (const RegionRoads::Edge& edge : region.edges) {
    if (const ComponentId part = network.component[network.graph.tail(edge.arc)];
        part == network.component[network.graph.arcs[edge.arc].head]) {
      by_component[part].length += edge.length;
    }
  }
  for (const VertexId vertex : region.vertices) {
    by_component[network.component[vertex]].vertices.push_back(vertex);
  }
  std::vector<ComponentShare> shares;
  for (auto& [part, share] : by_component) {
    share.component = part;
    shares.push_back(std::move(share));
  }
  std::ranges::stable_sort(shares, std::greater(), &ComponentShare::length);
  return shares;
}

Measurer::Measurer(const Network& network, const Question& question)
    : network_(network),
      question_(question),
      has_ways_not_for_cars_(
          std::ranges::any_of(network.roads, [](const Feature& road) { return road.is_not_for_cars; })) {
  std::map<VertexId, const PlaceOnRoad*> first_at;
  for (const PlaceOnRoad& landmark : network.landmarks) {
    if (landmark.splits_road) {
      landmark_only_.push_back(landmark.vertex);
    }
    if (landmark.vertex != no_vertex) {
      first_at.emplace(landmark.vertex, &landmark);
    }
    for (const VertexId side : landmark.other_sides) {
      first_at.emplace(side, &landmark);
    }
  }
  landmark_only_ = sorted_set(std::move(landmark_only_));
  for (const auto& [vertex, landmark] : first_at) {
    landmarks_[network.component[vertex]].at.emplace_back(vertex, landmark);
  }
}

/// A part with one vertex may still have a loop with bends.
bool Measurer::has_several_points(const Candidate& part, const RegionRoads* region) const {
  return part.vertices.size() > 1 ||
         (!part.vertices.empty() && count_bends(network_, part.vertices, region, 1) > 0);
}

void Measurer::choose_ends(Candidate& part, Places places, const RegionRoads* region) const {
  const Graph& graph = network_.graph;
  // Extracts hold ferries to far ports, whose own roads they lack.
  if (network_.has_ferries) {
    std::erase_if(part.vertices, [&](VertexId vertex) {
      ArcId arc = graph.first_arc[vertex];
      while (arc < graph.first_arc[vertex + 1] && network_.is_at_sea(arc)) {
        ++arc;
      }
      return arc == graph.first_arc[vertex + 1];
    });
  }
  if (!network_.places && question_.ends != EndRule::junctions) {
    const auto is_end = [&](VertexId vertex) { return !std::ranges::binary_search(excluded(), vertex); };
    part.end_count = excluded().empty() ? part.vertices.size() : std::ranges::count_if(part.vertices, is_end);
    part.end_count += part.end_count < 2 ? count_bends(network_, part.vertices, region, 2) : 0;
    return;
  }
  part.chosen_ends.emplace();
  for (const VertexId vertex : part.vertices) {
    places = {std::ranges::lower_bound(places, vertex, {}, &PlaceOnRoad::vertex), places.end()};
    const auto is_later = [&](const PlaceOnRoad& place) { return place.vertex != vertex; };
    const std::size_t count = network_.places ? std::ranges::find_if(places, is_later) - places.begin()
                                              : (graph.degree(vertex) != 2 ? 1 : 0);
    part.end_count += count;
    if (count > 0) {
      part.chosen_ends->push_back(vertex);
    }
  }
}

void Measurer::keep_measurable(std::vector<Candidate>& parts, Places places, const RegionRoads* region,
                               Warnings& warnings) const {
  const std::optional<OptionId> stations = question_.measure.needs.stations;
  // A region may hold only one vertex of a large part.
  const bool has_no_round_trip =
      !has_several_points(parts.front(), region) && (region == nullptr || parts.front().length == 0);
  const auto lacks_landmark = [&](const Candidate& part) {
    return stations && !landmarks_.contains(part.component);
  };
  const std::size_t unserved = std::count_if(parts.begin(), parts.end(), [&](const Candidate& part) {
    return lacks_landmark(part) && has_several_points(part, region);
  });
  std::erase_if(parts, lacks_landmark);
  const bool has_landmark = !parts.empty();

  std::size_t endless = 0;
  std::size_t end_count = 0;
  const auto lacks_ends = [&](const Candidate& part) { return part.end_count < (stations ? 1 : 2); };
  for (Candidate& part : parts) {
    choose_ends(part, places, region);
    endless += lacks_ends(part) && has_several_points(part, region) ? 1 : 0;
    end_count += lacks_ends(part) ? 0 : part.end_count;
  }
  std::erase_if(parts, lacks_ends);
  if (parts.empty()) {
    throw too_few_ends(network_, has_no_round_trip, has_landmark, question_);
  }

  if (network_.places && end_count < places.size()) {
    warnings.push_back(
        {"ends-left-out", fmt::format("Left out {} of {} whose nearest road does not connect to those "
                                      "measured. `roadspan network` shows the parts, and {} can join them.",
                                      counted(places.size() - end_count, "point"), mention(OptionId::places),
                                      mention(OptionId::snap))});
  } else if (!network_.places && endless > 0) {
    warnings.push_back(
        {"ends-left-out",
         fmt::format(
             "Left out {} with fewer than two junctions or dead ends. {} vertices measures those too.",
             counted(endless, "connected part"), mention(OptionId::ends))});
  }
  if (stations && unserved > 0) {
    warnings.push_back(
        {"unserved", fmt::format("Left out {} that no point of {} lies on. No trip reaches them at all.",
                                 counted(unserved, "connected part"), mention(*stations))});
  }
  if (stations) {
    std::set<ComponentId> measured;
    for (const Candidate& part : parts) {
      measured.insert(part.component);
    }
    warn_of_landmarks_left_out(network_, measured, *stations, warnings);
  }
}

Route Measurer::solve(Candidate& candidate, Places places, const RegionRoads* region,
                      const SolveOptions& options) {
  SearchPair searches(network_.graph, network_.component);
  const auto landmarks = landmarks_.find(candidate.component);
  const auto search_from_landmarks = [&](Direction direction) -> const Search& {
    Landmarks& own = landmarks->second;
    const auto run = [&](Search& search) -> const Search& {
      std::vector<Source> sources;
      for (const auto& [vertex, landmark] : own.at) {
        sources.push_back({{vertex}});
      }
      search.start(sources, direction);
      search.finish_component(network_.component, candidate.component);
      return search;
    };
    if (region == nullptr) {
      return run(searches[0]);
    }
    std::call_once(own.is_searched, [&] { run(own.shared_search.emplace(network_.graph)); });
    return *own.shared_search;  // NOLINT(bugprone-unchecked-optional-access)
  };
  const Part part{
      .network = network_,
      .terms = question_.measure.terms,
      .vertices = candidate.vertices,
      .region = region,
      .ends = candidate.chosen_ends ? Ends{*candidate.chosen_ends}
              : network_.bend_count == 0
                  ? Ends{candidate.vertices, nullptr, excluded()}
                  : Ends{candidate.vertices, [&part](ArcId edge) { return part.bends_of(edge); }, excluded()},
      .ends_anywhere = !network_.places && question_.ends == EndRule::anywhere,
      .places = places,
      .landmarks = landmarks == landmarks_.end() ? std::span<const LandmarkAt>() : landmarks->second.at,
      .search_from_landmarks = search_from_landmarks,
      .searches = searches,
      .options = options,
      .has_ways_not_for_cars = has_ways_not_for_cars_,
      .warnings = candidate.warnings};
  return question_.measure.solve(part);
}

Outcome Measurer::measure_parts(std::vector<Candidate> parts, Places places, const RegionRoads* region,
                                const NetworkSummary& summary, const StageProgress& progress) {
  Outcome outcome{.crs = network_.metadata->crs(), .unit = network_.metadata->unit, .network = summary};
  keep_measurable(parts, places, region, outcome.warnings);

  // The largest part takes longest, so it stands for all.
  SolveOptions of_largest = question_.solve;
  of_largest.finds_embedding = !network_.metadata->has_geometry;
  of_largest.progress = progress;
  if (network_.metadata->has_geometry) {
    of_largest.rotation = [&](ArcId a, ArcId b) { return network_.comes_first_around(a, b); };
  }
  SolveOptions of_others = of_largest;
  of_others.progress = progress.part(0, 0);
  const auto measure_part = [&](std::size_t index) {
    Candidate& part = parts[index];
    part.route = solve(part, places, region, index == 0 ? of_largest : of_others);
    part.route.share = summary.length > 0 ? std::min(1.0, part.length / summary.length) : 1;
  };
  of_largest.progress(0);
  // Isolation keeps a thread that waits inside one solve from starting another, and so bounds memory.
  tbb::parallel_for(std::size_t{0}, parts.size(),
                    [&](std::size_t index) { tbb::this_task_arena::isolate([&] { measure_part(index); }); });

  std::stable_sort(parts.begin(), parts.end(),
                   [](const Candidate& a, const Candidate& b) { return a.route.cost() > b.route.cost(); });
  std::set<std::string> codes;
  for (Candidate& part : parts) {
    outcome.routes.push_back(std::move(part.route));
    std::copy_if(part.warnings.begin(), part.warnings.end(), std::back_inserter(outcome.warnings),
                 [&](const Warning& warning) { return codes.insert(warning.code).second; });
  }
  return outcome;
}

Outcome Measurer::measure_all(const StageProgress& progress) {
  std::vector<Candidate> parts(question_.components == ComponentRule::all ? network_.component_length.size()
                                                                          : 1);
  for (ComponentId id = 0; id < parts.size(); ++id) {
    parts[id] = {{id, network_.component_length[id]}};
  }
  parts.front().vertices.reserve(std::count(network_.component.begin(), network_.component.end(), 0));
  for (VertexId vertex = 0; vertex < network_.points.size(); ++vertex) {
    if (network_.component[vertex] < parts.size()) {
      parts[network_.component[vertex]].vertices.push_back(vertex);
    }
  }
  return measure_parts(std::move(parts), network_.places ? Places(*network_.places) : Places(), nullptr,
                       summarize(network_), progress);
}

Outcome Measurer::measure_among(const RegionRoads& region, Places places, const StageProgress& progress) {
  NetworkSummary summary{.vertices = region.vertices.size()};
  for (const RegionRoads::Edge& edge : region.edges) {
    summary.length += edge.length;
    summary.vertices += network_.points_of(edge.arc).size() - 2;
  }
  std::vector<Candidate> parts;
  for (ComponentShare& share : shares_of_components(network_, region)) {
    parts.push_back({std::move(share)});
  }
  if (summary.vertices == 0) {
    throw NothingToMeasure("no-roads", network_.metadata->name, "no road has a vertex in the region",
                           "Check that the layers cover the same area");
  }
  summary.components = parts.size();
  summary.largest_length = parts.front().length;
  parts.resize(question_.components == ComponentRule::all ? parts.size() : 1);
  Outcome outcome = measure_parts(std::move(parts), places, &region, summary, progress);
  if (question_.components == ComponentRule::largest && is_disconnected(summary.largest_share())) {
    outcome.warnings.push_back(disconnected_warning(summary.largest_share(), summary.components));
  }
  return outcome;
}

Outcome measure_network(const Network& network, const Question& question, const StageProgress& progress) {
  Outcome outcome = Measurer(network, question).measure_all(progress.part(0, 0.9));
  if (question.components == ComponentRule::largest) {
    warn_if_disconnected(
        network, outcome.warnings,
        !question.measure.needs.one_part ? how_to_see_parts() : "Use `roadspan network` to see the parts.",
        progress.part(0.9, 1));
  }
  return outcome;
}
}  // namespace roadspan
