// Deals out the roads and the places of one input among its regions.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/lines/area.hpp"
#include "core/lines/lines.hpp"
#include "core/network/places.hpp"

namespace roadspan {

/// The roads of a whole input, indexed once, from which each region takes its own.
class LineIndex {
 public:
  /// The lines must outlive the index.
  explicit LineIndex(const Lines& lines);

  /// The stretches inside the area, in the order of the input.
  Lines clipped_to(const Area& area) const;

 private:
  /// A few segments of one line, so that a long line is not looked at whole for each region that it enters.
  using Run = Line;

  const Lines& lines_;
  std::vector<Run> runs_;
  BoxTree tree_;
};

/// A copy of some of the lines, given in the order of the input.
Lines subset_of(const Lines& lines, const std::vector<Line>& chosen);

/// For each group of roads, the places whose nearest road is one of its own. A place that is equally near to
/// several groups belongs to them all.
std::vector<std::vector<Place>> places_by_group(std::span<const Place> places, const Lines& lines);

}  // namespace roadspan
