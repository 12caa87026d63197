#include "plugin/cli/options/option_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>

namespace roadspan::cli {

void reject(const std::string& flags, const std::string& value, const std::string& wanted) {
  throw Mistake(fmt::format("{} must be {}, not \"{}\"", flags.substr(flags.find("--")), wanted, value));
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

Option& Option::required() {
  is_required = true;
  return *this;
}

Option& Option::needs(std::string flag) {
  needed.push_back(std::move(flag));
  return *this;
}

Option& Option::excludes(std::string flag) {
  excluded.push_back(std::move(flag));
  return *this;
}

Option& OptionTable::custom(const std::string& flags, const std::string& type, const std::string& help,
                            std::function<void(const std::string&)> take, Option::Kind kind) {
  const auto same =
      std::find_if(options.begin(), options.end(), [&](const Option& other) { return other.flags == flags; });
  Option& option =
      same != options.end() ? *same : options.emplace_back(Option{kind, flags, type, help, group});
  option.take = [&option, earlier = std::move(option.take),
                 take = std::move(take)](const std::string& value) {
    option.is_given = true;
    take(value);
    if (earlier) {
      earlier(value);
    }
  };
  if (!measure.empty()) {
    option.measures.push_back(measure);
  }
  return option;
}

bool OptionTable::is_given(const std::string& flags) const {
  return std::any_of(options.begin(), options.end(),
                     [&](const Option& option) { return option.flags == flags && option.is_given; });
}

Option& OptionTable::text(const std::string& flags, const std::string& type, std::string& target,
                          const std::string& help) {
  return custom(flags, type, help, [flags, type, &target](const std::string& value) {
    // An unset shell variable must not quietly turn an option off.
    if (value.empty() && type != "SQL") {
      reject(flags, value, "given a value");
    }
    target = value;
  });
}

Option& OptionTable::texts(const std::string& flags, std::vector<std::string>& target,
                           const std::string& help) {
  const auto take = [&target](const std::string& value) { target.push_back(value); };
  return custom(flags, flags.starts_with('-') ? "VALUE" : "", help, take, Option::Kind::repeated);
}

Option& OptionTable::flag(const std::string& flags, bool& target, const std::string& help, bool value) {
  const auto take = [&target, value](const std::string&) { target = value; };
  return custom(flags, "", help, take, Option::Kind::flag);
}

Option& OptionTable::one_of(const std::string& flags, const std::vector<std::string>& names,
                            const std::string& help, const std::function<void(std::size_t)>& take) {
  const auto find = [=](const std::string& value) {
    const auto found = std::find(names.begin(), names.end(), lower(value));
    if (found == names.end()) {
      reject(flags, value, "one of " + quoted_list(names));
    }
    take(found - names.begin());
  };
  return custom(flags, fmt::format("{}", fmt::join(names, "|")), fmt::format("{} [{}]", help, names.front()),
                find);
}

}  // namespace roadspan::cli
