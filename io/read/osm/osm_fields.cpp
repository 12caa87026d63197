#include "io/read/osm/osm_fields.hpp"

#include <cpl_string.h>
#include <fmt/format.h>

#include <utility>

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {
namespace {

enum OwnField : int { osm_id_field, other_tags_field, fid_field, geometry_field };

std::string as_hstore(const std::vector<OsmTag>& tags) {
  const auto escaped = [](std::string_view text) {
    return std::string(CPLString(std::string(text)).replaceAll('\\', "\\\\").replaceAll('"', "\\\""));
  };
  std::string hstore;
  for (const OsmTag& tag : tags) {
    hstore +=
        fmt::format("{}\"{}\"=>\"{}\"", hstore.empty() ? "" : ",", escaped(tag.key), escaped(tag.value));
  }
  return hstore;
}

}  // namespace

Fields osm_fields(const std::string& file, const std::vector<Field>& more) {
  std::vector<Field> list{{"osm_id"},
                          {"other_tags"},
                          {"FID", FieldType::integer, Field::Source::derived},
                          {"OGR_GEOMETRY", FieldType::text, Field::Source::derived}};
  list.insert(list.end(), more.begin(), more.end());
  Fields fields(file, std::move(list), true);
  for (const char* name : geometry_aliases) {
    fields.add_alias(name, geometry_field);
  }
  return fields;
}

void fill_osm_cells(const OsmObject& object, std::int64_t fid, const char* geometry_type,
                    const Fields& fields, const std::vector<bool>& is_needed, Cells& cells) {
  cells.clear();
  for (const OsmTag& tag : object.tags) {
    fields.set_tag(tag.key, tag.value, cells);
  }
  if (is_needed[osm_id_field]) {
    cells.set_copy(osm_id_field, std::to_string(object.id));
  }
  if (is_needed[fid_field]) {
    cells.set_copy(fid_field, std::to_string(fid));
  }
  if (is_needed[other_tags_field]) {
    cells.set_copy(other_tags_field, as_hstore(object.tags));
  }
  if (is_needed[geometry_field]) {
    cells.set(geometry_field, geometry_type);
  }
}

}  // namespace roadspan
