#include "io/read/osm/osm_file.hpp"

#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <set>

namespace roadspan {
namespace {

Point point_of(osmium::Location location) {
  if (!location.is_defined()) {
    return {NAN, NAN};
  }
  return {location.lon_without_check(), location.lat_without_check()};
}

std::string_view attribute_of(std::string_view element, const std::string& name) {
  const std::size_t found = element.find(" " + name + "=");
  const std::string_view rest =
      found == std::string_view::npos ? "" : element.substr(found + name.size() + 2);
  return rest.empty() ? rest : rest.substr(1, rest.find(rest.front(), 1) - 1);
}

/// libosmium passes over what editors and servers add to the XML. This returns the ways that JOSM has marked
/// as deleted, and throws if Overpass says that it stopped early.
std::set<std::string> read_annotations(const InputFile& file) {
  std::set<std::string> deleted;
  if (extension_of(file.path) != ".osm") {
    return deleted;
  }
  std::string element;
  scan_bytes(file, [&](std::string_view block) {
    for (std::size_t end = block.find('<'); end != std::string_view::npos; end = block.find('<')) {
      element += block.substr(0, end);
      if (element.starts_with("way ") && attribute_of(element, "action") == "delete") {
        deleted.emplace(attribute_of(element, "id"));
      } else if (element.starts_with("remark>") && element.find("runtime error") != std::string::npos) {
        throw Error(file.name, "the server stopped before the end of this download",
                    "Ask for a smaller area, or for a longer timeout");
      }
      element.clear();
      block.remove_prefix(end + 1);
    }
    element += block;
  });
  return deleted;
}

template <typename Entity, typename Visit>
void read_entities(const InputFile& file, const ShareDone& progress, const Visit& visit) {
  const std::string extension = extension_of(file.path);
  const std::string format = extension.ends_with("pbf") ? "pbf" : extension.substr(1);
  const bool is_zipped = file.path.starts_with("/vsizip/");
  const std::string bytes = is_zipped ? read_bytes(file) : "";
  // Only what libosmium throws means damage, so the callbacks are called outside this guard.
  const auto guarded = [&](const auto& step) {
    try {
      return step();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      throw damaged(file.name, error.what());
    }
  };
  const auto reader = guarded([&] {
    return std::make_unique<osmium::io::Reader>(
        is_zipped ? osmium::io::File(bytes.data(), bytes.size(), format)
                  : osmium::io::File(file.path, format),
        osmium::osm_entity_bits::from_item_type(Entity::itemtype), osmium::io::read_meta::no);
  });
  if (guarded([&] { return reader->header().has_multiple_object_versions(); })) {
    throw Error(file.name, "it holds the history of the map",
                "Take one day from it with `osmium time-filter`");
  }
  while (const osmium::memory::Buffer buffer = guarded([&] { return reader->read(); })) {
    for (const Entity& entity : buffer.select<Entity>()) {
      if (entity.visible()) {
        visit(entity);
      }
    }
    progress(static_cast<double>(reader->offset()) /
             static_cast<double>(std::max<std::size_t>(reader->file_size(), 1)));
  }
}

}  // namespace

std::string_view OsmWay::tag(std::string_view key) const {
  for (const auto& [own_key, value] : tags) {
    if (own_key == key) {
      return value;
    }
  }
  return {};
}

void read_osm_ways(const InputFile& file, const ShareDone& progress,
                   const std::function<void(const OsmWay&)>& visit) {
  const std::set<std::string> deleted = read_annotations(file);
  OsmWay way;
  read_entities<osmium::Way>(file, progress, [&](const osmium::Way& source) {
    way.id = source.id();
    way.tags.clear();
    way.nodes.clear();
    for (const osmium::Tag& tag : source.tags()) {
      way.tags.emplace_back(tag.key(), tag.value());
    }
    for (const osmium::NodeRef& node : source.nodes()) {
      way.nodes.push_back({node.ref(), point_of(node.location())});
    }
    if (!way.tags.empty() && !deleted.contains(std::to_string(way.id))) {
      visit(way);
    }
  });
}

void read_osm_nodes(const InputFile& file, const ShareDone& progress,
                    const std::function<void(const OsmNode&)>& visit) {
  read_entities<osmium::Node>(file, progress, [&](const osmium::Node& node) {
    visit({node.id(), point_of(node.location())});
  });
}

}  // namespace roadspan
