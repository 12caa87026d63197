#include "io/read/osm/osm_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <set>
#include <unordered_map>

#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "io/gdal/geometry.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/read/osm/node_index.hpp"
#include "io/read/osm/osm_file.hpp"

namespace roadspan {
namespace {

constexpr std::size_t ways_in_part = 16'384;

/// The steps of the reading, and the share of the progress at which each starts.
enum Step : std::size_t { reading_ways, indexing, reading_nodes, linking, tracing };
constexpr std::array<double, 6> step_starts{0, 0.4, 0.5, 0.8, 0.85, 1};

enum OwnField : int { osm_id_field, other_tags_field, fid_field, geometry_field };

Fields own_fields(const std::string& file) {
  Fields fields(file,
                {{"osm_id"},
                 {"other_tags"},
                 {"FID", FieldType::integer, Field::Source::derived},
                 {"OGR_GEOMETRY", FieldType::text, Field::Source::derived}},
                true);
  for (const char* name : geometry_aliases) {
    fields.add_alias(name, geometry_field);
  }
  return fields;
}

bool is_existing_road(const OsmWay& way) {
  return !is_one_of(way.tag("highway"),
                    {"", "no", "proposed", "planned", "construction", "unbuilt", "disused", "abandoned",
                     "razed", "demolished", "dismantled", "removed", "destroyed", "historic"});
}

bool is_area(const OsmWay& way) {
  if (way.nodes.size() < 2 || way.nodes.front().id != way.nodes.back().id || way.tag("area") == "no") {
    return false;
  }
  if (way.tag("area") == "yes" || is_one_of(way.tag("highway"), {"platform", "services", "rest_area"}) ||
      way.tag("public_transport") == "platform") {
    return true;
  }
  // A ring road stays a road when it is also historic, or a boundary.
  return way.tag("highway").empty() && std::ranges::any_of(way.tags, [](const OsmTag& tag) {
           return is_one_of(tag.key, {"aeroway", "amenity", "area:highway", "boundary", "building", "craft",
                                      "geological", "historic", "landuse", "leisure", "military", "natural",
                                      "office", "place", "shop", "sport", "tourism"});
         });
}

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

class OsmStream : public FeatureStream {
 public:
  explicit OsmStream(const LayerRequest& request) : FeatureStream(request, own_fields(request.input.name)) {}

  Crs crs() const override { return parse_crs("EPSG:4326"); }

  Warnings warnings() const override {
    Warnings warnings = filter_warnings();
    if (stray_ways_ > 0) {
      warnings.push_back(
          {"not-roads",
           fmt::format("--where let in {} of {} with no highway tag, which may be rivers, fences or "
                       "borders. To measure only roads, add `AND highway IS NOT NULL`.",
                       counted(stray_ways_, "way"), request().input.name)});
    }
    if (broken_ways_ > 0) {
      warnings.push_back(
          {"missing-nodes",
           fmt::format("{} lacks some of the nodes of {}, so only the stretches between the "
                       "others were read. Cut extracts with `osmium extract`, which keeps ways whole.",
                       request().input.name, counted(broken_ways_, "way"))});
    }
    return warnings;
  }

  void select(const Selection& selection) override {
    std::vector<OsmNode> located;
    std::vector<std::int64_t> node_ids;
    read_ways(selection, node_ids, located);
    place_nodes(selection, node_ids, located);
  }

  std::size_t part_count() const override { return ways_.size() / ways_in_part + 1; }

  double read_rows(std::size_t part, const VisitRow& visit) override {
    const std::span<const Way> rest = std::span(ways_).subspan(part * ways_in_part);
    Cells cells(fields().size());
    Shape shape;
    for (const Way& way : rest.first(std::min(rest.size(), ways_in_part))) {
      cells.unpack(*way.cells);
      trace(way, shape);
      const bool is_clipped = shape.points.size() < way.node_count;
      if (is_clipped) {
        ++broken_ways_;
      }
      if (way.is_area && !shape.points.empty()) {
        visit({way.id, cells, to_geometry({{shape.points}}).get()});
      } else {
        visit({way.id, cells, nullptr, shape.stretches, shape.barriers, is_clipped});
      }
    }
    const double share = 1 / static_cast<double>(part_count());
    progress_of(tracing)(share * static_cast<double>(++parts_read_));
    return share;
  }

