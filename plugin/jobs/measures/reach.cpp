#include "plugin/jobs/measures/measures.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/base/text.hpp"
#include "core/measures/reach.hpp"
#include "core/results/edges.hpp"
#include "core/results/stretches.hpp"
#include "core/results/trace_route.hpp"

namespace roadspan {
namespace {

constexpr std::array percentiles{0.5, 0.9, 0.95};

/// By vertex. Of several at one, the first stands for all.
using Stations = std::map<VertexId, const PlaceOnRoad*>;

RoadLength road_length_in(const Part& part) {
  return [&part](ArcId arc) {
    const double length = part.network.road_length(arc);
    // An edge with length is no ferry, which saves looking up its roads.
    const bool is_road = (length > 0 && !part.own_edges) || part.has_road(arc);
    return is_road ? std::optional(length) : std::nullopt;
  };
}

/// A stretch is cut where its nearest station changes.
Overlay coverage_of(const Part& part, const Service& service, const Stations& stations) {
  const Network& network = part.network;
  const VertexSet index(part.vertices);
  const std::vector<VertexId> nearest = part.searches[0].nearest_sources(part.vertices);
  Overlay overlay{.texts = network.survey->sources};
  const std::int64_t unit = overlay.add_text(std::string(unit_name(network.survey->unit)));
  std::map<VertexId, std::int64_t> names;
  for (const auto& [vertex, station] : stations) {
    names[vertex] = overlay.add_text(station->place.name.empty() ? std::to_string(station->place.fid)
                                                                 : station->place.name);
  }
  for_each_stretch(part, [&](std::span<const ArcId> arcs) {
    const Road& road = road_of_edge(network, arcs.front());
    VertexId station = no_vertex;
    double least = closed;
    double most = 0;
    const auto end_row = [&] {
      overlay.end_row({names[station], stations.at(station)->place.fid, std::exchange(least, closed),
                       std::exchange(most, 0.0), unit, std::int64_t{road.source}, road.fid});
    };
    // Each side of an edge's peak is served by way of the vertex on that side.
    const auto add_side = [&](ArcId arc, double start, double stop, VertexId vertex, double low,
                              double high) {
      const VertexId own = nearest[index.index_of(vertex)];
      if (own != station && station != no_vertex) {
        end_row();
      }
      if (std::exchange(station, own) != own) {
        overlay.points.push_back(point_along(network, arc, start));
      } else if (start > 0) {
        overlay.points.pop_back();  // The peak is no vertex, and nothing changes there.
      }
      overlay.points.push_back(point_along(network, arc, stop));
      least = std::min(least, low);
      most = std::max(most, high);
    };
    for (const ArcId arc : arcs) {
      const Span span = service.span_of(network.graph.tail(arc), arc);
      const double exact = span.peak_share();
      const double share = exact < 1e-9 ? 0 : exact > 1 - 1e-9 ? 1 : exact;
      if (share > 0) {
        add_side(arc, 0, share, network.graph.tail(arc), span.at_tail, span.peak());
      }
      if (share < 1) {
        add_side(arc, share, 1, network.graph.arcs[arc].head, span.at_head, span.peak());
      }
    }
    end_row();
  });
  return overlay;
}

Route solve_reach(const Part& part, const ReachOptions& options) {
  Stations stations;
  Overlay marks;
  for (const PlaceOnRoad& station : part.network.landmarks) {
    if (part.holds(station.vertex) && stations.emplace(station.vertex, &station).second) {
      marks.points.push_back(part.network.points[station.vertex]);
      marks.end_row({});
    }
    for (const VertexId side : station.other_sides) {
      if (part.holds(side)) {
        stations.emplace(side, &station);
      }
    }
  }
  std::vector<VertexId> sources;
  for (const auto& [vertex, station] : stations) {
    sources.push_back(vertex);
  }
  part.searches.take_work();
  const Service service(part.searches[0], sources, part.vertices, road_length_in(part), options.direction);
  part.options.progress(0.5);
  const WorstServed worst = part.ends_anywhere ? service.worst_anywhere() : service.worst_among(part.ends);
  Route route = trace_route_of_hub(part, worst.trip, options.direction);
  route.from.place = stations.at(worst.station)->place;
  route.from.offset = stations.at(worst.station)->offset;
  route.epsilon = 0;
  route.method = "search";
  route.work = part.searches.take_work();
  part.options.progress(0.7);
  const Service::Spread spread = service.spread(percentiles, options.within.value_or(0));
  route.figures.insert(route.figures.end(), spread.percentiles.begin(), spread.percentiles.end());
  if (options.within) {
    route.figures.push_back(spread.covered);
  }
  route.overlays.push_back(std::move(marks));
  if (options.wants_coverage) {
    part.options.progress(0.8);
    route.overlays.push_back(coverage_of(part, service, stations));
  }
  return route;
}

MeasureTerms reach_terms(const ReachOptions& options) {
  using Kind = OverlayField::Kind;
  const std::string way = options.direction == Direction::forward ? "from" : "to";
  MeasureTerms terms{
      .name = "reach",
      .plural = "Worst-served places",
      .meaning = "The longest trip " + way + " a nearest station",
      .figures = {{"reach", "Reach"}, {"p50", "Median"}, {"p90"}, {"p95", "95% within"}},
      .hub = "station",
      .overlays = {{"stations", "Station", OverlayTerms::Look::marks, OverlayTerms::Use::drawn}}};
  if (options.within) {
    terms.figures.push_back({"covered", "Covered", true});
  }
  if (options.wants_coverage) {
    terms.overlays.push_back({"coverage",
                              "Trip " + way + " the nearest station",
                              OverlayTerms::Look::graded,
                              OverlayTerms::Use::written,
                              {{"station", Kind::text},
                               {"station_id", Kind::integer},
                               {"least"},
                               {"most"},
                               {"unit", Kind::text},
                               {"source", Kind::text},
                               {"source_fid", Kind::integer}},
                              "most"});
  }
  return terms;
}

}  // namespace

void ask_for_reach(ReachOptions options, Settings& settings) {
  settings.question.measure = {.terms = reach_terms(options),
                               .solve = [options](const Part& part) { return solve_reach(part, options); },
                               .landmark_flag = mention(OptionId::stations)};
  settings.read_landmarks = [side = settings.side(InputRole::stations), encoding = settings.read.encoding](
                                const Survey& survey, Unplaced unplaced, Warnings& warnings) {
    return read_places(side, encoding, survey, unplaced, warnings);
  };
}

}  // namespace roadspan
