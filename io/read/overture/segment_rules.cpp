#include "io/read/overture/segment_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/text.hpp"
#include "io/rules/values.hpp"

namespace roadspan {
namespace {

using Json = nlohmann::json;

/// Null if there is none.
const Json& member(const Json& object, const char* key) {
  static const Json null;
  return object.is_object() && object.contains(key) ? object[key] : null;
}

Words words_in(const Json& value) {
  return value.is_null() ? Words() : value.is_array() ? value.get<Words>() : Words{value.get<std::string>()};
}

}  // namespace

/// Whom a rule is for.
struct RuleScope {
  Words modes;  ///< As OSM's keys. `access` is everyone.
  std::string heading;
  Words purposes;           ///< Why they travel, or who they are.
  bool is_passing = false;  ///< It holds only at some times, or for some sizes of vehicle.

  explicit RuleScope(const Json& when)
      : modes(words_in(member(when, "mode"))), purposes(words_in(member(when, "using"))) {
    std::ranges::replace(modes, std::string("car"), std::string("motorcar"));
    std::ranges::copy(words_in(member(when, "recognized")), std::back_inserter(purposes));
    modes = modes.empty() ? Words{"access"} : modes;
    heading = member(when, "heading").is_null() ? "" : member(when, "heading").get<std::string>();
    is_passing = !member(when, "during").is_null() || !member(when, "vehicle").empty();
  }
};

namespace {

/// The most open of them.
std::string access_for(const Words& purposes) {
  for (const auto& [purpose, access] : {std::pair("at_destination", "destination"),
                                        {"as_customer", "customers"},
                                        {"as_permitted", "permit"},
                                        {"to_deliver", "delivery"},
                                        {"to_farm", "agricultural"},
                                        {"for_forestry", "forestry"}}) {
    if (std::ranges::count(purposes, purpose) > 0) {
      return access;
    }
  }
  return "private";
}

bool includes(std::string_view wide, std::string_view narrow) {
  return wide == "access" || (wide == "vehicle" && narrow != "foot") ||
         (wide == "motor_vehicle" && !is_one_of(narrow, {"foot", "bicycle", "vehicle"}));
}

/// Overture lets the last rule that applies win, and OSM the narrowest.
class Access {
 public:
  void apply(const std::string& type, const RuleScope& scope) {
    const bool is_denied = type == "denied";
    if (is_denied && !scope.purposes.empty()) {
      return;
    }
    const std::string value = is_denied                 ? "no"
                              : !scope.purposes.empty() ? access_for(scope.purposes)
                              : type == "designated"    ? type
                                                        : "yes";
    for (const std::string& mode : scope.modes) {
      if (scope.heading.empty()) {
        std::erase_if(by_mode_, [&](const auto& entry) {
          const std::string other = entry.first.substr(0, entry.first.find(':'));
          return scope.purposes.empty() && (is_denied || entry.second == "no") &&
                 (other == mode || (other != "access" && includes(mode, other)));
        });
        by_mode_[mode] = value;
      } else if (scope.purposes.empty()) {
        apply_heading(mode, scope.heading, value);
      }
    }
  }

  /// A direction that is denied to all is a one-way street, which binds no walker.
  void add_tags(Tags& tags) const {
    tags.insert(by_mode_.begin(), by_mode_.end());
    tags["oneway"] = "no";
    for (const auto& [mode, is_open] : headings_) {
      if (!is_open[0] && !is_open[1]) {
        tags[mode] = "no";
      } else {
        tags[mode == "access" ? "oneway" : "oneway:" + mode] = !is_open[0] ? "-1" : is_open[1] ? "no" : "yes";
      }
    }
  }

 private:
  static bool is_bound_by(std::string_view mode, std::string_view wide) {
    return mode == wide || (mode != "access" && mode != "foot" && includes(wide, mode));
  }

  void apply_heading(const std::string& mode, const std::string& heading, const std::string& value) {
    // A mode that is new takes over the headings of the narrowest that includes it.
    std::array inherited{true, true};
    for (const char* wide : {"access", "vehicle", "motor_vehicle"}) {
      inherited = headings_.contains(wide) && is_bound_by(mode, wide) ? headings_[wide] : inherited;
    }
    headings_.try_emplace(mode, inherited);
    for (auto& [other, is_open] : headings_) {
      if (is_bound_by(other, mode)) {
        is_open[heading == "backward" ? 1 : 0] = value != "no";
      }
    }
    if (value != "no") {
      by_mode_[mode + ':' + heading] = value;
      for (const auto& [other, own] : Tags(by_mode_)) {
        if (own == "no" && other != "access" && includes(mode, other)) {
          by_mode_[other + ':' + heading] = value;
        }
      }
    }
  }

