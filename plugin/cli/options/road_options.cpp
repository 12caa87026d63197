#include <algorithm>
#include <memory>

#include "io/rules/profile_file.hpp"
#include "plugin/cli/options/shared_options.hpp"

namespace roadspan::cli {
namespace {

Box read_box(const std::string& value) {
  std::vector<double> numbers;
  for (const std::string& part : split(value, ',')) {
    numbers.push_back(read_number<double>(part).value_or(NAN));
  }
  if (numbers.size() != 4 || !(numbers[0] <= numbers[2] && numbers[1] <= numbers[3])) {
    reject("--bbox", value, "four numbers XMIN,YMIN,XMAX,YMAX, each minimum no larger than its maximum");
  }
  return {{numbers[0], numbers[1]}, {numbers[2], numbers[3]}};
}

void add_reading(OptionTable& table, ReadOptions& read) {
  table.group = "Reading";
  table.text("-l,--layer", "NAME", read.layer, "The layer to read [the only line layer]");
  table.text("--geometry-field", "F", read.geometry_field, "Which of several geometries is the road");
  table.text("--where", "SQL", read.where, "Keep the features that pass this filter");
  table.custom("--bbox", "XMIN,YMIN,XMAX,YMAX", "Keep the lines that meet this box, in the layer's CRS",
               [&](const std::string& value) { read.bbox = read_box(value); });
  table.text("--crs", "CRS", read.crs, "The CRS that the coordinates are in [the layer's]");
  table.text("--encoding", "NAME", read.encoding, "The encoding of the attributes [as the file says]");
}

void add_traveller(OptionTable& table, ReadOptions& read) {
  table.group = "Who travels";
  table.custom("--profile", "car|bike|foot|FILE", "Use only what this traveller may use, by its OSM tags",
               [&](const std::string& value) { read.profile = load_profile(value); });
  table.choice<Measured>("--metric", read.metric, {{"time", Measured::time}, {"length", Measured::length}},
                         "What to measure, given a profile or speeds");
  table.flag("--no-ferries", read.takes_ferries, "Leave out ferries", false);
  table.last_steps.emplace_back([&] {
    if (read.metric == Measured::time && !read.measures_time()) {
      throw Mistake("--metric time needs --profile, --speed-field or --default-speed");
    }
  });
}

void add_building(OptionTable& table, ReadOptions& read, BuildOptions& build) {
  table.group = "Joining lines";
  const auto crossings = std::make_shared<std::optional<Crossings>>();
  table.last_steps.emplace_back([crossings, &read, &build] {
    build.crossings = crossings->value_or(read.profile ? Crossings::vertices : build.crossings);
    build.is_crossings_given = crossings->has_value();
  });
  table.choice<Crossings>(
      "--crossings", *crossings,
      {{"planar", Crossings::planar}, {"levels", Crossings::levels}, {"vertices", Crossings::vertices}},
      "Join wherever lines meet, only on one level, or only at shared vertices (with --profile, or for "
      "Overture)");
  table.custom("--level-field", "F|FROM,TO", "A line's level, or that of each end [layer, bridge, tunnel]",
               [&](const std::string& value) {
                 for (const std::string& name : split(value, ',')) {
                   read.level_fields.emplace_back(trim(name));
                 }
                 if (read.level_fields.size() > 2 ||
                     std::count(read.level_fields.begin(), read.level_fields.end(), "") > 0) {
                   reject("--level-field", value, "one field, or two parted by a comma");
                 }
               });
  table.number("--snap", "METRES", build.snap, 0.0, 1e12, "Join a line's end to a line this close [0.001]");
  table.number("--max-crossings", "N", build.max_crossings, std::int64_t{0}, std::int64_t{500'000'000},
               "Stop past this many crossings [5,000,000, or 4 a segment]");
}

void add_costs(OptionTable& table, ReadOptions& read) {
  table.group = "Costs and direction";
  table.choice<LengthRule>("--length", read.length,
                           {{"geodesic", LengthRule::geodesic}, {"planar", LengthRule::planar}},
                           "Measure on the ellipsoid, or on the map grid");
  table.text("--cost-field", "F", read.cost_field, "Each feature's whole cost").excludes("--metric");
  table.text("--backward-cost-field", "F", read.backward_cost_field,
             "The same against the drawing; a negative cost then closes a direction");
  table.text("--speed-field", "F", read.speed_field, "Each feature's speed; the cost is then time")
      .excludes("--cost-field");
  table.text("--backward-speed-field", "F", read.backward_speed_field, "The same against the drawing")
      .needs("--speed-field");
  table.number("--default-speed", "V", read.default_speed, 0.001, 1e6, "The speed of roads that have none")
      .excludes("--cost-field");
  table.choice<SpeedUnit>("--speed-unit", read.speed_unit,
                          {{"km/h", SpeedUnit::kilometres_per_hour}, {"mph", SpeedUnit::miles_per_hour}},
                          "The unit of speeds that name none");
  table.texts("--missing-value", read.missing_values, "A speed or cost that stands for unknown");
}

void add_directions(OptionTable& table, ReadOptions& read) {
  table.text("--oneway-field", "F", read.oneway_field,
             "Each feature's direction [the profile's, or two-way]");
  table.texts("--forward-value", read.forward_values, "A value that means one-way, as drawn")
      .needs("--oneway-field");
  table.texts("--backward-value", read.backward_values, "A value that means one-way, against the drawing")
      .needs("--oneway-field");
  table.texts("--both-value", read.both_values, "A value that means two-way").needs("--oneway-field");
  table.texts("--closed-value", read.closed_values, "A value that means closed both ways")
      .needs("--oneway-field");
  table.flag("--directed", read.is_directed, "Each feature or row is one-way, as drawn")
      .excludes("--backward-cost-field")
      .excludes("--backward-speed-field")
      .excludes("--oneway-field");
  table.last_steps.emplace_back([&] {
    // Where --forward-value and --backward-value share a value, the first wins.
    std::vector<std::string> earlier = read.forward_values;
    earlier.insert(earlier.end(), read.backward_values.begin(), read.backward_values.end());
    for (const std::vector<std::string>* values : {&read.both_values, &read.closed_values}) {
      if (const auto twice = std::ranges::find_first_of(*values, earlier, same_name);
          twice != values->end()) {
        throw Mistake(fmt::format("the direction \"{}\" is given two meanings", *twice));
      }
      earlier.insert(earlier.end(), values->begin(), values->end());
    }
  });
}

}  // namespace

void add_road_options(OptionTable& table, Job& job) {
  table.texts("INPUT", job.inputs, "Vector file, OSM file, zip, folder or PG:connection (see the manual)")
      .required();
  add_reading(table, job.recipe.read);
  add_traveller(table, job.recipe.read);
  add_building(table, job.recipe.read, job.recipe.build);
  add_costs(table, job.recipe.read);
  add_directions(table, job.recipe.read);
  table.last_steps.emplace_back([&job] {
    // A table of edges has a cost field by default, so a command that reads those must first see its input.
    if (const ReadOptions& read = job.recipe.read;
        !job.edges && !read.backward_cost_field.empty() && read.cost_field.empty()) {
      throw Mistake("--backward-cost-field requires --cost-field");
    }
  });
}

}  // namespace roadspan::cli
