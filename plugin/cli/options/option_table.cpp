#include "plugin/cli/options/option_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <memory>

namespace roadspan::cli {

void reject(const std::string& flags, const std::string& value, const std::string& wanted) {
  throw Mistake(
      fmt::format("{} must be {}, not \"{}\"", mention(flags.substr(flags.find("--"))), wanted, value));
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

Words with_count(Words list) {
  list.insert(list.begin(), std::to_string(list.size()));
  return list;
}

Option& OptionTable::custom(const std::string& flags, const std::string& placeholder, const std::string& help,
                            std::function<void(const std::string&)> take, const char* kind) {
  const auto same = std::ranges::find(options, flags, &Option::flags);
  const bool is_new = same == options.end();
  Option& option = is_new ? options.emplace_back(Option{flags, placeholder, help, group, kind}) : *same;
  if (is_new) {
    option.take = [&option](const std::string& value) { option.typed.push_back(value); };
    option.hashed_as([&option] { return option.typed; });
  }
  option.take = [earlier = std::move(option.take), take = std::move(take)](const std::string& value) {
    take(value);
    earlier(value);
  };
  if (!measure.empty()) {
    option.measures.push_back(measure);
  }
  return option;
}

Option& OptionTable::text(const std::string& flags, const std::string& placeholder, std::string& target,
                          const std::string& help, const char* kind) {
  const auto take = [flags, placeholder, &target](const std::string& value) {
    // An unset shell variable must not quietly turn an option off.
    if (value.empty() && placeholder != "SQL") {
      reject(flags, value, "given a value");
    }
    target = value;
  };
  return custom(flags, placeholder, help, take, kind).hashed_as([&target] { return Words{target}; });
}

Option& OptionTable::texts(const std::string& flags, Words& target, const std::string& help) {
  const auto take = [&target](const std::string& value) { target.push_back(value); };
  return custom(flags, flags.starts_with('-') ? "VALUE" : "", help, take, "texts").hashed_as([&target] {
    return with_count(target);
  });
}

Option& OptionTable::flag(const std::string& flags, bool& target, const std::string& help, bool value) {
  const auto take = [&target, value](const std::string&) { target = value; };
  return custom(flags, "", help, take, "switch").hashed_as([&target, value] {
    return Words{target == value ? "yes" : ""};
  });
}

Option& OptionTable::field(const std::string& flags, std::string& target, const std::string& help,
                           const std::string& of) {
  Option& option = text(flags, "F", target, help, "field");
  option.layer_flag = of;
  return of.empty() ? option : option.needs(of);
}

Option& OptionTable::layer(const std::string& flags, SideInput& target, const std::string& layer_flag,
                           Words geometries, const std::string& help) {
  Option& option = text(flags, "FILE", target.file, help, "layer");
  text(layer_flag, "NAME", target.layer, "The layer of that file")
      .by_default("the only " + geometries.front() + " layer")
      .needs(flags);
  text(flags.substr(0, flags.find('-', 2)) + "-where", "SQL", target.where,
       "Keep its features that pass this filter")
      .needs(flags)
      .more("As `--where`. In an OSM file, it chooses among the tagged nodes and areas.");
  option.layer_flag = layer_flag;
  option.geometries = std::move(geometries);
  // Copies in other folders must agree.
  return option.hashed_as([&target] { return Words{stem_of(target.file)}; });
}

Option& OptionTable::quantity(const std::string& flags, std::optional<double>& target, ReadOptions& read,
                              const std::string& help, bool is_length) {
  const auto unit = std::make_shared<std::optional<Unit>>();
  const double most = is_length ? 1e12 : 1e100;
  const auto take = [=, &target](const std::string& value) {
    const std::optional<Quantity> given = parse_quantity(value);
    if (!given || given->value < 0 || given->value > most || (is_length && given->unit == Unit::seconds)) {
      reject(flags, value,
             fmt::format("a number from 0 to {}, alone or with the unit {}m, km, ft or mi", most,
                         is_length ? "" : "s, min, h, "));
    }
    target = given->value + 0.0;  // Adding zero turns -0 into 0.
    *unit = given->unit;
  };
  last_steps.emplace_back([=, &read] {
    if (*unit && !is_length &&
        (!read.cost_field.empty() || read.measures_time() != (*unit == Unit::seconds))) {
      throw Mistake(fmt::format(
          "{} is given as a {}, and this run measures {}", mention(flags),
          *unit == Unit::seconds ? "time" : "length",
          !read.cost_field.empty()
              ? "the costs of " + mention("--cost-field") + ", whose unit it cannot know: give a plain number"
          : read.measures_time() ? "time: give a time such as 8min, or add " + mention("--metric") + " length"
          : read.metric          ? "length: give a length such as 2km, or leave out " + mention("--metric")
                        : "length: give a length such as 2km, or add " + mention("--profile") + " or " +
                              mention("--default-speed")));
    }
    read.option_in_metres = *unit == Unit::metres ? mention(flags) : read.option_in_metres;
  });
  Option& option = custom(flags, is_length ? "METRES" : "COST", help, take, "number");
  option.least = 0;
  return option.hashed_as([&target] { return Words{target ? hexadecimal(*target) : ""}; });
}

Option& OptionTable::cost(const std::string& flags, std::optional<double>& target, ReadOptions& read,
                          const std::string& help) {
  return quantity(flags, target, read, help, false);
}

Option& OptionTable::length(const std::string& flags, std::optional<double>& target, ReadOptions& read,
                            const std::string& help) {
  return quantity(flags, target, read, help, true);
}

Option& OptionTable::one_of(const std::string& flags,
                            const std::vector<std::pair<std::string, std::string>>& choices,
                            const std::string& help, const std::function<void(std::size_t)>& take) {
  Words names;
  for (const auto& [word, label] : choices) {
    names.push_back(word);
  }
  const auto find = [=](const std::string& value) {
    const auto found = std::find(names.begin(), names.end(), lower(value));
    if (found == names.end()) {
      reject(flags, value, "one of " + quoted_list(names));
    }
    take(found - names.begin());
  };
  Option& option = custom(flags, fmt::format("{}", fmt::join(names, "|")), help, find, "choice");
  option.choices = choices;
  return option.by_default(names.front());
}

bool OptionTable::is_given(const std::string& flags) const {
  return std::ranges::any_of(
      options, [&](const Option& option) { return option.flags == flags && !option.typed.empty(); });
}

OptionValues OptionTable::values() const {
  OptionValues values;
  for (const Option& option : options) {
    if (option.changes_results && option.flags.starts_with('-')) {
      values[option.long_flag()] = {option.words(), option.words() == option.default_words};
    }
  }
  return values;
}

}  // namespace roadspan::cli
