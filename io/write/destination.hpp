// Where the layers go: formats, file names, and the marks by which roadspan knows its own outputs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

class OGRLayer;

namespace roadspan {

/// Raise this when a later release could no longer read an output, shard or journal as it is.
inline constexpr int format_version = 2;

/// The metadata of a GeoPackage layer that hold the version, and the identity of the batch that wrote it.
inline constexpr const char* format_key = "ROADSPAN_FORMAT";
inline constexpr const char* batch_key = "ROADSPAN_BATCH";

inline constexpr const char* shard_table = "roadspan_shard";

/// The layers that each kind of run may write. A new output replaces all those of its kind.
inline const std::vector<std::string> result_layers{
    "path", "ends", "steps", "regions", shard_table, "portals", "remoteness", "coverage", "links", "before"};
inline const std::vector<std::string> network_layers{"edges", "nodes", "gaps"};

/// An empty string means that the option was not given.
struct OutputOptions {
  std::string path;
  std::string format;
  std::string map;
  std::string summary;
  bool overwrite = false;
};

struct Format {
  std::string driver;
  std::vector<std::string> names;  ///< For --format, and as extensions.
  std::vector<std::string> sidecars;
  std::vector<const char*> layer_options;
};

struct Destination {
  std::string path;
  const Format* format = nullptr;
  std::vector<std::string> family;
  bool overwrite = false;

  bool is_geopackage() const { return format->driver == "GPKG"; }

  /// The file that holds a layer: `OUT.shp` for the first, then `OUT_ends.shp` and so on.
  std::string file_of(const std::string& layer) const;

  /// That file and those that belong with it, but for its style.
  std::vector<std::string> files_of(const std::string& layer) const;

  std::string style_file_of(const std::string& layer) const;
};

/// Throws UsageError if the format is unknown.
Destination destination_of(const OutputOptions& options, const std::vector<std::string>& family);

/// The comment that ends each .qml file. It holds the format version and the identity of the batch, if any.
std::string style_mark(std::string_view batch);

bool is_own_style(const std::string& path);
bool is_own_layer(OGRLayer& layer);

/// Whether its layer starts with the fields of one of roadspan's. A .qml is no proof, since files of several
/// formats share it. The format is by default that of the extension.
bool is_own_file(const std::string& path, const Format* format = nullptr);

/// A file of the user's that differs from `file` only in its extension, and so would share its .qml; or
/// nothing.
std::string users_namesake(const std::string& file);

/// Whether the file holds nothing but roadspan's layers.
bool is_own_output(const std::string& path);

bool was_written_by_batch(const Destination& destination, std::string_view batch);

}  // namespace roadspan
