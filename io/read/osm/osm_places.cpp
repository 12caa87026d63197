#include "io/read/osm/osm_places.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>

#include "core/base/text.hpp"
#include "io/gdal/geometry.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/read/osm/multipolygon.hpp"
#include "io/read/osm/osm_fields.hpp"
#include "io/read/osm/way_nodes.hpp"

namespace roadspan {
namespace {

constexpr std::size_t objects_in_part = 4096;
constexpr std::size_t most_objects_named = 5;

/// Each is the last digit of a feature's id.
enum class OsmType : std::uint8_t { node = 1, way = 2, relation = 3 };

const char* type_name(OsmType type) {
  return type == OsmType::node ? "node" : type == OsmType::way ? "way" : "relation";
}

using TagSet = std::map<std::string, std::string, std::less<>>;

/// Without those that say nothing of what the object is.
TagSet telling_tags(const OsmObject& object) {
  TagSet tags;
  for (const OsmTag& tag : object.tags) {
    if (!is_one_of(tag.key, {"type", "source", "note", "created_by"})) {
      tags.emplace(tag.key, tag.value);
    }
  }
  return tags;
}

bool is_drawn_as_line(const OsmWay& way) {
  const bool is_linear =
      !way.tag("highway").empty() || !way.tag("route").empty() ||
      is_one_of(way.tag("railway"), {"rail", "light_rail", "tram"}) ||
      (!way.tag("barrier").empty() && telling_tags(way).size() == 1 + (way.tag("name").empty() ? 0U : 1U));
  return !way.is_closed() || way.tag("area") == "no" || (is_linear && way.tag("area") != "yes");
}

class OsmPlaces : public FeatureStream {
 public:
  explicit OsmPlaces(const LayerRequest& request)
      : FeatureStream(request, osm_fields(request.input.name, {{"osm_type"}, {"name"}})),
        wants_points_(request.dimension == Dimension::points),
        wants_any_(request.dimension == Dimension::any) {}

  Crs crs() const override { return parse_crs("EPSG:4326"); }

  Warnings warnings() const override {
    Warnings warnings = filter_warnings();
    warn_of(Fault::unclosed, "way", "with loose ends", wants_points_, warnings);
    warn_of(Fault::incomplete, "area", "with nodes or ways missing, as at the edge of an extract",
            wants_points_, warnings);
    warn_of(Fault::broken, "relation", "with rings that cross or do not close", wants_points_, warnings);
    warn_of(Fault::no_area, "relation", "of another type than multipolygon or boundary", false, warnings);
    return warnings;
  }

  void select(const Selection& selection) override {
    const GdalScope scope;
    Selection named = selection;
    named.fields.push_back(name_field);
    is_needed_ = needed_fields(named);
    packed_.emplace(named, fields().size());
    read_objects();
    read_members();
    if (std::ranges::any_of(objects_, [](const Object& object) { return object.type != OsmType::node; })) {
      nodes_.place([](std::span<const OsmTag>) { return Obstacle::none; }, false, {});
      if (std::ranges::none_of(objects_, [](const Object& object) { return object.centre.is_known(); })) {
        nodes_.check_placed();
      }
    }
  }

  std::size_t part_count() const override { return objects_.size() / objects_in_part + 1; }

  double read_rows(std::size_t part, const VisitRow& visit) override {
    const std::span<Object> rest = std::span(objects_).subspan(part * objects_in_part);
    Cells cells(fields().size());
    for (Object& object : rest.first(std::min(rest.size(), objects_in_part))) {
      if (object.fault == Fault::no_area) {
        continue;
      }
      cells.unpack(*object.cells);
      FeatureRow row{fid_of(object.type, object.id), cells};
      if (object.is_line) {
        WayNodes::Shape shape;
        nodes_.trace(object.nodes, {}, shape);
        row.lines = shape.stretches;
        visit(row);
        continue;
      }
      if (object.centre.is_known() && (wants_points_ || (wants_any_ && object.type == OsmType::node))) {
        row.point = object.centre.point();
      }
      std::unique_ptr<OGRGeometry> area;
      if (object.type != OsmType::node && !row.point) {
        area = area_of(object, row.point);
        row.point = wants_points_ ? row.point : std::nullopt;
        row.geometry = area.get();
      }
      if (area || wants_points_ || wants_any_) {
        visit(row);
      }
    }
    return 1 / static_cast<double>(part_count());
  }

 private:
  enum ExtraField : int { type_field = osm_field_count, name_field };
  enum class Fault : std::uint8_t { none, unclosed, incomplete, broken, no_area };

