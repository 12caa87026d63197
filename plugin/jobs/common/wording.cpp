#include "plugin/jobs/common/wording.hpp"

#include <set>

namespace roadspan {
namespace {

/// A switch, so that the compiler tells of one that is missing.
const char* flag_of(OptionId option) {
  // clang-format off
  switch (option) {
    case OptionId::backward_cost_field: return "--backward-cost-field";
    case OptionId::backward_speed_field: return "--backward-speed-field";
    case OptionId::backward_value: return "--backward-value";
    case OptionId::bbox: return "--bbox";
    case OptionId::both_value: return "--both-value";
    case OptionId::boundary: return "--boundary";
    case OptionId::candidates: return "--candidates";
    case OptionId::candidates_crs: return "--candidates-crs";
    case OptionId::candidates_layer: return "--candidates-name";
    case OptionId::closed_value: return "--closed-value";
    case OptionId::components: return "--components";
    case OptionId::cost_field: return "--cost-field";
    case OptionId::crossings: return "--crossings";
    case OptionId::crs: return "--crs";
    case OptionId::default_speed: return "--default-speed";
    case OptionId::directed: return "--directed";
    case OptionId::encoding: return "--encoding";
    case OptionId::ends: return "--ends";
    case OptionId::format: return "--format";
    case OptionId::forward_value: return "--forward-value";
    case OptionId::geometry_field: return "--geometry-field";
    case OptionId::group_by: return "--group-by";
    case OptionId::layer: return "--layer";
    case OptionId::length: return "--length";
    case OptionId::level_field: return "--level-field";
    case OptionId::map: return "--map";
    case OptionId::max_crossings: return "--max-crossings";
    case OptionId::max_offset: return "--max-offset";
    case OptionId::missing_value: return "--missing-value";
    case OptionId::no_ferries: return "--no-ferries";
    case OptionId::oneway_field: return "--oneway-field";
    case OptionId::overwrite: return "--overwrite";
    case OptionId::places: return "--ends-layer";
    case OptionId::places_crs: return "--ends-crs";
    case OptionId::places_layer: return "--ends-layer-name";
    case OptionId::profile: return "--profile";
    case OptionId::region_field: return "--region-field";
    case OptionId::regions: return "--regions";
    case OptionId::regions_layer: return "--regions-layer";
    case OptionId::snap: return "--snap";
    case OptionId::source_field: return "--source-field";
    case OptionId::speed_field: return "--speed-field";
    case OptionId::stations: return "--from";
    case OptionId::stations_crs: return "--from-crs";
    case OptionId::stations_layer: return "--from-name";
    case OptionId::summary: return "--summary";
    case OptionId::target_field: return "--target-field";
    case OptionId::where: return "--where";
  }
  // clang-format on
  return "";
}

}  // namespace

std::string mention(std::string_view flag) {
  return mention_mark() + std::string(flag) + mention_mark();
}

std::string worded(std::string_view message, const Glossary& glossary) {
  const std::string& mark = mention_mark();
  std::string text;
  std::set<std::string> flags;
  for (bool is_mention = false; !message.empty(); is_mention = !is_mention) {
    std::string piece(message.substr(0, message.find(mark)));
    message.remove_prefix(std::min(message.size(), piece.size() + mark.size()));
    if (is_mention) {
      piece = piece.starts_with('-') ? piece : flag_of(static_cast<OptionId>(std::stoi(piece)));
      flags.insert(piece);
    }
    text += piece;
  }
  std::string notes;
  for (const auto& [flag, note] : glossary.notes) {
    notes += !flags.contains(flag) ? "" : notes.empty() ? note : "; " + note;
  }
  return notes.empty() ? text : text + " (In " + glossary.program + ", " + notes + ".)";
}

Warnings worded(Warnings warnings, const Glossary& glossary) {
  for (Warning& warning : warnings) {
    warning.message = worded(warning.message, glossary);
  }
  return warnings;
}

}  // namespace roadspan
