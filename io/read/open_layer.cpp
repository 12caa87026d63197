#include "io/read/open_layer.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/base/text.hpp"
#include "io/read/osm/osm_stream.hpp"
#include "io/read/vector/gdal_stream.hpp"
#include "io/read/vector/postgis.hpp"

namespace roadspan {
namespace {

/// A layer that could be meant. `file` is null for OSM.
struct Candidate {
  InputFile input;
  std::shared_ptr<VectorFile> file;
  std::shared_ptr<GDALDataset> dataset;
  int index = 0;
  std::string name;
};

bool holds(const Candidate& candidate, Dimension dimension) {
  if (!candidate.file) {
    return dimension == Dimension::lines;
  }
  OGRLayer& layer = *candidate.dataset->GetLayer(candidate.index);
  const OGRwkbGeometryType type = OGR_GT_GetCollection(wkbFlatten(layer.GetGeomType()));
  if (layer.GetGeomType() == wkbNone) {
    return false;
  }
  constexpr std::array multi_types{wkbMultiPoint, wkbMultiCurve, wkbMultiSurface};
  for (int known = 0; known < 3; ++known) {
    if (OGR_GT_IsSubClassOf(type, multi_types[known]) != 0 ||
        OGR_GT_IsSubClassOf(wkbFlatten(layer.GetGeomType()), multi_types[known]) != 0) {
      return known == static_cast<int>(dimension);
    }
  }
  for (const auto& feature : layer) {
    const OGRGeometry* geometry = feature->GetGeometryRef();
    if (geometry != nullptr && geometry->getDimension() == static_cast<int>(dimension)) {
      return true;
    }
  }
  return false;
}

void add_layers(const InputFile& input, const OpenHints& hints, std::vector<Candidate>& candidates) {
  if (is_osm_file(input.path)) {
    candidates.push_back({input, nullptr, nullptr, 0, "lines"});
    return;
  }
  const auto file = std::make_shared<VectorFile>(input, hints);
  const std::shared_ptr<GDALDataset> dataset = file->open();
  for (int index = 0; index < dataset->GetLayerCount(); ++index) {
    candidates.push_back({input, file, dataset, index, to_utf8(dataset->GetLayer(index)->GetName())});
  }
}

std::vector<Candidate> list_layers(const std::vector<InputFile>& files, const LayerRequest& request,
                                   const OpenHints& hints) {
  std::vector<Candidate> candidates;
  for (const InputFile& input : files) {
    try {
      add_layers(input, hints, candidates);
    } catch (const Error& error) {
      // Downloads come with notes and tables beside the layers.
      const bool is_note =
          extension_of(input.path) == ".json" || dynamic_cast<const NothingToMeasure*>(&error);
      const bool is_unwanted = !request.layer.empty() && !same_name(stem_of(input.path), request.layer);
      if (input.path == request.input.path || !(is_note || is_unwanted)) {
        throw;
      }
    }
  }
  return candidates;
}

bool could_be_meant(const Candidate& layer, const LayerRequest& request) {
  return request.layer.empty() ? holds(layer, request.dimension) : same_name(layer.name, request.layer);
}

/// For the files in exchange formats that were passed over, unless their names show them to be copies.
void warn_of_unread(const std::vector<InputFile>& unread, const LayerRequest& request,
                    const std::vector<Candidate>& layers) {
  std::vector<std::string> names;
  for (const InputFile& file : unread) {
    const auto is_original = [&](auto& layer) {
      return same_name(stem_of(layer.input.path), stem_of(file.path));
    };
    if (request.layer.empty() && std::none_of(layers.begin(), layers.end(), is_original)) {
      names.push_back(file.name);
    }
  }
  for (const Candidate& layer : layers) {
    if (!names.empty() && layer.file && layer.index == 0) {
      layer.file->add_warning(
          {"unread-files", fmt::format("{} was read, and not {}. Name the file if you meant another.",
                                       layer.input.name, quoted_list(names))});
    }
  }
}

std::vector<Candidate> list_layers(const LayerRequest& request, const OpenHints& hints) {
  std::vector<InputFile> main_files;
  std::vector<InputFile> exchange_files;
  for (const InputFile& file : vector_files(request.input)) {
    (is_exchange_file(file.path) ? exchange_files : main_files).push_back(file);
  }
  std::vector<Candidate> layers = list_layers(main_files, request, hints);
  if (exchange_files.empty() || std::any_of(layers.begin(), layers.end(),
                                            [&](auto& layer) { return could_be_meant(layer, request); })) {
    warn_of_unread(exchange_files, request, layers);
    return layers;
  }
  for (const InputFile& file : exchange_files) {
    const std::vector<Candidate> more = list_layers(vector_files(file), request, hints);
    layers.insert(layers.end(), more.begin(), more.end());
  }
  return layers;
}

std::string list_names(const std::vector<Candidate>& candidates) {
  std::vector<std::string> names(candidates.size());
  std::transform(candidates.begin(), candidates.end(), names.begin(), [](auto& layer) { return layer.name; });
  return quoted_list(names);
}

Candidate choose_layer(const LayerRequest& request, const OpenHints& hints) {
  constexpr std::array nouns{"point", "line", "polygon"};
  const std::string noun = nouns[static_cast<int>(request.dimension)];
  const std::string& file = request.input.name;
  std::vector<Candidate> all = list_layers(request, hints);
  if (all.empty()) {
    // A file that is alone in its zip is no note beside the layers, and has its own error to tell.
    if (const std::vector<InputFile> files = vector_files(request.input); files.size() == 1) {
      add_layers(files.front(), hints, all);
    }
    throw NothingToMeasure(file, "it holds no vector layer", "Give a file with a layer of " + noun + "s");
  }
  std::vector<Candidate> fit;
  const auto keep = [&](const auto& wanted) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(fit), wanted);
  };
  if (request.layer.empty()) {
    keep([&](const Candidate& layer) {
      return (all.size() == 1 && layer.file) || holds(layer, request.dimension);
    });
    if (fit.empty()) {
      throw NothingToMeasure(file, fmt::format("none of its layers ({}) holds {}s", list_names(all), noun),
                             fmt::format("Give another file, or name a layer with {}", request.layer_flag));
    }
  } else {
    keep([&](const Candidate& layer) { return layer.name == request.layer; });
    if (fit.empty()) {
      keep([&](const Candidate& layer) { return same_name(layer.name, request.layer); });
    }
    if (fit.empty()) {
      throw Error(file, fmt::format("it has no layer \"{}\"", request.layer),
                  fmt::format("Give {} one of {}", request.layer_flag, list_names(all)));
    }
  }
  if (fit.size() > 1) {
    std::set<std::string> names;
    std::vector<std::string> files;
    for (const Candidate& layer : fit) {
      names.insert(layer.name);
      files.push_back(layer.input.name);
    }
    const bool names_tell = request.layer.empty() && names.size() == fit.size();
    throw Error(file, fmt::format("it has {} layers of {}s: {}", fit.size(), noun, list_names(fit)),
                names_tell ? "Choose one with " + request.layer_flag
                           : "Name the one file that you mean, of " + quoted_list(files));
  }
  return fit.front();
}

