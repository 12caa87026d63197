#include <cmath>
#include <stdexcept>

#include "plugin/jobs/jobs.hpp"
#include "plugin/jobs/measures/diameter.hpp"
#include "roadspan/io.hpp"

namespace roadspan {

LayerDiameter layer_diameter(const std::string& input, double epsilon, const std::string& output) {
  if (!std::isfinite(epsilon) || epsilon < 0) {
    throw std::invalid_argument("epsilon must be a number, at least 0");
  }
  const Report report =
      run_measure({.inputs = {input},
                   .recipe = {.question = {.measure = diameter_measure(), .solve = {.epsilon = epsilon}}},
                   .output = {output}});
  const Route& route = report.outcomes.front().routes.front();
  LayerDiameter result{route.figures[0],
                       route.figures[1],
                       std::string(unit_name(report.outcomes.front().unit)),
                       {route.from.point.x, route.from.point.y},
                       {route.to.point.x, route.to.point.y}};
  for (const Warning& warning : report.warnings) {
    result.warnings.push_back(warning.message);
  }
  return result;
}

}  // namespace roadspan
