#include "io/read/osm/osm_file.hpp"

#define OSMIUM_WITH_LZ4

#include <tbb/task_arena.h>

#include <charconv>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <set>

namespace roadspan {
namespace {

/// A file as libosmium takes it. One in a zip is held in memory.
class Source {
 public:
  explicit Source(const InputFile& input)
      : name_(input.name), bytes_(input.path.starts_with("/vsizip/") ? read_bytes(input) : "") {
    const std::string extension = extension_of(input.path);
    const std::string format = extension.ends_with("pbf") ? "pbf" : extension.substr(1);
    file_ = input.path.starts_with("/vsizip/") ? osmium::io::File(bytes_.data(), bytes_.size(), format)
                                               : osmium::io::File(input.path, format);
  }
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  const osmium::io::File& file() const { return file_; }

  /// Only what libosmium throws means damage, so callbacks are called outside this guard.
  template <typename Step>
  auto guarded(const Step& step) const {
    try {
      return step();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::system_error& error) {
      throw Error(name_, "it cannot be read: " + error.code().message(),
                  "Check its permissions, and that there is memory to spare");
    } catch (const std::exception& error) {
      throw damaged(name_, error.what());
    }
  }

  std::unique_ptr<osmium::io::Decompressor> unpacked() const {
    const auto& factory = osmium::io::CompressionFactory::instance();
    return file_.buffer() != nullptr
               ? factory.create_decompressor(file_.compression(), file_.buffer(), file_.buffer_size())
               : factory.create_decompressor(file_.compression(),
                                             osmium::io::detail::open_for_reading(file_.filename()));
  }

 private:
  std::string name_;
  std::string bytes_;
  osmium::io::File file_;
};

std::string_view attribute_of(std::string_view element, const std::string& name) {
  const std::size_t found = element.find(" " + name + "=");
  const std::string_view rest =
      found == std::string_view::npos ? "" : element.substr(found + name.size() + 2);
  return rest.empty() ? rest : rest.substr(1, rest.find(rest.front(), 1) - 1);
}

/// libosmium passes over what editors and servers add to the XML. This returns the ways that JOSM has marked
/// as deleted, and throws if Overpass says that it stopped early.
std::set<std::int64_t> read_annotations(const InputFile& file, const Source& source,
                                        const ShareDone& progress) {
  std::set<std::int64_t> deleted;
  const auto text = source.guarded([&] { return source.unpacked(); });
  std::atomic<std::size_t> offset = 0;
  text->set_offset_ptr(&offset);
  const auto size = static_cast<double>(std::max<std::uint64_t>(size_of(file.path), 1));
  std::string element;
  for (std::string bytes; !(bytes = source.guarded([&] { return text->read(); })).empty();) {
    std::string_view block = bytes;
    for (std::size_t end = block.find('<'); end != std::string_view::npos; end = block.find('<')) {
      element += block.substr(0, end);
      if (element.starts_with("way ") && attribute_of(element, "action") == "delete") {
        const std::string_view digits = attribute_of(element, "id");
        std::int64_t id = 0;
        std::from_chars(digits.data(), digits.data() + digits.size(), id);
        deleted.insert(id);
      } else if (element.starts_with("remark>") && element.find("runtime error") != std::string::npos) {
        throw Error(file.name, "the server stopped before the end of this download",
                    "Ask for a smaller area, or for a longer timeout");
      }
      element.clear();
      block.remove_prefix(end + 1);
    }
    element += block;
    progress(std::min(static_cast<double>(offset) / size, 1.0));
  }
  return deleted;
}

/// Other threads decode the blocks of a PBF, while this one visits them in order.
template <typename Entity, typename Visit>
void read_entities(const InputFile& file, const Source& source, osmium::io::read_meta meta,
                   const ShareDone& progress, const Visit& visit) {
  osmium::thread::Pool pool(tbb::this_task_arena::max_concurrency());
  const auto reader = source.guarded([&] {
    return std::make_unique<osmium::io::Reader>(
        source.file(), osmium::osm_entity_bits::from_item_type(Entity::itemtype), meta, pool);
  });
  if (source.guarded([&] { return reader->header().has_multiple_object_versions(); })) {
    throw holds_history(file);
  }
  while (const osmium::memory::Buffer buffer = source.guarded([&] { return reader->read(); })) {
    for (const Entity& entity : buffer.select<Entity>()) {
      visit(entity);
    }
    progress(static_cast<double>(reader->offset()) /
             static_cast<double>(std::max<std::size_t>(reader->file_size(), 1)));
  }
}

void copy_tags(const osmium::OSMObject& object, std::vector<OsmTag>& tags) {
  tags.clear();
  for (const osmium::Tag& tag : object.tags()) {
    tags.push_back({tag.key(), tag.value()});
  }
}

OsmLocation location_of(osmium::Location location) {
  return {location.x(), location.y()};
}

}  // namespace

std::string_view OsmWay::tag(std::string_view key) const {
  const auto found =
      std::find_if(tags.begin(), tags.end(), [&](const OsmTag& tag) { return tag.key == key; });
  return found == tags.end() ? std::string_view() : found->value;
}

void read_osm_ways(const InputFile& file, const ShareDone& progress,
                   const std::function<void(const OsmWay&)>& visit) {
  const Source source(file);
  const bool is_xml = source.file().format() == osmium::io::file_format::xml;
  const double start = is_xml ? 0.25 : 0;
  const std::set<std::int64_t> deleted =
      is_xml ? read_annotations(file, source, [&](double share) { progress(share * start); })
             : std::set<std::int64_t>();
  const auto report = [&](double share) { progress(start + share * (1 - start)); };
  OsmWay way;
  read_entities<osmium::Way>(file, source, osmium::io::read_meta::yes, report, [&](const osmium::Way& read) {
    way.id = read.id();
    way.version = read.version();
    way.is_visible = read.visible();
    copy_tags(read, way.tags);
    way.nodes.clear();
    for (const osmium::NodeRef& node : read.nodes()) {
      way.nodes.push_back({node.ref(), location_of(node.location())});
    }
    if (!deleted.contains(way.id)) {
      visit(way);
    }
  });
}

void read_osm_nodes(const InputFile& file, const ShareDone& progress,
                    const std::function<void(OsmNode, std::span<const OsmTag>)>& visit) {
  std::vector<OsmTag> tags;
  read_entities<osmium::Node>(
      file, Source(file), osmium::io::read_meta::no, progress, [&](const osmium::Node& node) {
        copy_tags(node, tags);
        visit({node.id(), node.visible() ? location_of(node.location()) : OsmLocation()}, tags);
      });
}

Error holds_history(const InputFile& file) {
  return {file.name, "it holds the history of the map", "Take one day from it with `osmium time-filter`"};
}

}  // namespace roadspan
