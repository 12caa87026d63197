// Attribute values as people type them. Each parser returns nothing for text that it cannot be sure of.
// A list, as OSM (`30;50`) and OSMnx (`['30', '50']`) write them, is read item by item.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/lines/lines.hpp"
#include "io/read/stream/numbers.hpp"

namespace roadspan {

/// In lower case. There is always at least one, which may be empty.
std::vector<std::string> list_items(std::string_view text);

/// For `T`, `true`, `F` and `false` in any letter case, and if `is_sure`, for `Y`, `N`, `1` and `0` too.
std::optional<bool> parse_boolean(std::string_view text, bool is_sure);

/// In metres a second. `unit` applies where the text names none. A list gives its mean.
std::optional<double> parse_speed(std::string_view text, SpeedUnit unit);

/// In seconds, from minutes, `hh:mm`, `hh:mm:ss` or `PT1H30M`.
std::optional<double> parse_duration(std::string_view text);

/// Empty text is two-way.
std::optional<Passage> parse_oneway(std::string_view text);

/// Whether a `bridge` or `tunnel` value says that there is one.
std::optional<bool> parse_structure(std::string_view text);

/// In tenths of a level. Empty text and `no` are 0, and `yes` is one level up.
std::optional<std::int16_t> parse_level(std::string_view text);

inline constexpr std::int16_t one_level = 10;

}  // namespace roadspan
