#include "io/rules/attributes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
#include "io/rules/values.hpp"

namespace roadspan {
namespace {

/// Sums of larger costs, or of the times at lower speeds, could overflow.
constexpr double greatest_cost = 1e100;
constexpr double least_speed = 1e-9;

std::string text_of(const OGRFeature& feature, std::optional<int> field) {
  if (!field || !feature.IsFieldSetAndNotNull(*field)) {
    return "";
  }
  const OGRFieldType type = feature.GetFieldDefnRef(*field)->GetType();
  if (type == OFTReal) {
    return fmt::format("{}", feature.GetFieldAsDouble(*field));
  }
  std::string text(trim(feature.GetFieldAsString(*field)));
  if (type == OFTStringList || type == OFTIntegerList || type == OFTInteger64List || type == OFTRealList) {
    const std::size_t start = text.find(':') + 1;  // GDAL writes a list as (2:a,b).
    return "[" + text.substr(start, text.size() - start - 1) + "]";
  }
  return text;
}

void note(Tally& tally, const OGRFeature& feature, const std::string& text) {
  ++tally.count;
  if (tally.example.empty() && !text.empty()) {
    tally.example = fmt::format(", such as \"{:.40}\" in feature {}", text, feature.GetFID());
  }
}

bool is_among(const std::string& text, const std::vector<std::string>& values) {
  return std::any_of(values.begin(), values.end(), [&](const std::string& value) {
    return same_name(text, trim(value)) || (parse_number(value) && parse_number(value) == parse_number(text));
  });
}

}  // namespace

void AttributeDoubts::add(const AttributeDoubts& other) {
  default_speed.add(other.default_speed);
  oneway.add(other.oneway);
  level.add(other.level);
  letter_f_directions += other.letter_f_directions;
  blank_directions += other.blank_directions;
  has_third_direction = has_third_direction || other.has_third_direction;
}

void AttributeDoubts::warn(const ReadOptions& options, Crossings crossings, Warnings& warnings) const {
  if (default_speed.count > 0) {
    warnings.push_back(
        {"default-speed", fmt::format("{} had no speed that could be read{}, and took --default-speed.",
                                      counted(default_speed.count, "feature"), default_speed.example)});
  }
  if (oneway.count > 0) {
    warnings.push_back(
        {"unknown-oneway",
         fmt::format("{} had a direction that could not be read{}, and stayed two-way. Say what such "
                     "values mean with --forward-value and --backward-value.",
                     counted(oneway.count, "feature"), oneway.example)});
  }
  if (letter_f_directions > blank_directions && !has_third_direction && options.forward_values.empty() &&
      options.backward_values.empty()) {
    warnings.push_back(
        {"ambiguous-oneway",
         fmt::format(
             "\"{}\" holds only T and F, so {} with F became one-way, as drawn. If the letters mean true "
             "and false, use --forward-value T; if not, --forward-value F ends this warning.",
             options.oneway_field, counted(letter_f_directions, "feature"))});
  }
  if (level.count > 0 && (crossings == Crossings::levels || !options.level_fields.empty())) {
    warnings.push_back(
        {"unknown-level",
         fmt::format("{} had a level, bridge or tunnel that could not be read{}, and stayed on level "
                     "0. Name a field of numbers with --level-field.",
                     counted(level.count, "feature"), level.example)});
  }
}

std::vector<std::string> wanted_field_names(const ReadOptions& options) {
  std::vector<std::string> names = options.level_fields;
  names.insert(names.end(), {options.cost_field, options.speed_field, options.oneway_field,
                             options.group_field, "layer", "bridge", "tunnel"});
  return names;
}

RoadAttributes::RoadAttributes(const FeatureStream& stream, const ReadOptions& options, Crossings crossings,
                               std::string file)
    : options_(options), file_(std::move(file)) {
  const auto require = [&](const std::string& name, const char* flag) {
    return name.empty() ? Field() : stream.require_field(name, flag, file_);
  };
  cost_ = require(options_.cost_field, "--cost-field");
  speed_ = require(options_.speed_field, "--speed-field");
  oneway_ = require(options_.oneway_field, "--oneway-field");
  group_ = require(options_.group_field, "--group-by");
  if (!options_.level_fields.empty()) {
    from_level_ = require(options_.level_fields.front(), "--level-field");
    to_level_ = require(options_.level_fields.back(), "--level-field");
  } else if (crossings != Crossings::vertices) {
    layer_ = stream.find_field("layer");
    bridge_ = stream.find_field("bridge");
    tunnel_ = stream.find_field("tunnel");
  }
  for (const Field& field :
       {cost_, speed_, oneway_, group_, from_level_, to_level_, layer_, bridge_, tunnel_}) {
    if (field) {
      fields_.push_back(*field);
    }
  }
  // A file in which `T` means forward is not one in which `F` does.
  const auto contradicts = [](const std::vector<std::string>& values, Passage meaning) {
    return std::any_of(values.begin(), values.end(), [&](const std::string& value) {
      return parse_oneway(value).value_or(meaning) != meaning;
    });
  };
  knows_usual_directions_ = !contradicts(options_.forward_values, Passage::forward) &&
                            !contradicts(options_.backward_values, Passage::backward);
}

Road RoadAttributes::read(const OGRFeature& feature, AttributeDoubts& doubts) const {
  Road road{.fid = feature.GetFID()};
  if (cost_) {
    road.rate = read_cost(feature);
  } else if (speed_ || options_.default_speed) {
    road.rate = 1 / read_speed(feature, doubts);
  }
  road.back_rate = road.rate;
  if (oneway_) {
    road.passage = read_passage(feature, doubts);
  }
  if (has_levels()) {
    read_levels(feature, road, doubts);
  }
  return road;
}

std::string RoadAttributes::group_of(const OGRFeature& feature) const {
  return text_of(feature, group_);
}

double RoadAttributes::read_cost(const OGRFeature& feature) const {
  const std::string text = text_of(feature, cost_);
  const std::optional<double> cost = parse_number(text);
  if (!cost || *cost < 0 || *cost > greatest_cost) {
    throw Error(file_,
                fmt::format("feature {} has {} cost in \"{}\": \"{:.40}\"", feature.GetFID(),
                            cost && *cost < 0 ? "a negative" : "no readable", options_.cost_field, text),
                "Give it a number of 0 or more, written like 1234.5, or leave it out with --where");
  }
  return *cost;
}

double RoadAttributes::read_speed(const OGRFeature& feature, AttributeDoubts& doubts) const {
  const std::string text = text_of(feature, speed_);
  const double speed = text.empty() ? 0 : parse_speed(text, options_.speed_unit).value_or(0);
  if (speed >= least_speed) {
    return speed;
  }
  if (speed < 0 || !options_.default_speed) {
    throw Error(file_,
                fmt::format("feature {} has {} speed in \"{}\": \"{:.40}\"", feature.GetFID(),
                            speed < 0 ? "a negative" : "no usable", options_.speed_field, text),
                speed < 0 ? "Correct it, or leave it out with --where"
                          : "Give such roads a speed with --default-speed");
  }
  if (speed_) {
    note(doubts.default_speed, feature, text);
  }
  return in_metres_per_second(*options_.default_speed, options_.speed_unit);
}

Passage RoadAttributes::read_passage(const OGRFeature& feature, AttributeDoubts& doubts) const {
  const std::string text = text_of(feature, oneway_);
  if (text.empty()) {
    ++doubts.blank_directions;
  } else if (text == "F" || text == "f") {
    ++doubts.letter_f_directions;
  } else if (text != "T" && text != "t") {
    doubts.has_third_direction = true;
  }
  if (is_among(text, options_.forward_values)) {
    return Passage::forward;
  }
  if (is_among(text, options_.backward_values)) {
    return Passage::backward;
  }
  const std::optional<Passage> passage = parse_oneway(text);
  if (passage && (knows_usual_directions_ || passage == Passage::both)) {
    return *passage;
  }
  note(doubts.oneway, feature, text);
  return Passage::both;
}

void RoadAttributes::read_levels(const OGRFeature& feature, Road& road, AttributeDoubts& doubts) const {
  bool is_doubtful = false;
  // An empty or unreadable value counts as 0, or as no.
  const auto value_in = [&](const Field& field, auto parse) {
    using Value = typename decltype(parse(""))::value_type;
    const std::string text = text_of(feature, field);
    const std::optional<Value> value = text.empty() ? Value{} : parse(text);
    if (!value && !std::exchange(is_doubtful, true)) {
      note(doubts.level, feature, text);
    }
    return value.value_or(Value{});
  };
  const auto level_in = [&](const Field& field) { return value_in(field, parse_level); };
  const auto has = [&](const Field& field) { return value_in(field, parse_structure); };
  if (from_level_) {
    road.from_level = level_in(from_level_);
    road.to_level = level_in(to_level_);
    return;
  }
  // Exports fill `layer` with 0 where the tag was absent, so 0 does not overrule a bridge.
  road.from_level = level_in(layer_);
  if (road.from_level == 0) {
    road.from_level = static_cast<std::int16_t>(has(bridge_) ? one_level : has(tunnel_) ? -one_level : 0);
  }
  road.to_level = road.from_level;
}

}  // namespace roadspan
