// A feature's fields, read as a road's cost, direction and level.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include <map>
#include "core/lines/lines.hpp"
#include "core/noding/build_options.hpp"
#include "io/read/stream/feature_stream.hpp"
#include "io/rules/doubts.hpp"
#include "io/rules/read_options.hpp"
#include "io/rules/tag_fields.hpp"

namespace roadspan {

struct PricedRoad {
  Road road;
  bool has_whole_cost =
      false;  ///< Its rates hold the cost of the feature, until they are divided by its length.
};

class RoadAttributes {
 public:
  /// What the fields other than the costs say.
  struct Verdict {
    Road road;
    bool is_open = true;
    std::optional<double> duration;  ///< Of a ferry, where time is measured.
    AttributeDoubts doubts;
  };

  /// Features share few combinations of values, so a thread works out each verdict once.
  struct Memo {
    std::string key;
    std::unordered_map<std::string, Verdict> verdicts;
  };

  /// Throws if a field that was asked for is missing.
  RoadAttributes(Fields& fields, const ReadOptions& options, Crossings crossings);
  RoadAttributes(const RoadAttributes&) = delete;
  RoadAttributes& operator=(const RoadAttributes&) = delete;

  /// It refers to this object.
  Selection selection() const;

  /// Warns if pgRouting's partner of the cost field is there, and is not used.
  void warn_of_reverse_cost(Warnings& warnings) const;

  bool has_levels() const { return from_level_ || layer_ || bridge_ || tunnel_; }

  /// This thread's own.
  Memo& memo() const { return memos_.local(); }

  /// Nothing for a road that is closed both ways.
  std::optional<PricedRoad> read(const FeatureRow& row, Memo& memo, AttributeDoubts& doubts) const;

  std::string group_of(const FeatureRow& row) const;

 private:
  using Field = std::optional<int>;
  using Sides = std::array<bool, 2>;  ///< As drawn, and against the drawing.

  std::optional<PricedRoad> price(const FeatureRow& row, const Verdict& verdict) const;
  const Verdict& recall(const FeatureRow& row, Memo& memo) const;
  Verdict judge(const FeatureRow& row) const;
  Verdict judge_private_way(const FeatureRow& row, const Travel& travel) const;
  void read_traits(const FeatureRow& row, const Travel& travel, Verdict& verdict) const;
  Sides read_direction(const FeatureRow& row, AttributeDoubts& doubts) const;
  void read_speeds(const FeatureRow& row, Sides is_open, const Travel& travel, Verdict& verdict) const;
  std::optional<double> read_speed(const FeatureRow& row, Field field, AttributeDoubts& doubts) const;
  double read_cost(const FeatureRow& row, const NumberColumn& column) const;
  void read_levels(const FeatureRow& row, Road& road, AttributeDoubts& doubts) const;

  const ReadOptions& options_;
  const Fields& fields_;
  Filter ends_on_;
  Field cost_, backward_cost_, speed_, backward_speed_, oneway_, group_;
  Field from_level_, to_level_, layer_, bridge_, tunnel_, route_;
  std::shared_ptr<const Profile> car_;  ///< For travel time with no profile.
  std::optional<TagFields> tags_;       ///< For the profile, or else for `car_`.
  std::optional<NumberColumn> costs_, backward_costs_;
  std::map<int, NumberColumn> speeds_;  ///< By field.
  std::optional<DirectionColumn> directions_;
  std::vector<bool> is_in_verdict_;  ///< By field.
  bool knows_usual_directions_ = true;
  mutable tbb::enumerable_thread_specific<Memo> memos_;
};

}  // namespace roadspan
