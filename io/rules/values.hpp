// Attribute values as people type them. Each parser returns nothing for text that it cannot be sure of.
// A list, as OSM (`30;50`) and OSMnx (`['30', '50']`) write them, is read item by item.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/lines/lines.hpp"
#include "io/read/stream/fields.hpp"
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
std::optional<Oneway> parse_oneway(std::string_view text);

/// Whether a `bridge` or `tunnel` value says that there is one.
std::optional<bool> parse_structure(std::string_view text);

/// In tenths of a level. Empty text and `no` are 0, and `yes` is one level up.
std::optional<std::int16_t> parse_level(std::string_view text);

inline constexpr std::int16_t one_level = 10;

// Directions whose meaning shows only in the rest of their column.

/// `T` and `F` are true and false, or else "to" and "from", as in Geofabrik's layers. The column is looked at
/// once, and only if such a letter turns up. Threads may share this.
class DirectionColumn {
 public:
  /// If `is_osm_tag`, a column of nothing but yes and no, however spelt, is boolean whatever its type.
  /// Otherwise it must have only PostgreSQL's `t` and `f`.
  DirectionColumn(const Fields& fields, int field, bool is_osm_tag)
      : fields_(fields), field_(field), is_osm_tag_(is_osm_tag) {}

  /// `yes` or `no` for a boolean, and otherwise the text itself.
  std::string_view spelt_out(std::string_view text) const;

 private:
  const Fields& fields_;
  int field_;
  bool is_osm_tag_;
  mutable std::once_flag scanned_;
  mutable bool is_boolean_ = false;
};

/// What pandas and R write for a null. Letter case tells it from OSM's own `none`.
bool is_null_text(std::string_view text);

}  // namespace roadspan
