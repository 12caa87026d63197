#include "io/read/osm/osm_file.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/read/text/xml_parser.hpp"

namespace roadspan {

std::string_view OsmObject::tag(std::string_view key) const {
  const auto found = std::ranges::find(tags, key, &OsmTag::key);
  return found == tags.end() ? std::string_view() : found->value;
}

bool holds_osm(const InputFile& file) {
  // The editing API and Overpass send files with no extension.
  return is_osm_file(file.path) ||
         (!is_connection(file.path) && is_one_of(extension_of(file.path), {".xml", ".gz", ".bz2", ""}) &&
          root_element(file) == "osm");
}

void read_osm(const InputFile& file, const StageProgress& progress, const OsmVisitor& visit) {
  (extension_of(file.path).ends_with("pbf") ? read_osm_pbf : read_osm_xml)(file, progress, visit);
}

Error holds_history(const InputFile& file) {
  return {"unknown-format", file.name, "it holds the history of the map",
          "Take one day from it with `osmium time-filter`"};
}

}  // namespace roadspan