  struct Object {
    OsmType type;
    Fault fault;  ///< Known once its part has been read.
    bool is_line;
    std::uint32_t version;
    std::int64_t id;
    const std::string* cells;
    OsmLocation centre;     ///< Of a node, or as Overpass gives it.
    WayNodes::Range nodes;  ///< Of a way.
  };

  struct Area {
    TagSet tags;
    std::set<std::int64_t> ways;
  };

  struct Member {
    WayNodes::Range nodes{};                         ///< None, until it is found.
    std::vector<std::pair<const Area*, bool>> uses;  ///< With whether it is an inner way there.
  };

  std::int64_t fid_of(OsmType type, std::int64_t id) const {
    constexpr std::int64_t greatest = std::numeric_limits<std::int64_t>::max() / 10 - 1;
    if (id > greatest || id < -greatest) {
      throw damaged(request().input.name, fmt::format("{} is no id of a {}", id, type_name(type)));
    }
    return 10 * id + (id < 0 ? -1 : 1) * static_cast<int>(type);
  }

  /// Null unless it passes the filter.
  Object* add_if_wanted(OsmType type, const OsmObject& read, Cells& cells) {
    if (read.tags.empty() || !read.is_visible) {
      return nullptr;
    }
    fill_osm_cells(read, fid_of(type, read.id), type == OsmType::node ? "POINT" : "MULTIPOLYGON", fields(),
                   is_needed_, cells);
    cells.set(type_field, type_name(type));
    if (const std::string_view name = read.tag("name"); !name.empty()) {
      cells.set(name_field, name);
    }
    if (!admits(cells)) {
      return nullptr;
    }
    return &objects_.emplace_back(
        Object{type, Fault::none, false, read.version, read.id, packed_->if_wanted(cells), read.centre});
  }

  void add_area(const OsmRelation& relation) {
    Area& area = areas_[relation.id];
    area.tags = telling_tags(relation);
    for (const OsmMember& listed : relation.members) {
      area.ways.insert(listed.way);
      Member& member = members_[listed.way];
      member.uses.emplace_back(&area, listed.role == "inner");
      member.nodes = member.nodes.count > 0 ? member.nodes : nodes_.add(listed.nodes);
    }
  }

  void read_objects() {
    Cells cells(fields().size());
    OsmObject tagged;
    OsmVisitor visitor;
    if (wants_points_ || wants_any_) {
      visitor.node = [&](OsmNode node, std::span<const OsmTag> tags) {
        tagged.id = node.id;
        tagged.centre = node.location;
        tagged.tags.assign(tags.begin(), tags.end());
        add_if_wanted(OsmType::node, tagged, cells);
      };
    }
    visitor.way = [&](const OsmWay& way) {
      if (Object* object = add_if_wanted(OsmType::way, way, cells)) {
        object->nodes = nodes_.add(way.nodes);
        object->is_line = wants_any_ && is_drawn_as_line(way);
        const bool is_open = !object->is_line && !way.nodes.empty() && !way.is_closed();
        object->fault = is_open && !(wants_points_ && way.centre.is_known()) ? Fault::unclosed : Fault::none;
      }
    };
    visitor.relation = [&](const OsmRelation& relation) {
      if (Object* object = add_if_wanted(OsmType::relation, relation, cells)) {
        if (is_one_of(relation.tag("type"), {"multipolygon", "boundary"})) {
          add_area(relation);
        } else {
          object->fault = Fault::no_area;
        }
      }
    };
    read_osm(request().input, {}, visitor);
    // Overpass may list an object twice, and the order of the file must not decide between equal places.
    const auto key = [](const Object& object) { return std::pair(object.type, object.id); };
    std::ranges::stable_sort(objects_, {}, key);
    const auto are_versions = [&](const Object& a, const Object& b) {
      return key(a) == key(b) &&
             (a.type == OsmType::node ? a.centre != b.centre && a.centre.is_known() && b.centre.is_known()
                                      : a.version != b.version && a.version != 0 && b.version != 0);
    };
    if (std::ranges::adjacent_find(objects_, are_versions) != objects_.end()) {
      throw holds_history(request().input);
    }
    const auto are_one = [&](const Object& a, const Object& b) { return key(a) == key(b); };
    objects_.erase(std::unique(objects_.begin(), objects_.end(), are_one), objects_.end());
  }

  /// Whether a member passes the filter only because it repeats the tags of its area.
  bool repeats(const OsmWay& way, const Area& area, bool is_inner) const {
    if (wants_any_ && !way.tag("highway").empty()) {
      return false;
    }
    if (!way.is_closed()) {
      return true;
    }
    if (is_inner) {
      return telling_tags(way) == area.tags;
    }
    const auto agrees_on = [&](std::string_view key) {
      const auto found = area.tags.find(key);
      return way.tag(key) == (found == area.tags.end() ? std::string_view() : found->second);
    };
    return way.tag("name").empty() || agrees_on("name") ||
           std::ranges::all_of(filter().used_fields(),
                               [&](int field) { return agrees_on(lower(fields()[field].name)); });
  }