 private:
  struct Way {
    std::int64_t id;
    const std::string* cells;  ///< Packed, and shared with the ways that have the same.
    std::uint32_t version;
    std::uint32_t first_node;
    std::uint32_t node_count;
    bool is_area;
  };

  struct Shape {
    std::vector<Point> points;
    std::vector<std::span<const Point>> stretches;  ///< Between the nodes that are missing.
    std::vector<Point> barriers;
  };

  ShareDone progress_of(Step step) const {
    return [this, step](double share) {
      request().progress(std::lerp(step_starts[step], step_starts[step + 1], share));
    };
  }

  void fill_cells(const OsmWay& way, const std::vector<bool>& is_needed, Cells& cells) const {
    cells.clear();
    for (const OsmTag& tag : way.tags) {
      fields().set_tag(tag.key, tag.value, cells);
    }
    add_implied_tags(cells);
    for (const int field : {osm_id_field, fid_field}) {
      if (is_needed[field]) {
        cells.set_copy(field, std::to_string(way.id));
      }
    }
    if (is_needed[other_tags_field]) {
      cells.set_copy(other_tags_field, as_hstore(way.tags));
    }
    if (is_needed[geometry_field]) {
      cells.set(geometry_field, "LINESTRING");
    }
  }

  /// Whether a way is a road, or has one of the other tags of travel and the filter names that tag.
  bool is_meant(const OsmWay& way) const {
    return !way.tag("highway").empty() || std::ranges::any_of(filter().used_fields(), [&](int field) {
      const std::string key = lower(fields()[field].name);
      return is_one_of(key, {"railway", "waterway", "route", "aerialway", "aeroway", "piste:type"}) &&
             !way.tag(key).empty();
    });
  }

  /// Keeps the ways that are wanted, and lists their nodes, with the locations that the ways themselves hold.
  void read_ways(const Selection& selection, std::vector<std::int64_t>& node_ids,
                 std::vector<OsmNode>& located) {
    const GdalScope scope;
    const std::vector<bool> is_needed = needed_fields(selection);
    std::vector<bool> is_selected(fields().size());
    for (const int field : selection.fields) {
      is_selected[field] = true;
    }
    const bool takes_any = selection.wants_way || !request().where.empty();
    Cells cells(fields().size());
    std::string key;
    OsmWay previous;
    std::set<std::int64_t> deleted;
    read_osm_ways(request().input, progress_of(reading_ways), [&](const OsmWay& way) {
      if (way.id == previous.id && are_versions(previous.version, way.version)) {
        throw holds_history(request().input);
      }
      previous.id = way.id;
      previous.version = way.version;
      if (!way.is_visible) {
        deleted.insert(way.id);
        return;
      }
      fill_cells(way, is_needed, cells);
      if (way.tags.empty() || !(takes_any || is_existing_road(way)) || !filter().passes(cells)) {
        return;
      }
      cells.pack(is_selected, key);
      const auto [entry, is_new] = is_wanted_.try_emplace(key, true);
      if (is_new && selection.wants_way) {
        entry->second = selection.wants_way(cells);
      }
      if (entry->second) {
        keep(way, entry->first, !selection.wants_way, node_ids, located);
      }
    });
    // The order of the file must not decide between equal routes.
    if (!std::ranges::is_sorted(ways_, {}, &Way::id)) {
      std::ranges::stable_sort(ways_, {}, &Way::id);
    }
    const auto differ = [](const Way& a, const Way& b) {
      return a.id == b.id && are_versions(a.version, b.version);
    };
    if (std::ranges::adjacent_find(ways_, differ) != ways_.end() ||
        std::ranges::any_of(ways_, [&](const Way& way) { return deleted.contains(way.id); })) {
      throw holds_history(request().input);
    }
  }

  static bool are_versions(std::uint32_t one, std::uint32_t other) {
    return one != other && one != 0 && other != 0;
  }

