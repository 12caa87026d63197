#include "plugin/jobs/measures/measures.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>
#include "core/base/text.hpp"
#include "core/measures/bounds/ends.hpp"
#include "core/measures/reach.hpp"
#include "core/results/trace_route.hpp"

namespace roadspan {
namespace {

constexpr std::array percentiles{0.5, 0.9, 0.95};

const PlaceOnRoad& station_at(const Part& part, VertexId vertex) {
  return *std::ranges::lower_bound(part.landmarks, vertex, {}, &LandmarkAt::first)->second;
}

/// A stretch is cut where its nearest station changes.
Overlay coverage_of(const Part& part, const Search& search) {
  const Network& network = part.network;
  const PagedArray<VertexId> nearest = nearest_stations(search, part.vertices);
  Overlay overlay{.texts = network.metadata->sources};
  const std::int64_t unit = overlay.add_text(std::string(unit_name(network.metadata->unit)));
  std::map<VertexId, std::int64_t> names;
  std::vector<Leg> legs;
  std::vector<Point> path;
  part.for_each_stretch([&](std::span<const ArcId> arcs) {
    const Feature& road = network.roads[part.road_of(arcs.front())];
    VertexId station = no_vertex;
    double least = closed;
    double most = 0;
    const auto end_row = [&] {
      const Place& place = station_at(part, station).place;
      if (!names.contains(station)) {
        names[station] = overlay.add_text(place.name.empty() ? std::to_string(place.fid) : place.name);
      }
      path.clear();
      for (const Leg& leg : legs) {
        network.extend_path(path, leg);
      }
      legs.clear();
      overlay.points.insert(overlay.points.end(), path.begin(), path.end());
      overlay.end_row({names[station], place.fid, std::exchange(least, closed), std::exchange(most, 0.0),
                       unit, std::int64_t{road.source}, road.fid});
    };
    // Each side of an edge's peak is served by way of the vertex on that side.
    const auto add_side = [&](const Leg& leg, VertexId vertex, double low, double high) {
      if (nearest[vertex] != station && station != no_vertex) {
        end_row();
      }
      station = nearest[vertex];
      if (!legs.empty() && leg.from > 0) {
        legs.back().to = leg.to;
      } else {
        legs.push_back(leg);
      }
      least = std::min(least, low);
      most = std::max(most, high);
    };
    for (const ArcId arc : arcs) {
      const Span span = search.distances().along(network.graph.tail(arc), arc);
      const double exact = span.peak_share();
      const double share = exact < 1e-9 ? 0 : exact > 1 - 1e-9 ? 1 : exact;
      if (share > 0) {
        add_side({arc, 0, 0, share}, network.graph.tail(arc), span.at_tail, span.peak());
      }
      if (share < 1) {
        add_side({arc, 0, share, 1}, network.graph.arcs[arc].head, span.at_head, span.peak());
      }
    }
    end_row();
  });
  return overlay;
}

Route solve_reach(const Part& part, const ReachOptions& options) {
  const Search& search = part.search_from_landmarks(options.direction);
  const ServedRoads roads{part.vertices, [&part](ArcId arc) {
                            return part.has_road(arc) ? std::optional(part.network.road_length(arc))
                                                      : std::nullopt;
                          }};
  part.options.progress(0.5);
  const Trip trip = search.trip_to(
      part.ends_anywhere ? worst_anywhere(search.distances(), roads)
                         : EndGroups(search.graph(), part.ends).farthest(search.distances()).position);
  Route route = trace_route_of_hub(part, trip, options.direction);
  const PlaceOnRoad& station = station_at(part, route.from.vertex);
  route.from.place = station.place;
  route.from.offset = station.offset;
  route.epsilon = 0;
  route.method = "search";
  route.work = search.work();
  part.options.progress(0.7);

  // A batch's map shows no stations, and each region would hold them all.
  Overlay marks;
  for (const auto& [vertex, landmark] :
       part.region == nullptr ? part.landmarks : std::span<const LandmarkAt>()) {
    marks.points.push_back(part.network.points[vertex]);
    marks.end_row({});
  }
  const CostSpread spread =
      spread_of_costs(search.distances(), roads, percentiles, options.within.value_or(0));
  for (std::size_t index = 0; index < percentiles.size(); ++index) {
    part.figure(route, fmt::format("p{:.0f}", 100 * percentiles[index])) = spread.percentiles[index];
  }
  if (options.within) {
    part.figure(route, "covered") = spread.covered;
  }
  route.overlays.push_back(std::move(marks));
  if (options.wants_coverage) {
    part.options.progress(0.8);
    route.overlays.push_back(coverage_of(part, search));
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
                               .needs = {.stations = OptionId::stations, .roads_up_to_outlines = true}};
  settings.read_landmarks = [side = settings.side(InputRole::stations), encoding = settings.read.encoding](
                                const Metadata& metadata, Unplaced unplaced, Warnings& warnings) {
    return read_places(side, encoding, metadata, unplaced, warnings);
  };
}

}  // namespace roadspan