bool has_field(const Candidate& table, const std::string& name) {
  OGRFeatureDefn* fields = table.file ? table.dataset->GetLayer(table.index)->GetLayerDefn() : nullptr;
  for (int index = 0; fields != nullptr && index < fields->GetFieldCount(); ++index) {
    if (same_name(to_utf8(fields->GetFieldDefn(index)->GetNameRef()), name)) {
      return true;
    }
  }
  return false;
}

std::unique_ptr<FeatureStream> open_candidate(LayerRequest request, Candidate chosen) {
  request.input = chosen.input;
  if (!chosen.file) {
    return open_osm_stream(request);
  }
  chosen.file->check_layer(*chosen.dataset, chosen.index);
  return open_gdal_stream(request, std::move(chosen.file), std::move(chosen.dataset), chosen.index);
}

}  // namespace

std::unique_ptr<FeatureStream> open_layer(const LayerRequest& request, const Crs& stated) {
  const GdalScope scope;
  Candidate chosen = choose_layer(
      request,
      {request.encoding, {static_cast<int>(request.dimension), stated.kind == Crs::Kind::projected}});
  return open_candidate(request, std::move(chosen));
}

std::unique_ptr<FeatureStream> open_table(const LayerRequest& request,
                                          const std::vector<std::string>& columns) {
  const GdalScope scope;
  std::vector<Candidate> tables =
      list_layers(vector_files(request.input), request, {request.encoding, {.columns = columns}});
  std::erase_if(tables, [&](const Candidate& table) {
    const auto has = [&](const std::string& column) { return has_field(table, column); };
    return !(request.layer.empty() || same_name(table.name, request.layer)) ||
           !std::all_of(columns.begin(), columns.end(), has);
  });
  if (tables.empty()) {
    throw NothingToMeasure(request.input.name, "it has no table with the columns " + quoted_list(columns),
                           "Check their names");
  }
  if (tables.size() > 1) {
    throw Error(request.input.name, "it has several tables with these columns: " + list_names(tables),
                "Choose one with " + request.layer_flag);
  }
  return open_candidate(request, std::move(tables.front()));
}

void scan_tables(const InputFile& database, Dimension dimension, const std::string& layer,
                 const std::function<void(std::string_view)>& visit) {
  GdalScope scope;
  const LayerRequest request{database, dimension, layer};
  const std::vector<Candidate> tables = list_layers(request, {});
  for (const Candidate& table : tables) {
    if (tables.size() == 1 || could_be_meant(table, request)) {
      scan_table(*table.dataset->GetLayer(table.index), visit);
    }
    if (scope.failed()) {
      throw table.file->fault(scope.take_failure());
    }
  }
}

}  // namespace roadspan
