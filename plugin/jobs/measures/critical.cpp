#include "plugin/jobs/measures/measures.hpp"

#include <algorithm>
#include <map>

#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/measures/critical/critical.hpp"
#include "core/results/trace_route.hpp"
#include "plugin/jobs/measures/reach_layers.hpp"

namespace roadspan {
namespace {

/// The feature by which a stretch is known: its longest bridge or tunnel, or else its longest.
const Feature& main_feature(const Network& network, std::span<const ArcId> arcs) {
  std::map<RoadId, double> lengths;
  for (const ArcId arc : arcs) {
    lengths[network.road_of_edge(arc)] += network.road_length(arc);
  }
  const auto rank = [&](const std::pair<const RoadId, double>& own) {
    return std::pair(network.roads[own.first].is_bridge || network.roads[own.first].is_underground,
                     own.second);
  };
  return network.roads[std::ranges::max_element(lengths, {}, rank)->first];
}

Overlay rows_of_critical(const Network& network, const Stretches& stretches, const Critical& critical) {
  Overlay rows{.texts = network.metadata->sources};
  const std::int64_t unit = rows.add_text(std::string(unit_name(network.metadata->unit)));
  const auto add_row = [&](StretchId stretch, const char* kind, std::ptrdiff_t index, double after,
                           double added, double cut_off) {
    std::vector<Point> points;
    for (const ArcId arc : stretches.arcs_of(stretch)) {
      network.points_of(arc).append_to(points, points.empty() ? 0 : 1);
    }
    const Feature& road = main_feature(network, stretches.arcs_of(stretch));
    rows.points.insert(rows.points.end(), points.begin(), points.end());
    rows.end_row({rows.add_text(kind), std::int64_t{index + 1}, after, added, cut_off, unit,
                  Overlay::null_integer, std::int64_t{road.source}, road.fid,
                  network.metadata->ruler->length(points)});
  };
  for (const Detour& detour : critical.detours) {
    add_row(detour.stretch, "detour", &detour - critical.detours.data(), detour.after, detour.added, 0);
  }
  for (const Severance& cut : critical.severances) {
    add_row(cut.stretch, "cut", &cut - critical.severances.data(), NAN, NAN, cut.cut_off);
  }
  return rows;
}

/// Those between stranded vertices.
Overlay stranded_roads(const Network& network, std::span<const VertexId> stranded) {
  Overlay roads;
  for (const ArcId edge : edges_at(network.graph, stranded)) {
    if (std::ranges::binary_search(stranded, network.graph.tail(edge)) &&
        std::ranges::binary_search(stranded, network.graph.arcs[edge].head) && network.is_road(edge) &&
        !network.wraps(edge)) {
      network.points_of(edge).append_to(roads.points);
      roads.end_row({});
    }
  }
  return roads;
}

void warn_of_sides_left_out(const Part& part) {
  const std::size_t count = std::ranges::count_if(part.charge.places, [&](const PlaceOnRoad* place) {
    std::size_t reached = 0;
    place->for_each_side([&](VertexId side) {
      reached += part.service != nullptr && part.service->distances()[side] != closed ? 1 : 0;
    });
    return reached > 1;
  });
  if (count > 0) {
    part.warnings.push_back(
        {"one-side", "Stations reach " + counted(count, "point") + " of " + mention(OptionId::places) +
                         " from more than one side, as at a barrier. Only today's side is tried, which can "
                         "overstate what a closure does to them. `roadspan reach` with " +
                         mention(OptionId::closures) + " tries all."});
  }
}

Route solve_critical(const Part& part, const CriticalOptions& options) {
  const Network& network = part.network;
  const Stretches stretches(network.graph, [&](ArcId arc) { return network.is_spur(arc); });
  CriticalQuestion question{.graph = network.graph,
                            .stretches = stretches,
                            .is_member = Flags(network.points.size()),
                            .ends = part.ends,
                            .ends_anywhere = part.ends_anywhere,
                            .is_road = [&](ArcId arc) { return part.has_road(arc); },
                            .length_of = [&](ArcId arc) { return network.road_length(arc); },
                            .weights = std::vector<double>(network.has_places() ? network.points.size() : 0),
                            .count = options.count,
                            .ranks_by_added = options.ranks_by_added,
                            .options = part.options};
  for_indices(network.points.size(),
              [&](VertexId vertex) { question.is_member[vertex] = part.holds(vertex) ? 1 : 0; });
  std::vector<VertexId> ends;
  for (const PlaceOnRoad* place : part.charge.places) {
    if (const VertexId vertex = part.service != nullptr ? part.service->at(*place).side : place->vertex;
        vertex != no_vertex) {
      question.weights[ends.emplace_back(vertex)] += place->place.weight;
    }
  }
  warn_of_sides_left_out(part);
  if (network.has_places()) {
    ends = sorted_set(std::move(ends));
    question.ends = {ends};
  }

  const Critical critical =
      part.service != nullptr ? critical_for_reach(question, part.service->search(), part.service->sources())
                              : critical_for_diameter(question);
  const auto trace = [&](const Trip& trip) {
    return part.service != nullptr ? trace_route_of_station(part, trip) : trace_route(part, trip);
  };
  Route route = trace(critical.after);
  const Route before = trace(critical.before);
  part.figure(route, "upper") =
      certified_upper(network.graph, route.cost(), critical.upper, part.options.epsilon);
  part.figure(route, "before") = before.cost();
  route.method = "bounds";
  route.work = critical.work;
  Overlay former;
  if (route.cost() != before.cost()) {
    former.points = before.path;
    former.end_row({before.cost()});
  }
  route.overlays = {rows_of_critical(network, stretches, critical), std::move(former),
                    stranded_roads(network, critical.stranded), marks_of_stations(part)};
  return route;
}

MeasureTerms critical_terms(bool has_stations) {
  using Kind = OverlayField::Kind;
  return {.name = "critical",
          .plural = "Worst detours",
          .meaning = has_stations ? "The longest trip of a nearest station, under the worst detour"
                                  : "The longest shortest route, under the worst detour",
          .figures = {{"after", "Worst detour"},
                      {"upper", "At most"},
                      {"before", "Today"},
                      demand_figure("demand", "Demand"),
                      demand_figure("cut_off", "Cut off")},
          .has_bound = true,
          .hub = has_stations ? "station" : "",
          .overlays = {{.name = "critical",
                        .legend = "Critical road",
                        .look = OverlayTerms::Look::critical,
                        .use = OverlayTerms::Use::reported,
                        .fields = {{"kind", Kind::text},
                                   {"rank", Kind::integer},
                                   {"after"},
                                   {"added"},
                                   {"cut_off"},
                                   {"unit", Kind::text},
                                   {"name", Kind::text},
                                   {"source", Kind::text},
                                   {"source_fid", Kind::integer},
                                   {"length"}}},
                       open_route_terms("today", "Longest route today"),
                       lost_roads_terms("stranded", "Cut off by the worst cut"),
                       station_mark_terms()}};
}

}  // namespace

void ask_for_critical(CriticalOptions options, Settings& settings) {
  const bool has_stations = settings.has(InputRole::stations);
  settings.question.measure = {
      .terms = critical_terms(has_stations),
      .solve = [options](const Part& part) { return solve_critical(part, options); },
      .needs = {.stations = has_stations ? std::optional(options.direction) : std::nullopt,
                .one_part = true}};
  if (has_stations) {
    ask_for_stations(options.delay, settings);
  }
}

}  // namespace roadspan
