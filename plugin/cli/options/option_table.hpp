// The options of a command as plain values. Only command_line.cpp knows the library that parses them.
#pragma once

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/base/number.hpp"
#include "core/base/text.hpp"

namespace roadspan::cli {

/// A mistake on the command line, as a clause with no full stop.
struct Mistake : std::runtime_error {
  using std::runtime_error::runtime_error;
};

[[noreturn]] void reject(const std::string& flags, const std::string& value, const std::string& wanted);

std::vector<std::string> split(const std::string& text, char separator);

template <typename Number>
std::optional<Number> read_number(std::string_view text) {
  text = trim(text);
  if constexpr (std::is_floating_point_v<Number>) {
    return parse_plain_number(text);
  } else {
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
  }
}

struct Option {
  enum class Kind { flag, single, repeated };

  Kind kind;
  std::string flags;  ///< Such as `-o,--output`. A name in capitals stands for the arguments that have none.
  std::string type;
  std::string help;
  std::string group;
  std::function<void(const std::string&)> take;
  bool is_required = false;
  std::vector<std::string> needed;
  std::vector<std::string> excluded;
  std::vector<std::string> measures;  ///< If it is not for every measure: those that it is for.
  bool is_given = false;

  Option& required();
  /// The other option must come earlier in the table.
  Option& needs(std::string flag);
  Option& excludes(std::string flag);
};

/// The options of one command. Each function adds one, whose target must outlive the parsing.
struct OptionTable {
  std::string group;    ///< The heading of those that are added next.
  std::string measure;  ///< The one that they are for, if any. Two measures may add the same option, and both
                        ///< then take it.
  std::deque<Option> options;
  std::vector<std::function<void()>> last_steps;  ///< Run once all are read. They may throw Mistake.

  Option& custom(const std::string& flags, const std::string& type, const std::string& help,
                 std::function<void(const std::string&)> take, Option::Kind kind = Option::Kind::single);
  Option& text(const std::string& flags, const std::string& type, std::string& target,
               const std::string& help);
  Option& texts(const std::string& flags, std::vector<std::string>& target, const std::string& help);
  Option& flag(const std::string& flags, bool& target, const std::string& help, bool value = true);

  template <typename Number, typename Target>
  Option& number(const std::string& flags, const std::string& type, Target& target, Number least, Number most,
                 const std::string& help) {
    return custom(flags, type, help, [=, &target](const std::string& value) {
      const std::optional<Number> number = read_number<Number>(value);
      if (!number || *number < least || *number > most) {
        reject(
            flags, value,
            fmt::format("a {}number from {} to {}", std::is_integral_v<Number> ? "whole " : "", least, most));
      }
      target = *number + Number{};  // Adding zero turns -0 into 0.
    });
  }

  /// The first choice is the default.
  template <typename Value, typename Target>
  Option& choice(const std::string& flags, Target& target,
                 const std::vector<std::pair<std::string, Value>>& choices, const std::string& help) {
    std::vector<std::string> names;
    for (const auto& choice : choices) {
      names.push_back(choice.first);
    }
    return one_of(flags, names, help,
                  [choices, &target](std::size_t index) { target = choices[index].second; });
  }

  bool is_given(const std::string& flags) const;

  Option& one_of(const std::string& flags, const std::vector<std::string>& names, const std::string& help,
                 const std::function<void(std::size_t)>& take);
};

}  // namespace roadspan::cli
