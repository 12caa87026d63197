#include "plugin/jobs/measures/diameter.hpp"

#include "core/measures/diameter.hpp"
#include "core/results/trace_route.hpp"

namespace roadspan {
namespace {

Error unsuitable(const Network& network, UnsuitableGraph::Reason reason) {
  if (reason == UnsuitableGraph::Reason::not_two_way) {
    return {network.survey->name, "--method separator needs two-way roads, and some here are one-way",
            "Use --method auto or portals, which are certified too, or leave out --oneway-field"};
  }
  return {network.survey->name,
          "--method separator needs a planar graph, and here roads cross without joining",
          "Use --method auto or portals, which are certified too, or --crossings planar"};
}

Route solve_diameter(const Part& part) {
  try {
    const Solution solution = find_diameter(part.search, part.ends, part.options);
    Route route = trace_route(part, solution.path);
    route.figures = {solution.diameter, solution.upper};
    route.method = method_name(solution.method);
    route.work = solution.work;
    return route;
  } catch (const UnsuitableGraph& refusal) {
    throw unsuitable(part.network, refusal.reason);
  }
}

}  // namespace

Measure diameter_measure() {
  return {{.name = "diameter",
           .plural = "Diameters",
           .meaning = "The longest shortest route",
           .figures = {{"diameter", "Diameter"}, {"upper", "At most"}},
           .has_bound = true},
          solve_diameter};
}

}  // namespace roadspan
