#include "io/rules/doubts.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"

namespace roadspan {
namespace {

std::string example_of(const Tally& tally) {
  return tally.text.empty() ? "" : fmt::format(", such as \"{:.40}\" in feature {}", tally.text, tally.fid);
}

/// A sentence, if there is more to list than the example.
std::string codes_of(const Tally& tally) {
  std::string codes;
  for (const std::string& code : tally.codes) {
    codes += fmt::format("{}\"{:.40}\"", codes.empty() ? "" : ", ", code);
  }
  return tally.codes.size() < 2
             ? ""
             : fmt::format(" The values {} {}.", tally.codes.size() < Tally::most_codes ? "are" : "include",
                           codes);
}

}  // namespace

void AttributeDoubts::add(const AttributeDoubts& other, std::optional<std::int64_t> fid) {
  default_speed.add(other.default_speed, fid);
  oneway.add(other.oneway, fid);
  level.add(other.level, fid);
  letter_f_directions += other.letter_f_directions;
  blank_directions += other.blank_directions;
  has_third_direction = has_third_direction || other.has_third_direction;
}

void AttributeDoubts::warn(const ReadOptions& options, Crossings crossings, Warnings& warnings) const {
  if (default_speed.count > 0) {
    warnings.push_back(
        {"default-speed",
         fmt::format("{} had no speed that could be read{}, and took {}.",
                     counted(default_speed.count, "feature"), example_of(default_speed),
                     options.default_speed ? mention(OptionId::default_speed) : "the profile's")});
  }
  if (oneway.count > 0) {
    warnings.push_back(
        {"unknown-oneway", fmt::format("{} had a direction that could not be read{}, and stayed two-way.{} "
                                       "Say what such values mean with {}, {}, {} and {}.",
                                       counted(oneway.count, "feature"), example_of(oneway), codes_of(oneway),
                                       mention(OptionId::forward_value), mention(OptionId::backward_value),
                                       mention(OptionId::both_value), mention(OptionId::closed_value))});
  }
  if (letter_f_directions > blank_directions && !has_third_direction && options.forward_values.empty() &&
      options.backward_values.empty() && options.both_values.empty() && options.closed_values.empty()) {
    warnings.push_back(
        {"ambiguous-oneway",
         fmt::format("\"{}\" holds only T and F, so {} with F became one-way, as drawn. If the letters mean "
                     "true and false, use {} T; if not, {} F ends this warning.",
                     options.oneway_field, counted(letter_f_directions, "feature"),
                     mention(OptionId::forward_value), mention(OptionId::forward_value))});
  }
  if (level.count > 0 && (crossings == Crossings::levels || !options.level_fields.empty())) {
    warnings.push_back(
        {"unknown-level", fmt::format("{} had a level, bridge or tunnel that could not be read{}, and stayed "
                                      "on level 0.{} Name a field of numbers with {}.",
                                      counted(level.count, "feature"), example_of(level), codes_of(level),
                                      mention(OptionId::level_field))});
  }
}

}  // namespace roadspan
