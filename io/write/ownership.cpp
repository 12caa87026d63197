#include "io/write/ownership.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/system/paths.hpp"
#include "io/write/geopackage.hpp"

namespace roadspan {
namespace {

constexpr std::string_view mark_start = "<!-- roadspan format ";
constexpr const char* format_key = "ROADSPAN_FORMAT";
constexpr const char* batch_key = "ROADSPAN_BATCH";
constexpr const char* layers_key = "ROADSPAN_LAYERS";

/// An output has one first layer, its `path` or its `edges`, and any number of further ones.
enum class Kind { foreign, first, further };

/// Empty if there is none. A .qml is no proof of a file's origin, since files of several formats share it.
std::string mark_in(const std::string& style) {
  const std::string text = is_plain_file(style) ? read_bytes({absolute_path(style), style}) : "";
  return text.substr(std::min(text.rfind(mark_start), text.size()));
}

std::string layers_in(const std::string& mark) {
  const CPLStringList words(CSLTokenizeString(mark.c_str()));
  const int key = words.FindString("layers");
  return key < 0 || key + 1 == words.size() ? "" : words[key + 1];
}

Kind kind_by_fields(OGRLayer& layer) {
  const OGRFeatureDefn& definition = *layer.GetLayerDefn();
  std::string fields;
  for (int index = 0; index < std::min(3, definition.GetFieldCount()); ++index) {
    fields += fmt::format("{}{}", index == 0 ? "" : " ", definition.GetFieldDefn(index)->GetNameRef());
  }
  if (fields == "region region_id component") {
    const bool is_path = definition.GetFieldIndex("epsilon") >= 0 &&
                         !EQUAL(definition.GetFieldDefn(3)->GetNameRef(), "status");
    return is_path ? Kind::first : Kind::further;
  }
  if (is_one_of(fields, {"node component degree", "node component width"})) {
    return Kind::further;
  }
  return fields == "component cost back_cost" ? Kind::first : Kind::foreign;
}

bool starts_like_own_geojson(const std::string& path) {
  try {
    return read_bytes({absolute_path(path), path}, 1 << 12).find("\"component\"") != std::string::npos;
  } catch (const Error&) {
    return false;
  }
}

Kind kind_of_file(const std::string& path, const Format* format) {
  if (format == nullptr || size_of(absolute_path(path)) == 0) {
    return Kind::foreign;
  }
  const std::string mark = mark_in(with_extension(path, ".qml"));
  // GDAL would parse all of a large GeoJSON only to open it.
  if (format->driver == "GeoJSON" && mark.empty() && !starts_like_own_geojson(path)) {
    return Kind::foreign;
  }
  const GdalScope scope;
  const std::array<const char*, 2> driver{format->driver.c_str(), nullptr};
  const Dataset dataset(GDALDataset::Open(absolute_path(path).c_str(), GDAL_OF_VECTOR, driver.data()));
  OGRLayer* layer = dataset ? dataset->GetLayer(0) : nullptr;
  // An empty GeoJSON layer has no fields.
  if (layer != nullptr && !mark.empty() && layer->GetLayerDefn()->GetFieldCount() == 0 &&
      layer->GetFeatureCount() == 0) {
    return layers_in(mark).empty() ? Kind::further : Kind::first;
  }
  return layer == nullptr ? Kind::foreign : kind_by_fields(*layer);
}

/// Windows and macOS ignore letter case.
bool is_other_spelling(const std::string& a, const std::string& b) {
  return lower(a) == lower(b) && is_same_file(a, b);
}

}  // namespace

std::string style_mark(const Mark& mark) {
  return fmt::format("{}{}{}{}{}{} -->\n", mark_start, format_version, mark.layers.empty() ? "" : " layers ",
                     fmt::join(mark.layers, ","), mark.batch.empty() ? "" : " batch ", mark.batch);
}

void set_mark(OGRLayer& layer, const Mark& mark) {
  layer.SetMetadataItem(format_key, std::to_string(format_version).c_str());
  if (!mark.batch.empty()) {
    layer.SetMetadataItem(batch_key, mark.batch.c_str());
  }
  if (!mark.layers.empty()) {
    layer.SetMetadataItem(layers_key, fmt::format("{}", fmt::join(mark.layers, ",")).c_str());
  }
}

bool is_own_style(const std::string& path) {
  return !mark_in(path).empty();
}

bool is_own_layer(const Destination& destination, const std::string& layer, GDALDataset* geopackage) {
  const bool is_first = layer == destination.family.front();
  if (geopackage == nullptr) {
    return kind_of_file(destination.file_of(layer), destination.format) ==
           (is_first ? Kind::first : Kind::further);
  }
  // A layer that is renamed or copied keeps its metadata.
  OGRLayer* found = geopackage->GetLayerByName(layer.c_str());
  return found != nullptr && found->GetMetadataItem(format_key) != nullptr &&
         (is_first || kind_by_fields(*found) != Kind::first);
}

void check_layers_are_own(const Destination& destination, const std::vector<std::string>& layers,
                          GDALDataset* geopackage) {
  for (const std::string& layer : layers) {
    const std::string file = destination.file_of(layer);
    const bool is_taken = geopackage != nullptr ? geopackage->GetLayerByName(layer.c_str()) != nullptr
                                                : file != destination.path && path_exists(file);
    if (is_taken && !is_own_layer(destination, layer, geopackage)) {
      throw geopackage != nullptr
          ? Error(file,
                  fmt::format("it has a layer \"{}\" that roadspan did not write under that name", layer),
                  "Rename that layer, or choose another file")
          : Error(file, "the output needs this name, and roadspan did not write that file as a part of it",
                  "Rename that file, or choose another name for the output");
    }
  }
}

std::vector<std::string> earlier_layers(const Destination& destination, GDALDataset* geopackage) {
  const std::string& first = destination.family.front();
  if (!is_own_layer(destination, first, geopackage)) {
    return {};
  }
  std::string listed;
  if (geopackage == nullptr) {
    listed = layers_in(mark_in(destination.style_file_of(first)));
  } else if (const char* names = geopackage->GetLayerByName(first.c_str())->GetMetadataItem(layers_key)) {
    listed = names;
  }
  // Formats 1 and 2 kept no list, and a style may be the user's own. The fields must then tell alone.
  std::vector<std::string> layers = destination.family;
  std::erase_if(layers, [&](const std::string& layer) {
    const bool is_listed =
        listed.empty() || ("," + listed + ",").find("," + layer + ",") != std::string::npos;
    return !is_listed || !is_own_layer(destination, layer, geopackage);
  });
  return layers;
}

std::vector<std::string> namesakes_of(const std::string& file) {
  std::vector<std::string> namesakes;
  for (const char* extension : {".shp", ".SHP", ".gpkg", ".geojson", ".fgb", ".gml", ".kml", ".tab"}) {
    const std::string other = with_extension(file, extension);
    if (other != file && path_exists(other) && !is_other_spelling(other, file)) {
      namesakes.push_back(other);
    }
  }
  return namesakes;
}

bool is_own_output(const std::string& path) {
  const GdalScope scope;
  const Dataset dataset = open_geopackage(path, false);
  if (!dataset) {
    return kind_of_file(path, format_of(path)) != Kind::foreign;
  }
  bool has_own_layer = false;
  for (OGRLayer* layer : dataset->GetLayers()) {
    const bool is_own =
        layer->GetMetadataItem(format_key) != nullptr || kind_by_fields(*layer) != Kind::foreign;
    if (!is_own && layer->GetGeomType() != wkbNone) {
      return false;
    }
    has_own_layer = has_own_layer || is_own;
  }
  return has_own_layer;
}

bool was_written_by_batch(const Destination& destination, std::string_view batch) {
  const std::string& first = destination.family.front();
  if (!destination.is_geopackage()) {
    return mark_in(destination.style_file_of(first)).ends_with(fmt::format(" batch {} -->\n", batch));
  }
  const GdalScope scope;
  const Dataset dataset = open_geopackage(destination.path, false);
  OGRLayer* layer = dataset ? dataset->GetLayerByName(first.c_str()) : nullptr;
  const char* stamp = layer == nullptr ? nullptr : layer->GetMetadataItem(batch_key);
  return stamp != nullptr && stamp == batch;
}

}  // namespace roadspan
