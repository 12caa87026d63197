// Values whose meaning shows only in the rest of their column. The column is looked at once, and only when
// such a value turns up. Threads may share these objects.
#pragma once

#include <mutex>
#include <optional>
#include <string_view>

#include "io/read/stream/fields.hpp"
#include "io/rules/values.hpp"

namespace roadspan {

/// `1.200` is 1200 beside `2,5`.
class NumberColumn {
 public:
  NumberColumn(const Fields& fields, int field) : fields_(fields), field_(field) {}

  int field() const { return field_; }

  /// Nothing if the text is no number, or still has two readings.
  std::optional<double> parse(std::string_view text) const;

 private:
  const Fields& fields_;
  int field_;
  mutable std::once_flag scanned_;
  mutable bool has_point_ = false;
  mutable bool has_comma_ = false;
};

/// `T` and `F` are true and false, or else "to" and "from", as in Geofabrik's layers.
class DirectionColumn {
 public:
  /// If `is_osm_tag`, a column of nothing but yes and no, however spelt, is boolean whatever its type.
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
