// Numbers as people type them.
#pragma once

#include <mutex>
#include <optional>
#include <string_view>

#include "io/read/stream/fields.hpp"

namespace roadspan {

/// A finite number with a decimal point or comma. `1,234` is refused, since it has two readings.
std::optional<double> parse_number(std::string_view text);

/// `1.200` is 1200 beside `2,5`. The column is looked at once, and only if such a number turns up. Threads
/// may share this.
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

}  // namespace roadspan