  void read_members() {
    if (members_.empty()) {
      return;
    }
    std::set<std::int64_t> repeated;
    const auto take_way = [&](const OsmWay& way) {
      const auto found = members_.find(way.id);
      if (found == members_.end() || !way.is_visible) {
        return;
      }
      Member& member = found->second;
      member.nodes = member.nodes.count > 0 ? member.nodes : nodes_.add(way.nodes);
      if (!way.tags.empty() &&
          std::ranges::any_of(member.uses, [&](auto use) { return repeats(way, *use.first, use.second); })) {
        repeated.insert(way.id);
      }
    };
    read_osm(request().input, {}, {.way = take_way});
    std::erase_if(objects_, [&](const Object& object) {
      return object.type == OsmType::way && repeated.contains(object.id);
    });
  }

  /// If it has none, this notes the fault, and sets `vertex` to one in the middle of what there is.
  std::unique_ptr<OGRGeometry> area_of(Object& object, std::optional<Point>& vertex) const {
    std::vector<std::vector<Point>> ways;
    bool is_whole = true;
    const auto add_way = [&](WayNodes::Range range) {
      WayNodes::Shape shape;
      nodes_.trace(range, {}, shape);
      is_whole = is_whole && range.count > 0 && shape.points.size() == range.count;
      if (!shape.points.empty()) {
        ways.push_back(std::move(shape.points));
      }
    };
    if (object.type == OsmType::way) {
      add_way(object.nodes);
    } else {
      for (const std::int64_t way : areas_.at(object.id).ways) {
        add_way(members_.at(way).nodes);
      }
    }
    if (object.fault == Fault::none && is_whole && !ways.empty()) {
      const std::vector<Polygon> polygons =
          object.type == OsmType::way ? std::vector<Polygon>{ways} : assemble_multipolygon(ways);
      if (!polygons.empty()) {
        return to_geometry(polygons);
      }
      object.fault = Fault::broken;
    } else if (object.fault == Fault::none) {
      object.fault = Fault::incomplete;
    }
    if (!ways.empty()) {
      const std::vector<Point>& longest =
          *std::ranges::max_element(ways, {}, [](auto& way) { return way.size(); });
      vertex = longest[longest.size() / 2];
    }
    return nullptr;
  }

  void warn_of(Fault fault, const char* noun, const char* cause, bool are_kept, Warnings& warnings) const {
    std::size_t count = 0;
    std::vector<std::string> labels;
    Cells cells(fields().size());
    for (const Object& object : objects_) {
      if (object.fault == fault && ++count <= most_objects_named) {
        cells.unpack(*object.cells);
        labels.push_back(fmt::format("{} {}", type_name(object.type), object.id) +
                         (cells.is_null(name_field) ? "" : fmt::format(" (\"{}\")", cells[name_field])));
      }
    }
    if (count > 0) {
      warnings.push_back(
          {"not-areas",
           fmt::format("{} let in {} of {} {}: {}{}. Each was {}.", mention(request().where_option),
                       counted(count, noun), request().input.name, cause, fmt::join(labels, ", "),
                       count > most_objects_named ? ", and more" : "",
                       are_kept ? "put at one of its nodes, if the file has any" : "left out")});
    }
  }

  bool wants_points_;
  bool wants_any_;
  std::vector<bool> is_needed_;
  std::optional<PackedWays> packed_;
  std::vector<Object> objects_;
  std::unordered_map<std::int64_t, Area> areas_;      ///< By relation.
  std::unordered_map<std::int64_t, Member> members_;  ///< By way.
  WayNodes nodes_{request().input};
};

}  // namespace

std::unique_ptr<FeatureStream> open_osm_places(const LayerRequest& request) {
  if (request.where.empty()) {
    const char* const example = request.dimension == Dimension::polygons ? "admin_level = '8'"
                                : request.dimension == Dimension::any    ? "bridge = 'yes'"
                                : request.where_option == OptionId::stations_where
                                    ? "amenity = 'fire_station'"
                                    : "building IS NOT NULL";
    throw Error("no-filter", request.input.name, "an OSM file holds things of every kind",
                fmt::format("Say which you mean with a filter, such as {} \"{}\"",
                            mention(request.where_option), example));
  }
  return std::make_unique<OsmPlaces>(request);
}

}  // namespace roadspan
