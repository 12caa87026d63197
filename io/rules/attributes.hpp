// A feature's fields, read as a road's cost, direction and level.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/lines/lines.hpp"
#include "core/noding/build_options.hpp"
#include "io/read/stream/feature_stream.hpp"
#include "io/rules/read_options.hpp"

namespace roadspan {

/// How often something happened, and its first case.
struct Tally {
  std::uint64_t count = 0;
  std::string example;

  void add(const Tally& other) {
    example = example.empty() ? other.example : example;
    count += other.count;
  }
};

struct AttributeDoubts {
  Tally default_speed;
  Tally oneway;
  Tally level;
  /// `F` means forward in some files and false in others. Only a third value, such as `B`, tells them apart.
  std::uint64_t letter_f_directions = 0;
  std::uint64_t blank_directions = 0;
  bool has_third_direction = false;

  void add(const AttributeDoubts& other);
  void warn(const ReadOptions& options, Crossings crossings, Warnings& warnings) const;
};

/// Every field that the options may read.
std::vector<std::string> wanted_field_names(const ReadOptions& options);

class RoadAttributes {
 public:
  /// Throws if a field that was asked for is missing.
  RoadAttributes(const FeatureStream& stream, const ReadOptions& options, Crossings crossings,
                 std::string file);

  const std::vector<int>& fields() const { return fields_; }
  bool has_levels() const { return from_level_ || layer_ || bridge_ || tunnel_; }

  /// With --cost-field, `rate` holds the feature's whole cost until it is divided by the length.
  Road read(const OGRFeature& feature, AttributeDoubts& doubts) const;

  std::string group_of(const OGRFeature& feature) const;

 private:
  using Field = std::optional<int>;

  double read_cost(const OGRFeature& feature) const;
  double read_speed(const OGRFeature& feature, AttributeDoubts& doubts) const;
  Passage read_passage(const OGRFeature& feature, AttributeDoubts& doubts) const;
  void read_levels(const OGRFeature& feature, Road& road, AttributeDoubts& doubts) const;

  const ReadOptions& options_;
  std::string file_;
  std::vector<int> fields_;
  Field cost_, speed_, oneway_, group_, from_level_, to_level_, layer_, bridge_, tunnel_;
  bool knows_usual_directions_ = true;
};

}  // namespace roadspan
