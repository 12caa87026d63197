#pragma once

#include <optional>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

/// Either a greatest length or a layer of candidates.
struct ShortcutOptions {
  std::optional<double> max_length;
  PlaceLayer candidates{.flag = "--candidates"};
  std::optional<double> link_speed;  ///< In the recipe's unit of speed.
};

/// Sets the measure, and the ends of any candidates as its landmarks. Its figures are `diameter`, `lower`,
/// `before` and `link_cost`, and its overlays `links` and `before`.
void ask_for_shortcut(ShortcutOptions options, Recipe& recipe);

/// The places of those in a route.
namespace shortcut {
enum Figure : std::size_t { diameter, lower, before, link_cost };
enum LinkField : std::size_t { name, rank, cost, diameter_with, length, unit, source_fid };
}  // namespace shortcut

}  // namespace roadspan
