#include "io/write/styles.hpp"

#include <fmt/format.h>

#include <map>

#include "io/map/colours.hpp"

namespace roadspan {
namespace {

using Blanks = std::map<std::string_view, std::string>;

std::string_view document(std::string_view name) {
  static const std::map<std::string_view, std::string_view> documents{
#include "qml_documents.inc"
  };
  return documents.at(name);
}

std::string qml_colour(Colour colour) {
  return fmt::format("{},{},{},255", colour >> 16, (colour >> 8) & 0xff, colour & 0xff);
}

/// No value comes from the data, so none needs escaping. The palette's colours are always known.
std::string filled(std::string_view name, Blanks blanks = {}) {
  blanks.insert({{"paper", qml_colour(palette::paper)},
                 {"ink", qml_colour(palette::ink)},
                 {"road", qml_colour(palette::road)},
                 {"route", qml_colour(palette::route)},
                 {"other_route", qml_colour(palette::other_route)},
                 {"gap", qml_colour(palette::gap)}});
  std::string text;
  std::string_view rest = document(name);
  for (std::size_t open = rest.find("{{"); open != std::string_view::npos; open = rest.find("{{")) {
    const std::size_t close = rest.find("}}", open);
    text += rest.substr(0, open);
    text += blanks.at(rest.substr(open + 2, close - open - 2));
    rest.remove_prefix(close + 2);
  }
  return text += rest;
}

std::string regions_style(const StyleFacts& facts) {
  std::vector<Shade> shades = choose_shades(facts.costs, facts.unit);
  // A graduated renderer draws nothing for a null, so those regions get a class of their own, at -1.
  if (facts.has_unmeasured) {
    shades.push_back({-1, -1, palette::unmeasured, "Not measured"});
  }
  Blanks blanks{
      {"value", facts.has_unmeasured ? fmt::format("coalesce({}, -1)", facts.cost_field) : facts.cost_field}};
  std::string& ranges = blanks["ranges"];
  std::string& symbols = blanks["symbols"];
  for (std::size_t index = 0; index < shades.size(); ++index) {
    const Shade& shade = shades[index];
    // A shapefile rounds its numbers, which must not push the least or the greatest out of its class.
    const double slack = 1e-12 * std::abs(shade.high);
    ranges +=
        fmt::format("      <range symbol=\"{}\" lower=\"{}\" upper=\"{}\" label=\"{}\" render=\"true\"/>\n",
                    index, shade.low - slack, shade.high + slack, shade.label);
    symbols +=
        filled("region_symbol", {{"name", std::to_string(index)}, {"colour", qml_colour(shade.colour)}});
  }
  return filled("regions", std::move(blanks));
}

std::string edges_style() {
  Blanks blanks;
  int count = 0;
  const auto add = [&](const std::string& filter, const std::string& label, Colour colour,
                       const char* width) {
    const std::string name = std::to_string(count++);
    blanks["rules"] += fmt::format("      <rule key=\"{0}\" symbol=\"{0}\" filter=\"{1}\" label=\"{2}\"/>\n",
                                   name, filter, label);
    blanks["symbols"] +=
        filled("edge_symbol", {{"name", name}, {"colour", qml_colour(colour)}, {"width", width}});
  };
  add("component = 0", "Largest part", palette::road, "0.26");
  const std::size_t cycle = palette::parts.size();
  for (std::size_t index = 0; index < cycle; ++index) {
    add(fmt::format("component &gt; 0 AND (component - 1) % {} = {}", cycle, index),
        fmt::format("Parts {}, {}, …", index + 1, index + 1 + cycle), palette::parts[index], "0.7");
  }
  add("component IS NULL", "One-way, between parts", palette::ink, "0.4");
  return filled("edges", std::move(blanks));
}

}  // namespace

std::string layer_style(std::string_view layer, const StyleFacts& facts) {
  if (layer == "regions") {
    return regions_style(facts);
  }
  return layer == "edges" ? edges_style() : filled(layer, {{"cost", facts.cost_field}});
}

}  // namespace roadspan
