// The vertices of a segment, with one more wherever a connector lies or a rule changes between two.
#pragma once

#include <vector>

#include "core/geometry/crs.hpp"
#include "io/read/overture/segment_rules.hpp"
#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

struct CourseVertex {
  Point point;
  double share = 0;          ///< Of the whole length, up to here.
  bool starts_part = false;  ///< No line leads to it from the one before.
  bool is_cut = false;
  std::vector<const Connector*> connectors;
};

/// Empty unless the row is made of plain lines that have a length.
std::vector<CourseVertex> course_of(const FeatureRow& row, const SegmentRules& rules, const Crs& crs);

}  // namespace roadspan
