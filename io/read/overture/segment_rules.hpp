// The rules of an Overture Maps segment, as the OSM tags that mean the same, so that every profile reads
// them.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/crs.hpp"
#include "io/read/stream/feature_stream.hpp"
#include "io/rules/profile.hpp"

namespace roadspan {

struct Connector {
  std::string id;
  double at;  ///< A share of the segment's length.
};

class SegmentRules {
 public:
  /// The fields that hold lists of rules, as JSON.
  static constexpr std::array lists{"access_restrictions", "speed_limits",   "level_rules", "road_flags",
                                    "road_surface",        "subclass_rules", "connectors"};

  /// `cell` gives the text of a field, which is empty if there is none.
  explicit SegmentRules(const std::function<std::string_view(const char*)>& cell);
  ~SegmentRules();
  SegmentRules(const SegmentRules&) = delete;
  SegmentRules& operator=(const SegmentRules&) = delete;

  /// The name of a list that could not be read, and counts as empty; or nothing.
  std::string_view unreadable() const { return unreadable_; }

  const std::vector<Connector>& connectors() const { return connectors_; }

  /// The shares of its length at which a rule starts or stops, rising from 0 to 1.
  const std::vector<double>& cuts() const { return cuts_; }

  Tags tags_at(double share) const;

 private:
  struct Rule;

  void read_list(std::string_view name, std::string_view text);

  std::string subtype_;
  std::string class_;
  std::string subclass_;
  std::vector<Rule> rules_;
  std::vector<Connector> connectors_;
  std::vector<double> cuts_{0, 1};
  std::string_view unreadable_;
};

// The vertices of a segment, with one more wherever a connector lies or a rule changes between two.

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