  Tags by_mode_;
  std::map<std::string, std::array<bool, 2>> headings_;  ///< Whether each is open.
};

/// The tags that a rule other than one of access sets.
Tags tags_of(std::string_view list, const Json& rule, const RuleScope& scope) {
  Tags tags;
  const Json& value = member(rule, "value");
  if (const Json& limit = member(rule, "max_speed"); !limit.is_null() && scope.purposes.empty()) {
    const auto is_for_cars = [](const std::string& mode) {
      return mode == "motorcar" || includes(mode, "motorcar");
    };
    const std::string speed =
        fmt::format("{} {}", member(limit, "value").get<double>(), limit.value("unit", "km/h"));
    for (const std::string heading : {"forward", "backward"}) {
      if (std::ranges::any_of(scope.modes, is_for_cars) &&
          (scope.heading.empty() || scope.heading == heading)) {
        tags["maxspeed:" + heading] = speed;
      }
    }
    if (tags.size() == 2) {
      tags["maxspeed"] = speed;
    }
  } else if (list == "level_rules") {
    tags["layer"] = fmt::format("{}", value.get<double>());
  } else if (list == "road_surface" || list == "subclass_rules") {
    tags[list == "road_surface" ? "surface" : "service"] = value.get<std::string>();
  }
  for (const std::string& flag : words_in(member(rule, "values"))) {
    tags[flag.substr(flag.starts_with("is_") ? 3 : 0)] = "yes";
  }
  return tags;
}

}  // namespace

struct SegmentRules::Rule {
  double start = 0;
  double end = 1;
  RuleScope scope;
  std::string access;  ///< Empty for a rule of another kind.
  Tags tags;
};

SegmentRules::SegmentRules(const std::function<std::string_view(const char*)>& cell)
    : subtype_(cell("subtype")), class_(cell("class")), subclass_(cell("subclass")) {
  for (const char* list : lists) {
    const std::size_t rule_count = rules_.size();
    try {
      read_list(list, trim(cell(list)));
    } catch (const Json::exception&) {
      unreadable_ = list;
      rules_.erase(rules_.begin() + static_cast<std::ptrdiff_t>(rule_count), rules_.end());
      connectors_.clear();
    }
  }
  for (const Rule& rule : rules_) {
    cuts_.insert(cuts_.end(), {rule.start, rule.end});
  }
  std::ranges::sort(cuts_);
  cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());
}

SegmentRules::~SegmentRules() = default;

void SegmentRules::read_list(std::string_view name, std::string_view text) {
  if (is_null_text(text)) {
    return;
  }
  // A list of one object may have lost its brackets.
  const Json list = text.starts_with('{') ? Json::array({Json::parse(text)}) : Json::parse(text);
  for (const Json& item : list.get_ref<const Json::array_t&>()) {
    if (name == "connectors") {
      connectors_.push_back(
          {item.at("connector_id").get<std::string>(), std::clamp(item.at("at").get<double>(), 0.0, 1.0)});
      continue;
    }
    Rule rule{.scope = RuleScope(member(item, "when"))};
    if (const Json& range = member(item, "between"); !range.empty()) {
      rule.start = std::clamp(range.at(0).get<double>(), 0.0, 1.0);
      rule.end = std::clamp(range.at(1).get<double>(), 0.0, 1.0);
    }
    rule.access = name == "access_restrictions" ? item.at("access_type").get<std::string>() : "";
    rule.tags = tags_of(name, item, rule.scope);
    if (!rule.scope.is_passing) {
      rules_.push_back(std::move(rule));
    }
  }
}

Tags SegmentRules::tags_at(double share) const {
  Tags tags;
  Access access;
  if (!subclass_.empty()) {
    tags["service"] = subclass_;
  }
  for (const Rule& rule : rules_) {
    if (rule.start <= share && share <= rule.end) {
      if (!rule.access.empty()) {
        access.apply(rule.access, rule.scope);
      }
      for (const auto& [key, value] : rule.tags) {
        tags[key] = value;
      }
    }
  }
  access.add_tags(tags);
  const bool is_link = tags.contains("link") || (tags.contains("service") && tags["service"] == "link");
  if (class_ != "service") {
    tags.erase("service");
  }
  if (subtype_ == "rail") {
    tags["railway"] = class_.empty() ? "unknown" : class_;
  } else if (subtype_ == "water") {
    tags["route"] = "ferry";
  } else if (tags.contains("under_construction") || tags.contains("abandoned")) {
    tags["highway"] = tags.contains("abandoned") ? "abandoned" : "construction";
  } else if (is_link && is_one_of(class_, {"motorway", "trunk", "primary", "secondary", "tertiary"})) {
    tags["highway"] = class_ + "_link";
  } else {
    tags["highway"] = is_one_of(class_, {"", "unknown"}) ? "road" : class_;
  }
  return tags;
}

}  // namespace roadspan
