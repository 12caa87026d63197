// The one declaration of each option. The parser, the help, a batch's fingerprint and the description follow
// from it, and from the description the manuals, Python and QGIS.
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

#include "core/base/text.hpp"
#include "plugin/jobs/common/job.hpp"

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

using Words = std::vector<std::string>;

/// So that a fingerprint shows where a list ends.
Words with_count(Words list);

struct Option {
  std::string flags;  ///< Such as `-o,--output`. A name in capitals stands for the arguments that have none.
  std::string placeholder;
  std::string help;
  std::string group;
  std::string kind = "text";  ///< Of its value. docs/cli.md lists them.
  std::function<void(const std::string&)> take;
  /// Its setting, for a fingerprint. Unless its kind knows better, that is what was typed.
  std::function<Words()> words;
  Words default_words;
  Words typed;
  bool changes_results = true;
  bool is_required = false;
  Words needed;
  Words excluded;
  Words measures;  ///< If it is not for every measure: those that it is for.

  std::string default_text;
  std::string details;
  std::string label;
  bool is_advanced = true;
  std::vector<std::pair<std::string, std::string>> choices;  ///< Each word, and its label.
  std::optional<double> least;
  Words geometries;        ///< Of a layer.
  std::string layer_flag;  ///< For a layer: the option that picks one from its file. For a field: its layer.
  std::string added_layer;

  std::string long_flag() const { return flags.substr(flags.find(',') + 1); }

  template <typename Value>
  Option& with(Value Option::*member, Value value) {
    this->*member = std::move(value);
    return *this;
  }

  Option& with_more(Words& list, std::string word) {
    list.push_back(std::move(word));
    return *this;
  }

  Option& required() { return with(&Option::is_required, true); }
  /// The other option must come earlier in the table.
  Option& needs(std::string flag) { return with_more(needed, std::move(flag)); }
  Option& excludes(std::string flag) { return with_more(excluded, std::move(flag)); }
  /// Keeps it out of a batch's fingerprint.
  Option& changes_no_result() { return with(&Option::changes_results, false); }
  Option& hashed_as(const std::function<Words()>& setting) {
    return with(&Option::words, setting).with(&Option::default_words, setting());
  }
  Option& by_default(std::string text) { return with(&Option::default_text, std::move(text)); }
  /// Whole sentences, in Markdown, that follow the help in the manuals and in dialogs.
  Option& more(std::string text) { return with(&Option::details, std::move(text)); }
  /// Gives it a label, and so a place in QGIS's dialogs: among the advanced parameters, or the main ones.
  Option& advanced(std::string text) { return with(&Option::label, std::move(text)); }
  Option& basic(std::string text) { return advanced(std::move(text)).with(&Option::is_advanced, false); }
  /// For a switch that makes the command write a layer.
  Option& adds_layer(std::string name) { return with(&Option::added_layer, std::move(name)); }
};

template <typename Value>
struct Choice {
  std::string word;
  Value value;
  std::string label;
};

/// The options of one command. Each function adds one, whose target must outlive the table.
class OptionTable {
 public:
  std::string group;    ///< The heading of those that are added next.
  std::string measure;  ///< The one that they are for, if any. Two measures may add the same option, and both
                        ///< then take it.
  std::deque<Option> options;
  std::vector<std::function<void()>> last_steps;  ///< Run once all are read. They may throw Mistake.

  Option& custom(const std::string& flags, const std::string& placeholder, const std::string& help,
                 std::function<void(const std::string&)> take, const char* kind = "text");
  Option& text(const std::string& flags, const std::string& placeholder, std::string& target,
               const std::string& help, const char* kind = "text");
  Option& texts(const std::string& flags, Words& target, const std::string& help);
  Option& flag(const std::string& flags, bool& target, const std::string& help, bool value = true);
  /// Of the roads, or of the layer that the option `of` names.
  Option& field(const std::string& flags, std::string& target, const std::string& help,
                const std::string& of = "");
  /// The file of a side input, which it returns, then `layer_flag`, which picks a layer of that file, and its
  /// filter.
  Option& layer(const std::string& flags, SideInput& target, const std::string& layer_flag, Words geometries,
                const std::string& help);

  template <typename Number, typename Target>
  Option& number(const std::string& flags, const std::string& placeholder, Target& target, Number least,
                 Number most, const std::string& help) {
    const auto take = [=, &target](const std::string& value) {
      const std::optional<Number> number = read_number<Number>(value);
      if (!number || *number < least || *number > most) {
        reject(
            flags, value,
            fmt::format("a {}number from {} to {}", std::is_integral_v<Number> ? "whole " : "", least, most));
      }
      target = *number + Number{};  // Adding zero turns -0 into 0.
    };
    Option& option =
        custom(flags, placeholder, help, take, std::is_integral_v<Number> ? "integer" : "number");
    option.least = least;
    return option.hashed_as([&target] {
      const std::optional<double> number(target);
      return Words{number ? hexadecimal(*number) : ""};
    });
  }

  /// A number that may name its unit. A length is always in metres, and any other cost in the unit of the
  /// run.
  Option& cost(const std::string& flags, std::optional<double>& target, ReadOptions& read,
               const std::string& help);
  Option& length(const std::string& flags, std::optional<double>& target, ReadOptions& read,
                 const std::string& help);

  /// The first choice is the default. Stored fingerprints hold the numbers of the enumerators.
  template <typename Value>
  Option& choice(const std::string& flags, Value& target, const std::vector<Choice<Value>>& choices,
                 const std::string& help) {
    std::vector<std::pair<std::string, std::string>> labels;
    for (const Choice<Value>& choice : choices) {
      labels.emplace_back(choice.word, choice.label);
    }
    return one_of(flags, labels, help,
                  [choices, &target](std::size_t index) { target = choices[index].value; })
        .hashed_as([&target] { return Words{std::to_string(static_cast<int>(target))}; });
  }

  Option& one_of(const std::string& flags, const std::vector<std::pair<std::string, std::string>>& choices,
                 const std::string& help, const std::function<void(std::size_t)>& take);

  bool is_given(const std::string& flags) const;

  /// Of every option that changes results, once the last steps have run.
  OptionValues values() const;

 private:
  Option& quantity(const std::string& flags, std::optional<double>& target, ReadOptions& read,
                   const std::string& help, bool is_length);
};

}  // namespace roadspan::cli
