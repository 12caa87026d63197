#include "io/rules/tag_fields.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "io/rules/values.hpp"

namespace roadspan {
namespace {

/// Geofabrik's classes are OSM's, but for these.
void translate_fclass(const std::string& fclass, Tags& tags) {
  constexpr std::string_view graded_track = "track_";
  if (fclass.starts_with(graded_track)) {
    tags.emplace("highway", "track");
    tags.emplace("tracktype", fclass.substr(graded_track.size()));
  } else {
    tags.emplace("highway", fclass == "unknown" ? "road" : fclass);
  }
}

}  // namespace

bool may_have_osm_tags(const Fields& fields) {
  return fields.has_tags() || fields.find_stored("highway") || fields.find_stored("fclass");
}

TagFields::TagFields(Fields& fields, const Profile& profile) : fields_(fields), profile_(profile) {
  for (const std::string& key : keys_read_by(profile)) {
    std::optional<int> field = fields.find_stored(key);
    // A cut name stands for the first key that starts so, as `cycleway_l` for `cycleway:left`.
    if (const std::optional<int> cut = fields.find_stored(key.substr(0, shapefile_name_size));
        !field && std::ranges::count(this->fields(), cut) == 0) {
      field = cut;
    }
    field = field ? field : fields.find(key);
    if (field) {
      field_of_key_.emplace_back(key, *field);
    }
    if (field && key == "oneway") {
      oneway_.emplace(fields, *field, true);
    }
  }
  for (const char* name : {"fclass", "reversed"}) {
    if (const std::optional<int> field = fields.find_stored(name)) {
      field_of_key_.emplace_back(name, *field);
    }
  }
}

std::vector<int> TagFields::fields() const {
  std::vector<int> fields(field_of_key_.size());
  std::ranges::transform(field_of_key_, fields.begin(), [](const auto& pair) { return pair.second; });
  return fields;
}

Tags TagFields::tags_of(const Cells& cells) const {
  Tags tags;
  for (const auto& [key, field] : field_of_key_) {
    std::string_view text = cells[field].empty() ? "" : trim(cells[field]);
    if (is_null_text(text)) {
      continue;
    }
    if (key == "oneway" && oneway_) {
      text = oneway_->spelt_out(text);
    } else if (const std::optional<bool> truth =
                   parse_boolean(text, fields_[field].type == FieldType::boolean)) {
      text = *truth ? "yes" : "no";
    }
    tags.emplace(key, lower(text));
  }
  if (const auto fclass = tags.find("fclass"); fclass != tags.end()) {
    translate_fclass(fclass->second, tags);
  }
  return tags;
}

Travel TagFields::judge_way(const Profile& profile, const Cells& cells, OneWayTags one_way) const {
  Tags tags = tags_of(cells);
  // OSMnx draws a two-way street once in each direction, with the tags of the way on both. Only its `oneway`
  // follows the drawing.
  const auto reversed = tags.find("reversed");
  const bool is_reversed = reversed != tags.end() && is_one_of(reversed->second, {"yes", "1"});
  if (const auto oneway = tags.find("oneway");
      is_reversed && oneway != tags.end() && parse_oneway(oneway->second) == Oneway::forward) {
    oneway->second = "-1";
  }
  Travel travel = roadspan::judge_way(profile, tags, one_way);
  if (is_reversed) {
    std::swap(travel.speeds[0], travel.speeds[1]);
  }
  return travel;
}

Travel TagFields::judge_private_way(const Cells& cells) const {
  const Travel travel =
      profile_.as_visitor ? judge_way(*profile_.as_visitor, cells, OneWayTags::obeyed) : Travel{};
  return travel.is_ferry || judge_way(cells, OneWayTags::ignored).is_open() ? Travel{} : travel;
}

Obstacle TagFields::obstacle_of(const Cells& cells) const {
  const Tags tags = tags_of(cells);
  if (!is_barrier(profile_, tags)) {
    return Obstacle::none;
  }
  return profile_.as_visitor && !is_barrier(*profile_.as_visitor, tags) ? Obstacle::gate : Obstacle::barrier;
}

bool TagFields::has_osm_class(const Cells& cells) const {
  return std::ranges::any_of(list_items(tags_of(cells)["highway"]), [&](const std::string& word) {
    return profile_.speed.by_highway.contains(word) ||
           is_one_of(word,
                     {"track", "path", "footway", "pedestrian", "steps", "cycleway", "bridleway", "corridor",
                      "platform", "busway", "raceway", "via_ferrata", "construction", "proposed"});
  });
}

}  // namespace roadspan
