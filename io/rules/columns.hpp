// Directions whose meaning shows only in the rest of their column.
#pragma once

#include <mutex>
#include <optional>
#include <string_view>

#include "io/read/stream/fields.hpp"
#include "io/rules/values.hpp"

namespace roadspan {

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
