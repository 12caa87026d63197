#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "plugin/cli/commands.hpp"
#include "plugin/jobs/measures/measures.hpp"

namespace roadspan::cli {
namespace {

constexpr std::int64_t most_critical_roads = 100'000;
constexpr std::size_t most_critical_roads_listed = 20;

void add_critical_command_options(OptionTable& table, Request& request) {
  Settings& settings = request.job.settings;
  add_road_options(table, request.job);
  const auto options = std::make_shared<CriticalOptions>();
  table.group = "Reach";
  add_station_options(table, settings, options->delay).basic("Stations, to judge by their reach");
  add_direction_option(table, options->direction);
  table.group = "Critical roads";
  table
      .number("--top", "N", options->count, std::int64_t{1}, most_critical_roads,
              "List this many roads of each kind")
      .by_default("10")
      .basic("Roads to list, of each kind");
  table
      .choice("--rank-by", options->ranks_by_added,
              {{"after", false, "The longest trip"}, {"added", true, "The cost added to all trips"}},
              "Rank detours by the longest trip, or by the sum of weight times added cost")
      .advanced("Rank detours by")
      .more("`added` needs `--from` and `--ends-layer`.");
  table.last_steps.emplace_back([&table, &settings, options] {
    const bool has_stations = settings.has(InputRole::stations);
    if (options->ranks_by_added && !(has_stations && settings.has(InputRole::places))) {
      throw Mistake(mention("--rank-by") + " added requires " + mention("--from") + " and " +
                    mention("--ends-layer"));
    }
    if (options->delay && !has_stations) {
      throw Mistake(mention("--delay") + " requires " + mention("--from"));
    }
    if (has_stations && !table.is_given("--ends")) {
      settings.question.ends = EndRule::anywhere;
    }
    inherit_ends_crs(InputRole::stations, settings);
    ask_for_critical(*options, settings);
  });
  settings.question.solve.epsilon = 0.01;
  add_epsilon_option(table, settings.question.solve)
      .by_default("0.01")
      .more("A detour that adds no more than this share is not listed.");
  add_end_options(table, settings, {EndRule::vertices, EndRule::junctions, EndRule::anywhere});
  std::ranges::find(table.options, "--ends", &Option::flags)->by_default("vertices; with --from, anywhere");
  add_writing_options(table, request, Output::optional);
}

MeasureTerms all_critical_terms() {
  Settings settings;
  ask_for_critical({}, settings);
  return settings.question.measure.terms;
}

std::string critical_summary(const Report& report) {
  const Outcome& outcome = report.outcomes.front();
  const OverlayTerms& terms = report.terms.overlays.front();
  const Overlay& roads = outcome.routes.front().overlays.front();
  const bool has_stations = !report.terms.hub.empty();
  const auto cost = [&](double value) { return describe_cost(value, outcome.unit); };
  const auto number = [&](std::size_t row, std::string_view field) {
    return roads.cell(row, terms.index_of(field));
  };
  const auto text = [&](std::size_t row, std::string_view field) {
    return roads.texts[static_cast<std::size_t>(number(row, field))];
  };
  const auto name = [&](std::size_t row) {
    const std::string id = fmt::format(
        "feature {}", std::get<std::int64_t>(roads.value(terms, row, terms.index_of("source_fid"))));
    return text(row, "name").empty() ? id : printable(text(row, "name")) + " (" + id + ")";
  };
  const std::string figure = has_stations ? "reach" : "diameter";
  const bool has_added = has_stations && !report.terms.demand.empty();
  std::vector<Row> cuts{{"Cut", "Cuts off", "Length", "Road"}};
  std::vector<Row> detours{
      {"Detour", has_stations ? "Reach" : "Diameter", has_added ? "Added in all" : "", "Length", "Road"}};
  std::size_t detour_count = 0;
  for (std::size_t row = 0; row < roads.row_count(); ++row) {
    const bool is_cut = text(row, "kind") == "cut";
    const std::string rank = fmt::format("{}", number(row, "rank"));
    const std::string length = describe_cost(number(row, "length"), report.crs.length_unit());
    detour_count += is_cut ? 0 : 1;
    if (number(row, "rank") <= most_critical_roads_listed) {
      (is_cut ? cuts : detours)
          .push_back(is_cut ? Row{rank, describe_quantity(number(row, "cut_off"), report), length, name(row)}
                            : Row{rank, cost(number(row, "after")),
                                  has_added ? cost(number(row, "added")) : "", length, name(row)});
    }
  }
  const double before = report.figure("before");
  const double after = report.figure("after");
  std::string summary = summary_line(
      "Cut", cuts.size() == 1
                 ? "No one closure cuts anybody off"
                 : fmt::format("Closing {} cuts off {} of {} {}", cuts[1].back(), cuts[1][1],
                               describe_quantity(report.figure("demand"), report),
                               report.terms.demand.empty() ? "of road" : printable(report.terms.demand)));
  summary += summary_line(
      "Detour", after == before ? fmt::format("No closure that cuts nobody off takes the {} from {} past {}",
                                              figure, cost(before), cost(report.figure("upper")))
                                : fmt::format("{} takes the {} from {} to {}",
                                              detour_count > 0 && relative_gap(number(0, "after"), after) == 0
                                                  ? "Closing " + name(0)
                                                  : "The worst",
                                              figure, cost(before), cost(after)));
  summary += "\n" + (cuts.size() == 1 ? "" : table_of_first(cuts, ">>><", roads.row_count() - detour_count));
  summary += detour_count == 0 ? "" : table_of_first(detours, ">>>><", detour_count);
  return summary + (has_stations ? describe_routes(report, "Station", "Worst") : describe_routes(report));
}

}  // namespace

Command critical_command() {
  return {.name = "critical",
          .purpose = "Find the roads whose loss would hurt most",
          .examples =
              "  roadspan critical roads.shp --top 20 -o critical.gpkg --map critical.png\n"
              "  roadspan critical city.osm.pbf --profile car --from hospitals.csv --direction to \\\n"
              "      --ends-layer homes.gpkg --weight-field people --rank-by added",
          .add_options = add_critical_command_options,
          .run = run_measure,
          .summary = critical_summary,
          .terms = all_critical_terms};
}

}  // namespace roadspan::cli
