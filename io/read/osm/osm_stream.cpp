#include "io/read/osm/osm_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>
#include <set>

#include "core/base/text.hpp"
#include "io/gdal/geometry.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/read/osm/osm_file.hpp"

namespace roadspan {
namespace {

/// Fields even in a file where no way has them.
const std::set<std::string> usual_keys{"access",  "bridge", "highway",  "junction",  "layer", "maxspeed",
                                       "name",    "oneway", "osm_id",   "railway",   "route", "service",
                                       "surface", "tunnel", "waterway", "other_tags"};

/// GDAL spells `maxspeed:forward` as `maxspeed_forward`, and both are understood.
std::string plain_key(std::string_view name) {
  std::string key = lower(name);
  std::replace(key.begin(), key.end(), ':', '_');
  return key;
}

bool is_area(const OsmWay& way) {
  if (way.nodes.size() < 2 || way.nodes.front().id != way.nodes.back().id || way.tag("area") == "no") {
    return false;
  }
  if (way.tag("area") == "yes" || way.tag("highway") == "platform" ||
      way.tag("public_transport") == "platform") {
    return true;
  }
  // A ring road stays a road when it is also historic, or a boundary.
  return is_one_of(way.tag("highway"), {"", "services", "rest_area"}) &&
         std::any_of(way.tags.begin(), way.tags.end(), [](const auto& tag) {
           return is_one_of(tag.first, {"aeroway", "amenity", "boundary", "building", "craft", "geological",
                                        "historic", "landuse", "leisure", "military", "natural", "office",
                                        "place", "shop", "sport", "tourism"});
         });
}

std::string value_of(const OsmWay& way, const std::string& key, const std::vector<std::string>& plain_keys) {
  std::string other_tags;
  for (std::size_t index = 0; index < way.tags.size(); ++index) {
    const auto& [own_key, value] = way.tags[index];
    if (plain_keys[index] == key) {
      return value;
    }
    if (key == "other_tags") {
      other_tags += fmt::format("{}\"{}\"=>\"{}\"", index == 0 ? "" : ",", own_key, value);
    }
  }
  if (key == "oneway" &&
      (is_one_of(way.tag("junction"), {"roundabout", "circular"}) || way.tag("highway") == "motorway")) {
    return "yes";
  }
  return key == "osm_id" ? std::to_string(way.id) : other_tags;
}

/// Every word of a filter that could name a field. Keywords among them do no harm.
std::vector<std::string> words_of(const std::string& where) {
  static const std::regex token(R"re('[^']*'|"([^"]*)"|([A-Za-z_][A-Za-z0-9_]*))re");
  std::vector<std::string> words;
  for (std::sregex_iterator match(where.begin(), where.end(), token); match != std::sregex_iterator();
       ++match) {
    words.push_back(match->str(1) + match->str(2));
  }
  return words;
}

/// Whether a way is a road, or has one of the other tags of travel and the filter names that tag.
bool is_meant(const OsmWay& way, const std::vector<std::string>& filter_words) {
  return !way.tag("highway").empty() ||
         std::any_of(filter_words.begin(), filter_words.end(), [&](const std::string& word) {
           const std::string key = lower(word);
           return is_one_of(key, {"railway", "waterway", "route", "aerialway", "aeroway", "piste:type"}) &&
                  !way.tag(key).empty();
         });
}

class OsmStream : public FeatureStream {
 public:
  explicit OsmStream(const LayerRequest& request) : request_(request) {
    GdalScope scope;
    definition_->Reference();
    for (const std::vector<std::string>& names : {request.field_names, words_of(request.where)}) {
      for (const std::string& name : names) {
        if (!name.empty() && definition_->GetFieldIndex(name.c_str()) < 0) {
          OGRFieldDefn field(name.c_str(), OFTString);
          definition_->AddFieldDefn(&field);
          keys_.push_back(plain_key(name));
        }
      }
    }
    OGRFeatureQuery query;
    if (!request.where.empty() && query.Compile(definition_.get(), request.where.c_str()) != OGRERR_NONE) {
      throw bad_filter(request, scope.take_failure(), {usual_keys.begin(), usual_keys.end()});
    }
    read_ways(query);
    const CPLStringList used(query.GetUsedFields());
    for (int index = 0; index < used.size(); ++index) {
      if (definition_->GetFieldIndex(used[index]) >= 0 && !seen_keys_.contains(plain_key(used[index]))) {
        throw bad_filter(request, fmt::format("no way has the tag \"{}\"", used[index]),
                         {usual_keys.begin(), usual_keys.end()});
      }
    }
    place_nodes();
  }

  Crs crs() const override { return parse_crs("EPSG:4326"); }

  Warnings warnings() const override {
    Warnings warnings;
    if (stray_ways_ > 0) {
      warnings.push_back(
          {"not-roads",
           fmt::format("--where let in {} of {} with no highway tag, which may be rivers, fences or "
                       "borders. To measure only roads, add `AND highway IS NOT NULL`.",
                       counted(stray_ways_, "way"), request_.input.name)});
    }
    if (broken_ways_ > 0) {
      warnings.push_back(
          {"missing-nodes",
           fmt::format("{} lacks some of the nodes of {}, so only the stretches between the "
                       "others were read. Cut extracts with `osmium extract`, which keeps ways whole.",
                       request_.input.name, counted(broken_ways_, "way"))});
    }
    return warnings;
  }

  std::vector<std::string> field_names() const override {
    std::vector<std::string> names(keys_.size());
    for (std::size_t index = 0; index < keys_.size(); ++index) {
      if (seen_keys_.contains(keys_[index])) {
        names[index] = definition_->GetFieldDefn(static_cast<int>(index))->GetNameRef();
      }
    }
    return names;
  }

  void read(std::size_t /*part*/, const std::vector<int>& /*fields*/, const Visit& visit) override {
    for (Way& way : ways_) {
      const std::span<const OsmNode> nodes = std::span(nodes_).subspan(way.first_node, way.node_count);
      way.feature->SetGeometryDirectly(geometry_of(nodes, way.is_area).release());
      visit(*way.feature);
      way.feature.reset();
    }
    ways_.clear();
  }

 private:
  struct Way {
    OGRFeatureUniquePtr feature;
    std::size_t first_node;
    std::size_t node_count;
    bool is_area;
  };

  void read_ways(OGRFeatureQuery& query) {
    const std::vector<std::string> filter_words = words_of(request_.where);
    std::vector<std::string> plain_keys;
    const auto progress = [&](double share) { request_.progress(share / 2); };
    read_osm_ways(request_.input, progress, [&](const OsmWay& way) {
      if (request_.where.empty() && way.tag("highway").empty()) {
        return;
      }
      plain_keys.clear();
      for (const auto& tag : way.tags) {
        plain_keys.push_back(plain_key(tag.first));
      }
      OGRFeatureUniquePtr feature(OGRFeature::CreateFeature(definition_.get()));
      feature->SetFID(way.id);
      for (std::size_t index = 0; index < keys_.size(); ++index) {
        if (const std::string value = value_of(way, keys_[index], plain_keys); !value.empty()) {
          feature->SetField(static_cast<int>(index), to_utf8(value).c_str());
          seen_keys_.insert(keys_[index]);
        }
      }
      if (request_.where.empty() || query.Evaluate(feature.get()) != 0) {
        ways_.push_back({std::move(feature), nodes_.size(), way.nodes.size(), is_area(way)});
        stray_ways_ += request_.where.empty() || ways_.back().is_area || is_meant(way, filter_words) ? 0 : 1;
        nodes_.insert(nodes_.end(), way.nodes.begin(), way.nodes.end());
      }
    });
    // The order of the file must not decide between equal routes.
    std::stable_sort(ways_.begin(), ways_.end(),
                     [](const Way& a, const Way& b) { return a.feature->GetFID() < b.feature->GetFID(); });
  }

  void place_nodes() {
    std::vector<std::pair<std::int64_t, std::size_t>> uses(nodes_.size());
    for (std::size_t index = 0; index < uses.size(); ++index) {
      uses[index] = {nodes_[index].id, index};
    }
    std::sort(uses.begin(), uses.end());
    const auto progress = [&](double share) { request_.progress((1 + share) / 2); };
    read_osm_nodes(request_.input, progress, [&](const OsmNode& node) {
      auto use = std::lower_bound(uses.begin(), uses.end(), std::pair(node.id, std::size_t{0}));
      for (; use != uses.end() && use->first == node.id; ++use) {
        nodes_[use->second] = node;
      }
    });
    broken_ways_ = std::count_if(ways_.begin(), ways_.end(), [&](const Way& way) {
      const auto nodes = std::span(nodes_).subspan(way.first_node, way.node_count);
      return std::any_of(nodes.begin(), nodes.end(),
                         [](const OsmNode& node) { return std::isnan(node.point.x); });
    });
  }

  static std::unique_ptr<OGRGeometry> geometry_of(std::span<const OsmNode> nodes, bool is_area) {
    auto stretches = std::make_unique<OGRMultiLineString>();
    std::vector<Point> stretch;
    for (std::size_t index = 0; index <= nodes.size(); ++index) {
      if (index < nodes.size() && !std::isnan(nodes[index].point.x)) {
        stretch.push_back(nodes[index].point);
      } else if (!stretch.empty()) {
        stretches->addGeometryDirectly(curve_through(stretch).release());
        stretch.clear();
      }
    }
    if (!is_area || stretches->IsEmpty()) {
      return stretches;
    }
    OGRLinearRing ring;
    ring.addSubLineString(stretches->getGeometryRef(0));
    auto polygon = std::make_unique<OGRPolygon>();
    polygon->addRing(&ring);
    return polygon;
  }

  LayerRequest request_;
  Definition definition_{OGRFeatureDefn::CreateFeatureDefn("lines")};
  std::vector<std::string> keys_;  ///< For each field.
  std::set<std::string> seen_keys_ = usual_keys;
  std::vector<Way> ways_;
  std::vector<OsmNode> nodes_;
  std::size_t broken_ways_ = 0;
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
