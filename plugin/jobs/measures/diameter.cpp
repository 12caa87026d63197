#include "plugin/jobs/measures/measures.hpp"

#include "core/measures/diameter.hpp"

#include "core/results/trace_route.hpp"

namespace roadspan {
namespace {

Error unsuitable(const Part& part, UnsuitableGraph::Reason reason) {
  const Network& network = part.network;
  if (!network.metadata->has_geometry) {
    return {"unsuitable-method", network.metadata->name,
            reason == UnsuitableGraph::Reason::not_plane
                ? mention("--method") + " separator needs a planar graph, and this one is not planar"
                : mention("--method") +
                      " separator needs the same cost both ways along each edge, and some here differ",
            "Use " + mention("--method") + " auto or portals, which are certified too"};
  }
  if (reason == UnsuitableGraph::Reason::not_two_way) {
    return {"unsuitable-method", network.metadata->name,
            mention("--method") + " separator needs two-way roads, and some here are one-way",
            "Use " + mention("--method") + " auto or portals, which are certified too, or leave out " +
                mention("--oneway-field") + " and " + mention("--profile")};
  }
  return {"unsuitable-method", network.metadata->name,
          mention("--method") + " separator needs a planar graph, and here roads cross without joining",
          "Use " + mention("--method") + " auto or portals, which are certified too, or " +
              mention("--crossings") + " planar"};
}

Overlay portals_of(const Part& part, const Solution& solution) {
  Overlay overlay;
  for (const Position& portal : find_proof(part.searches, part.ends, solution, part.options)) {
    overlay.points.push_back(part.network.point_at(portal));
    overlay.end_row({});
  }
  return overlay;
}

Route solve_diameter(const Part& part, bool wants_proof) {
  try {
    const auto is_road = [&](ArcId arc) { return part.has_road(arc); };
    const Solution solution =
        part.ends_anywhere ? find_diameter_anywhere(part.searches, part.vertices, is_road, part.options)
                           : find_diameter(part.searches, part.ends, part.options);
    Route route = trace_route(part, solution.trip);
    part.figure(route, "upper") = solution.upper;
    route.method = method_name(solution.method);
    route.work = solution.work;
    if (wants_proof && part.wants_overlays) {
      route.overlays.push_back(portals_of(part, solution));
    }
    return route;
  } catch (const UnsuitableGraph& refusal) {
    throw unsuitable(part, refusal.reason);
  }
}

}  // namespace

Measure diameter_measure(bool wants_proof) {
  Measure measure{{.name = "diameter",
                   .plural = "Diameters",
                   .meaning = "The longest shortest route",
                   .figures = {{"diameter", "Diameter"}, {"upper", "At most"}},
                   .has_bound = true}};
  measure.solve = [wants_proof](const Part& part) { return solve_diameter(part, wants_proof); };
  if (wants_proof) {
    measure.terms.overlays.push_back(
        {"portals", "Portal", OverlayTerms::Look::marks, OverlayTerms::Use::reported});
  }
  return measure;
}

}  // namespace roadspan
