// The OSM tags of a feature, from the fields in which each kind of export keeps them.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/read/stream/feature_stream.hpp"
#include "io/rules/profile.hpp"
#include "io/rules/values.hpp"

namespace roadspan {

/// Whether the layer has tags, or a field for the class of road.
bool may_have_osm_tags(const Fields& fields);

class TagFields {
 public:
  /// Finds the field of each key that the profile reads. The profile must outlive this.
  TagFields(Fields& fields, const Profile& profile);

  std::vector<int> fields() const;

  /// Its directions are those of the feature's drawing.
  Travel judge_way(const Cells& cells, OneWayTags one_way) const {
    return judge_way(profile_, cells, one_way);
  }

  /// For one who has business up it. It is closed unless it is private.
  Travel judge_private_way(const Cells& cells) const;

  Obstacle obstacle_of(const Cells& cells) const;

  /// Whether the class of road is a word of OSM's. An agency may keep route numbers under the same name.
  bool has_osm_class(const Cells& cells) const;

 private:
  Travel judge_way(const Profile& profile, const Cells& cells, OneWayTags one_way) const;
  Tags tags_of(const Cells& cells) const;

  const Fields& fields_;
  const Profile& profile_;
  std::optional<DirectionColumn> oneway_;
  std::vector<std::pair<std::string, int>> field_of_key_;
};

}  // namespace roadspan
