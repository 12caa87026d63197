#pragma once

#include <optional>
#include <string>

namespace roadspan {

/// What a document says of itself, and GDAL does not pass on.
struct LayerNotes {
  std::string crs_name;
  bool says_more_follow = false;
  bool says_cut_short = false;
  std::optional<double> matched;  ///< How many features the server had for the query.
  std::optional<double> returned;

  /// Some servers link to a next page even from the last.
  bool is_partial() const {
    return says_cut_short || (matched && returned ? matched > returned : says_more_follow);
  }
};

}  // namespace roadspan
