#include "io/write/write_results.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/gdal/geometry.hpp"
#include "io/write/layer_writer.hpp"
#include "io/write/styles.hpp"
#include "io/write/summary_csv.hpp"

namespace roadspan {
namespace {

enum LayerIndex : std::size_t { path_layer, ends_layer, steps_layer, regions_layer, shard_layer };

using Values = std::vector<Value>;

template <typename Item>
std::vector<Item> operator+(std::vector<Item> front, const std::vector<Item>& back) {
  front.insert(front.end(), back.begin(), back.end());
  return front;
}

std::vector<LayerSpec> result_specs(const std::vector<std::string>& names, const MeasureTerms& terms,
                                    bool as_parts, const StyleFacts& facts) {
  using Fields = std::vector<FieldSpec>;
  const Fields key{{"region", OFTString}, {"region_id", OFTInteger}, {"component", OFTInteger}};
  Fields figures;
  for (const Figure& figure : terms.figures) {
    figures.push_back({figure.name, OFTReal});
  }
  const Fields route = figures + Fields{{"unit", OFTString}, {"epsilon", OFTReal},  {"method", OFTString},
                                        {"length", OFTReal}, {"straight", OFTReal}, {"detour", OFTReal},
                                        {"share", OFTReal}};
  const Fields source{{"source", OFTString}, {"source_fid", OFTInteger64}};
  const OGRwkbGeometryType line = as_parts ? wkbMultiLineString : wkbLineString;
  std::vector<LayerSpec> specs{
      {names[path_layer], line, key + route},
      {names[ends_layer], wkbPoint,
       key + Fields{{"role", OFTString}} + source + Fields{{"name", OFTString}, {"offset", OFTReal}}},
      {names[steps_layer], line,
       key + Fields{{"step", OFTInteger}} + source + Fields{{"cost", OFTReal}, {"total", OFTReal}}},
      {result_layers[regions_layer], wkbMultiPolygon,
       key + Fields{{"status", OFTString}, {"message", OFTString}} + route},
      {shard_table, wkbNone, {{"record", OFTBinary}}}};
  specs.resize(names.size());
  for (LayerSpec& spec : specs) {
    spec.style = spec.geometry == wkbNone ? "" : layer_style(spec.name, facts);
  }
  return specs;
}

Values key_values(const Outcome& outcome, const Route* route) {
  Values values(3);
  if (outcome.region) {
    values[0] = outcome.region->name;
    values[1] = static_cast<std::int64_t>(outcome.region->id);
  }
  if (route != nullptr) {
    values[2] = std::int64_t{route->component};
  }
  return values;
}

Values route_values(const Route& route, Unit unit) {
  Values figures;
  for (const double figure : route.figures) {
    figures.push_back(std::isnan(figure) ? Value() : figure);
  }
  return figures + Values{unit_name(unit), route.epsilon,  route.method,
                          route.length,    route.straight, route.detour() ? Value(*route.detour()) : Value(),
                          route.share};
}

void add_route(LayerWriter& writer, const Outcome& outcome, const Route& route, const Crs& crs,
               bool as_parts) {
  const Values key = key_values(outcome, &route);
  writer.add(path_layer, line_geometry(route.path, crs, as_parts), key + route_values(route, outcome.unit));
  for (const End* end : {&route.from, &route.to}) {
    const Values place =
        end->place ? Values{end->place->source, end->place->fid, end->place->name, end->offset} : Values(4);
    writer.add(ends_layer, std::make_unique<OGRPoint>(end->point.x, end->point.y),
               key + Values{end == &route.from ? "from" : "to"} + place);
  }
  std::int64_t number = 0;
  for (const Step& step : route.steps) {
    const auto points =
        std::span(route.path).subspan(step.first_point, step.last_point - step.first_point + 1);
    writer.add(
        steps_layer, line_geometry(points, crs, as_parts),
        std::array<Value, 8>{key[0], key[1], key[2], ++number, step.source, step.fid, step.cost, step.total});
  }
}

void add_outcome(LayerWriter& writer, const Outcome& outcome, const Crs& crs, bool as_parts) {
  for (const Route& route : outcome.routes) {
    add_route(writer, outcome, route, crs, as_parts);
  }
  if (outcome.region) {
    const Route* longest = outcome.routes.empty() ? nullptr : &outcome.routes.front();
    writer.add(regions_layer, outcome.region->shape.empty() ? nullptr : to_geometry(outcome.region->shape),
               key_values(outcome, longest) + Values{status_name(outcome.status), outcome.message} +
                   (longest == nullptr ? Values() : route_values(*longest, outcome.unit)));
  }
}

bool crosses_antimeridian(const Route& route, const Crs& crs) {
  return std::adjacent_find(route.path.begin(), route.path.end(),
                            [&](Point a, Point b) { return crs.wraps(a.x, b.x); }) != route.path.end();
}

}  // namespace

std::vector<std::string> result_layer_names(bool is_batch, bool is_shard) {
  const LayerIndex last = is_shard ? shard_layer : is_batch ? regions_layer : steps_layer;
  return {result_layers.begin(), result_layers.begin() + static_cast<std::ptrdiff_t>(last) + 1};
}

Written write_results(const Results& results, const OutputOptions& options, Warnings& warnings,
                      const Progress& progress) {
  progress(Stage::write, 0);
  Written written;
  StyleFacts facts{.cost_field = results.terms.cost().name};
  bool as_parts = false;
  for (std::size_t index = 0; index < results.count; ++index) {
    Outcome& outcome = written.outcomes.emplace_back(results.outcome(index));
    for (Route& route : outcome.routes) {
      as_parts = as_parts || crosses_antimeridian(route, results.crs);
      route.path = std::vector<Point>();
      route.steps = std::vector<Step>();
    }
    if (outcome.region) {
      outcome.region->shape = std::vector<Polygon>();
    }
    if (!outcome.routes.empty()) {
      facts.unit = outcome.unit;
      facts.costs.push_back(outcome.routes.front().cost());
    }
    facts.has_unmeasured = facts.has_unmeasured || outcome.routes.empty();
  }

  std::optional<Staging> summary;
  if (!options.summary.empty()) {
    summary.emplace(options.summary).write(options.summary, summary_csv(results.terms, written.outcomes));
  }
  std::optional<Staging> map;
  if (!options.map.empty()) {
    map.emplace(options.map).write(options.map, results.draw_map());
    progress(Stage::write, 0);  // A chance to cancel, since drawing takes a while.
  }
  if (!options.path.empty()) {
    const auto names = result_layer_names(!results.batch.empty(), results.shard_record != nullptr);
    LayerWriter writer(destination_of(options, result_layers),
                       result_specs(names, results.terms, as_parts, facts), results.crs, results.batch);
    for (std::size_t index = 0; index < results.count; ++index) {
      add_outcome(writer, results.outcome(index), results.crs, as_parts);
      progress(Stage::write, static_cast<double>(index + 1) / static_cast<double>(results.count));
    }
    for (std::size_t index = 0; results.shard_record && index <= results.count; ++index) {
      writer.add(shard_layer, nullptr, Values{results.shard_record(index)});
    }
    written.files = writer.commit(warnings);
  }
  if (summary) {
    summary->commit();
    written.files.push_back(options.summary);
  }
  if (map) {
    map->commit();
    written.files.push_back(options.map);
  }
  return written;
}

}  // namespace roadspan
