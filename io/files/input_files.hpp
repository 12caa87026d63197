// Finding the vector files that an input stands for, and reading their bytes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/diagnostics.hpp"

namespace roadspan {

inline constexpr std::string_view sqlite_magic = "SQLite format 3";

struct InputFile {
  std::string path;  ///< Absolute, and perhaps inside a zip; or a connection string. Only for GDAL.
  std::string name;  ///< As the user would write it, with no password. For messages and outputs.
};

/// In lower case, with its dot. Double extensions, such as `.osm.bz2` and `.csv.gz`, count as one.
std::string extension_of(const std::string& path);

/// The file's name, without folder or extension. For a database, what may be shown of its connection.
std::string stem_of(const std::string& path);

bool is_osm_file(const std::string& path);

/// CSV or its like, perhaps compressed.
bool is_text_table(const std::string& path);

/// GML, KML, MapInfo, SpatiaLite or GeoParquet. Downloads often hold these as copies or previews of another
/// file, so within a folder or a zip they give way to the other formats.
bool is_exchange_file(const std::string& path);

/// Throws unless the input is a local file or folder that exists, or a well-formed connection string.
InputFile local_input(const std::string& name);

/// A zip or KMZ, or a folder that is not a File Geodatabase.
bool is_container(const InputFile& input);

/// The vector files and zips in a container, at any depth, sorted by name.
std::vector<InputFile> files_within(const InputFile& container);

/// The same with the files that may hold roads and cannot be read, such as a .dxf, or a .shx that has lost
/// its .shp, unless a readable file has the same name. For a batch, which must not pass over them in silence.
std::vector<InputFile> possible_road_files(const InputFile& container);

/// The vector files, with each zip replaced by what it holds; or the input itself if it is no container.
/// A KMZ within it is left whole.
std::vector<InputFile> vector_files(const InputFile& input);

/// The table of stops, if the input is a GTFS feed in a zip or a folder.
std::optional<InputFile> gtfs_stops(const InputFile& input);

/// The file beside `path` that has the same stem and the given extension, in any letter case.
std::optional<std::string> sidecar(const std::string& path, const std::string& extension);

/// The file itself, and then those beside it that belong with it.
std::vector<std::string> with_sidecars(const std::string& path);

/// Whether a file at `path` would be read with the input file, as a .prj is with a table.
bool would_be_sidecar(const std::string& path, const std::string& input_file);

/// Every file on disk whose content belongs to the input.
std::vector<std::string> files_on_disk(const InputFile& input);

/// The rollback journal of a SQLite file, such as a GeoPackage, if it holds an unfinished change; or nothing.
/// The file is then whole only together with it.
std::string unfinished_journal(const std::string& path);

std::uint64_t size_of(const std::string& path);

/// At most `limit` bytes. Throws if the file cannot be read.
std::string read_bytes(const InputFile& file, std::uint64_t limit = UINT64_MAX);

/// Passes the file on piece by piece, for a look at one that may be large. It stops at any fault, in silence.
void scan_bytes(const InputFile& file, const std::function<void(std::string_view)>& visit);

Error damaged(const std::string& name, const std::string& detail);

}  // namespace roadspan