  void keep(const OsmWay& way, const std::string& cells, bool is_unvetted,
            std::vector<std::int64_t>& node_ids, std::vector<OsmNode>& located) {
    check_point_count(node_ids.size() + way.nodes.size(), request().input.name);
    ways_.push_back({way.id, &cells, way.version, static_cast<std::uint32_t>(node_ids.size()),
                     static_cast<std::uint32_t>(way.nodes.size()), is_unvetted && is_area(way)});
    stray_ways_ += is_unvetted && !ways_.back().is_area && !is_meant(way) ? 1 : 0;
    for (const OsmNode& node : way.nodes) {
      node_ids.push_back(node.id);
      if (node.location.is_known()) {
        located.push_back(node);
      }
    }
  }

  void place_nodes(const Selection& selection, const std::vector<std::int64_t>& node_ids,
                   const std::vector<OsmNode>& located) {
    const NodeIndex index(node_ids, progress_of(indexing));
    locations_.resize(index.size());
    is_barrier_.resize(index.size());
    Cells cells(fields().size());
    read_osm_nodes(request().input, progress_of(reading_nodes),
                   [&](OsmNode node, std::span<const OsmTag> tags) {
                     const std::optional<std::uint32_t> number = index.find(node.id);
                     if (!number) {
                       return;
                     }
                     if (OsmLocation& location = locations_[*number]; !location.is_known()) {
                       location = node.location;
                     } else if (location != node.location) {
                       throw holds_history(request().input);
                     }
                     if (selection.is_barrier && !tags.empty()) {
                       cells.clear();
                       for (const OsmTag& tag : tags) {
                         fields().set_tag(tag.key, tag.value, cells);
                       }
                       is_barrier_[*number] = !cells.filled().empty() && selection.is_barrier(cells);
                     }
                   });
    for (const OsmNode& node : located) {
      locations_[index.find(node.id).value_or(0)] = node.location;
    }
    if (!locations_.empty() && std::ranges::none_of(locations_, &OsmLocation::is_known)) {
      throw Error(
          request().input.name, "it has ways, but none of the nodes that say where they are",
          "In an Overpass query, put `(._;>;);` before `out`; with `osmium tags-filter`, leave out -R");
    }
    nodes_.resize(node_ids.size());
    std::atomic<std::size_t> done = 0;
    for_blocks(nodes_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t use = begin; use < end; ++use) {
        nodes_[use] = index.find(node_ids[use]).value_or(0);
      }
      progress_of(linking)(static_cast<double>(done += end - begin) / static_cast<double>(nodes_.size() + 1));
    });
  }

  void trace(const Way& way, Shape& shape) const {
    shape.points.clear();
    shape.points.reserve(way.node_count);  // The stretches point into it.
    shape.stretches.clear();
    shape.barriers.clear();
    std::size_t start = 0;
    const auto end_stretch = [&] {
      shape.stretches.push_back(std::span(shape.points).subspan(std::exchange(start, shape.points.size())));
    };
    for (const std::uint32_t node : std::span(nodes_).subspan(way.first_node, way.node_count)) {
      if (!locations_[node].is_known()) {
        end_stretch();
        continue;
      }
      shape.points.push_back(locations_[node].point());
      if (is_barrier_[node]) {
        shape.barriers.push_back(shape.points.back());
      }
    }
    end_stretch();
  }

  std::unordered_map<std::string, bool> is_wanted_;  ///< By the packed cells of a way.
  std::vector<Way> ways_;
  std::vector<std::uint32_t> nodes_;  ///< Of each way in turn, as indices of the next two.
  std::vector<OsmLocation> locations_;
  std::vector<bool> is_barrier_;
  std::atomic<std::size_t> parts_read_ = 0;
  std::atomic<std::size_t> broken_ways_ = 0;
  std::size_t stray_ways_ = 0;
};

}  // namespace

std::unique_ptr<FeatureStream> open_osm_stream(const LayerRequest& request) {
  if (request.dimension != Dimension::lines) {
    throw Error(request.input.name, "only roads are read from OSM files",
                "Export the layer with ogr2ogr or QGIS");
  }
  return std::make_unique<OsmStream>(request);
}

}  // namespace roadspan
