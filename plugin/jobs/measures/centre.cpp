#include "plugin/jobs/measures/measures.hpp"

#include <algorithm>

#include "core/results/edges.hpp"
#include "core/results/stretches.hpp"
#include "core/results/trace_route.hpp"

namespace roadspan {
namespace {

Overlay remoteness_of(const Part& part, const Centre& centre) {
  const Network& network = part.network;
  const VertexSet index(part.vertices);
  Overlay overlay{.texts = network.survey->sources};
  const std::int64_t unit = overlay.add_text(std::string(unit_name(network.survey->unit)));
  for_each_stretch(part, [&](std::span<const ArcId> arcs) {
    double least = closed;
    double most = 0;
    const auto pass = [&](VertexId vertex) {
      overlay.points.push_back(network.points[vertex]);
      least = std::min(least, centre.least[index.index_of(vertex)]);
      most = std::max(most, centre.most[index.index_of(vertex)]);
    };
    pass(network.graph.tail(arcs.front()));
    for (const ArcId arc : arcs) {
      pass(network.graph.arcs[arc].head);
    }
    const Road& road = road_of_edge(network, arcs.front());
    overlay.end_row({least, most, unit, std::int64_t{road.source}, road.fid});
  });
  return overlay;
}

Route solve_centre(const Part& part, const CentreOptions& options) {
  const Centre centre = find_centre(part.searches, part.vertices, part.ends, options, part.options);
  Route route = trace_route_of_hub(part, trip_found(part.network.graph, centre.path, options.direction),
                                   options.direction);
  route.figures = {centre.radius, centre.lower};
  route.method = "bounds";
  route.work = centre.work;
  if (options.wants_remoteness) {
    route.overlays.push_back(remoteness_of(part, centre));
  }
  return route;
}

}  // namespace

Measure centre_measure(const CentreOptions& options) {
  using Kind = OverlayField::Kind;
  const bool is_outward = options.direction == Direction::forward;
  Measure measure{
      {.name = "centre",
       .plural = "Radii",
       .meaning = is_outward ? "The farthest trip from the centre" : "The farthest trip to the centre",
       .figures = {{"radius", "Radius"}, {"lower", "At least"}},
       .has_bound = true,
       .hub = "centre"},
      [options](const Part& part) { return solve_centre(part, options); }};
  if (options.wants_remoteness) {
    measure.terms.overlays.push_back(
        {"remoteness",
         is_outward ? "Farthest trip from each road" : "Farthest trip to each road",
         OverlayTerms::Look::graded,
         OverlayTerms::Use::written,
         {{"least"}, {"most"}, {"unit", Kind::text}, {"source", Kind::text}, {"source_fid", Kind::integer}},
         "most"});
  }
  return measure;
}

}  // namespace roadspan
