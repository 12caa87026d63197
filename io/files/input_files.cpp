#include "io/files/input_files.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <set>
#include <system_error>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "io/files/byte_reader.hpp"
#include "io/files/connection.hpp"
#include "io/gdal/session.hpp"
#include "io/system/files.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

namespace fs = std::filesystem;

constexpr int deepest_folder = 16;

bool is_folder(const std::string& path) {
  VSIStatBufL status;
  return VSIStatL(path.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode);
}

bool is_zip(const std::string& path) {
  return is_one_of(extension_of(path), {".zip", ".kmz"}) &&
         (!is_folder(path) || path.starts_with("/vsizip/"));
}

bool is_vector_file(const std::string& path) {
  return is_osm_file(path) || is_exchange_file(path) ||
         is_one_of(extension_of(path), {".shp", ".gpkg", ".geojson", ".json", ".geojsonl", ".geojsons",
                                        ".fgb", ".gdb", ".csv", ".tsv"});
}

bool is_unreadable_vector_file(const std::string& path) {
  return is_one_of(extension_of(path), {".shx", ".mid", ".gpx", ".dxf", ".topojson"});
}

/// The extensions of the files that belong with one of this extension.
std::vector<const char*> sidecar_extensions(const std::string& extension) {
  if (is_one_of(extension, {".shp", ".shx", ".dbf"}) || is_text_table("table" + extension)) {
    return {".shp", ".shx", ".dbf", ".prj", ".cpg", ".csvt"};
  }
  if (extension == ".tab") {
    return {".map", ".id", ".dat", ".dbf", ".ind", ".prj", ".csvt"};
  }
  if (is_one_of(extension, {".mif", ".mid"})) {
    return {".mif", ".mid"};
  }
  return is_one_of(extension, {".gml", ".xml"}) ? std::vector{".xsd"} : std::vector<const char*>{};
}

/// False for a folder that links have led to before. Throws if it cannot be listed.
bool enter(const InputFile& folder, std::set<std::string>& entered) {
  if (folder.path.starts_with("/vsizip/")) {
    return true;
  }
  if (const std::error_code error = folder_access_error(folder.path)) {
    throw Error("unreadable", folder.name, "the folder cannot be read: " + error.message(),
                "Check its permissions, or name the files that you mean");
  }
  return entered.insert(real_path(folder.path)).second;
}

void add_files(const InputFile& folder, int depth, std::set<std::string>& entered,
               std::vector<InputFile>& files) {
  if (depth > deepest_folder || !enter(folder, entered)) {
    return;
  }
  const CPLStringList listing(VSIReadDir(folder.path.c_str()));
  // In order, so that a folder with two names gets the same one on every machine.
  const std::set<std::string> entries(listing.List(), listing.List() + listing.size());
  for (const std::string& entry : entries) {
    // Names become those of regions, which must not depend on the system.
    const InputFile file{folder.path + "/" + entry,
                         folder.name + (file_name(folder.name).empty() ? "" : "/") + entry};
    if (entry.starts_with('.') || entry == "__MACOSX" || entry == "lost+found") {
      continue;
    }
    if (extension_of(entry) != ".gdb" && !is_zip(file.path) && is_folder(file.path)) {
      add_files(file, depth + 1, entered, files);
    } else {
      files.push_back(file);
    }
  }
}

/// Sorted by name.
std::vector<InputFile> all_files_within(const InputFile& container) {
  const GdalScope scope;
  InputFile folder = container;
  if (is_zip(container.path)) {
    folder.path = container.path.starts_with("/vsizip/") ? "/vsizip/{" + container.path + "}"
                                                         : "/vsizip/" + container.path;
    if (CPLStringList(VSIReadDir(folder.path.c_str())).empty()) {
      throw Error("damaged", container.name, "this zip is empty, damaged or cut short",
                  "Download or copy it again");
    }
  }
  std::vector<InputFile> files;
  std::set<std::string> entered;
  add_files(folder, 0, entered, files);
  std::sort(files.begin(), files.end(),
            [](const InputFile& a, const InputFile& b) { return a.name < b.name; });
  return files;
}

bool is_readable_kind(const InputFile& file) {
  return is_vector_file(file.path) || is_zip(file.path);
}

/// Drops those of `files` that are `lesser`, if one that is not has the same name but for its extension.
void drop_copies(std::vector<InputFile>& files, const std::function<bool(const std::string&)>& is_lesser) {
  const auto base_of = [](const InputFile& file) { return with_file_name(file.path, stem_of(file.path)); };
  std::set<std::string> bases;
  for (const InputFile& file : files) {
    if (!is_lesser(file.path)) {
      bases.insert(base_of(file));
    }
  }
  std::erase_if(files,
                [&](const InputFile& file) { return is_lesser(file.path) && bases.contains(base_of(file)); });
}

}  // namespace

std::string extension_of(const std::string& path) {
  if (is_connection(path)) {
    return "";
  }
  const std::string name = lower(path);
  for (const char* both : {".osm.pbf", ".osm.bz2", ".osm.gz", ".csv.gz", ".tsv.gz", ".txt.gz", ".csv.bz2"}) {
    if (name.ends_with(both)) {
      return both;
    }
  }
  return native_path(name).extension().string();
}

std::string stem_of(const std::string& path) {
  if (is_connection(path)) {
    return without_password(path);
  }
  const std::string name = file_name(path);
  return name.substr(0, name.size() - extension_of(name).size());
}

bool is_osm_file(const std::string& path) {
  return is_one_of(extension_of(path), {".osm", ".pbf", ".osm.pbf", ".osm.bz2", ".osm.gz"});
}

bool is_text_table(const std::string& path) {
  return is_one_of(extension_of(path),
                   {".csv", ".tsv", ".txt", ".psv", ".csv.gz", ".tsv.gz", ".txt.gz", ".csv.bz2"});
}

bool is_exchange_file(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".db") {  // Most files of this name, such as Thumbs.db, are something else.
    try {
      return read_bytes({path, path}, sqlite_magic.size()) == sqlite_magic;
    } catch (const Error&) {
      return false;
    }
  }
  return is_one_of(extension, {".gml", ".kml", ".kmz", ".tab", ".mif", ".sqlite", ".sqlite3", ".spatialite",
                               ".parquet", ".geoparquet"});
}

InputFile local_input(const std::string& name) {
  std::error_code error;
  const fs::file_status status = fs::status(native_path(name), error);
  if (error && is_connection(name)) {
    return {connection_text(parse_connection(name)), without_password(name)};
  }
  if (error || !(fs::is_regular_file(status) || fs::is_directory(status))) {
    throw Error(
        "unreadable", without_password(name),
        error ? "cannot be opened: " + error.message() : "this is no file or folder",
        "Check the path; roadspan reads only files and folders on this machine, and PostGIS after `PG:`");
  }
  // An absolute path cannot be taken for one of GDAL's connection strings.
  std::string path = absolute_path(name);
  path.erase(std::max<std::size_t>(path.find_last_not_of('/') + 1, 1));
  return {path, name};
}

bool is_container(const InputFile& input) {
  return is_zip(input.path) || (is_folder(input.path) && extension_of(input.path) != ".gdb");
}

std::vector<InputFile> files_within(const InputFile& container) {
  std::vector<InputFile> files = all_files_within(container);
  std::erase_if(files, std::not_fn(is_readable_kind));
  return files;
}

std::vector<InputFile> possible_road_files(const InputFile& container) {
  std::vector<InputFile> files = all_files_within(container);
  std::erase_if(files,
                [](auto& file) { return !is_readable_kind(file) && !is_unreadable_vector_file(file.path); });
  drop_copies(files, is_unreadable_vector_file);
  drop_copies(files, is_exchange_file);
  return files;
}

std::vector<InputFile> vector_files(const InputFile& input) {
  constexpr std::string_view three_zips_deep = "/vsizip/{/vsizip/{";
  if (!is_container(input)) {
    return {input};
  }
  std::vector<InputFile> files;
  if (!input.path.starts_with(three_zips_deep)) {
    for (const InputFile& file : files_within(input)) {
      const std::vector<InputFile> inner =
          is_exchange_file(file.path) ? std::vector{file} : vector_files(file);
      files.insert(files.end(), inner.begin(), inner.end());
    }
  }
  return files;
}

std::optional<InputFile> gtfs_stops(const InputFile& input) {
  const std::vector<InputFile> files =
      is_container(input) ? all_files_within(input) : std::vector<InputFile>();
  const auto named = [&](std::string_view name) {
    return std::ranges::find_if(files,
                                [&](const InputFile& file) { return lower(file_name(file.path)) == name; });
  };
  const bool is_feed = named("agency.txt") != files.end() || std::ranges::none_of(files, is_readable_kind);
  const auto count = std::ranges::count_if(
      files, [](const InputFile& file) { return lower(file_name(file.path)) == "stops.txt"; });
  return is_feed && count == 1 ? std::optional(*named("stops.txt")) : std::nullopt;
}

std::optional<std::string> sidecar(const std::string& path, const std::string& extension) {
  const std::string base = path.substr(0, path.size() - extension_of(path).size());
  // The bits of `capitals` say which letters are in upper case.
  for (unsigned capitals = 0; capitals < 1U << (extension.size() - 1); ++capitals) {
    std::string spelling = extension;
    for (std::size_t letter = 1; letter < spelling.size(); ++letter) {
      spelling[letter] = static_cast<char>(spelling[letter] - ((capitals >> (letter - 1)) & 1) * ('a' - 'A'));
    }
    if (VSIStatBufL status; VSIStatL((base + spelling).c_str(), &status) == 0) {
      return base + spelling;
    }
  }
  return std::nullopt;
}

std::vector<std::string> with_sidecars(const std::string& path) {
  std::vector<std::string> files{path};
  const std::string extension = extension_of(path);
  for (const char* other : sidecar_extensions(extension)) {
    if (const auto found = sidecar(path, other); found && extension != other) {
      files.push_back(*found);
    }
  }
  return files;
}

bool would_be_sidecar(const std::string& path, const std::string& input_file) {
  const std::vector<const char*> extensions = sidecar_extensions(extension_of(input_file));
  if (std::find(extensions.begin(), extensions.end(), extension_of(path)) == extensions.end()) {
    return false;
  }
  // The system knows whether letter case matters, and where links to the folder lead.
  const std::string namesake =
      with_file_name(path, stem_of(path) + file_name(input_file).substr(stem_of(input_file).size()));
  return is_same_file(namesake, input_file) &&
         is_same_file(with_file_name(path, "."), with_file_name(input_file, "."));
}

std::vector<std::string> files_on_disk(const InputFile& input) {
  if (is_connection(input.path)) {
    return {};
  }
  if (input.path.starts_with("/vsizip/")) {
    const std::size_t start = input.path.rfind("/vsizip/") + std::string_view("/vsizip/").size();
    const std::string path = lower(input.path);
    return {
        input.path.substr(start, std::min(path.find(".zip/", start), path.find(".kmz/", start)) + 4 - start)};
  }
  std::vector<std::string> files;
  if (is_folder(input.path) && is_container(input)) {
    for (const InputFile& file : files_within(input)) {
      const std::vector<std::string> inner = files_on_disk(file);
      files.insert(files.end(), inner.begin(), inner.end());
    }
    if (const std::optional<InputFile> stops = gtfs_stops(input)) {
      files.push_back(stops->path);
    }
  } else if (is_folder(input.path)) {
    for (const fs::directory_entry& entry : fs::directory_iterator(native_path(input.path))) {
      if (entry.is_regular_file() && extension_of(entry.path().string()) != ".lock") {
        files.push_back(entry.path().string());
      }
    }
    std::sort(files.begin(), files.end());
  } else {
    files = with_sidecars(input.path);
    if (size_of(input.path + "-wal") > 0) {
      files.push_back(input.path + "-wal");
    }
  }
  return files;
}

std::string unfinished_journal(const std::string& path) {
  constexpr std::string_view magic = "\xd9\xd5\x05\xf9\x20\xa1\x63\xd7";
  // SQLite keeps the journal beside the file that a link leads to.
  std::error_code ignored;
  const bool is_link = fs::is_symlink(native_path(path), ignored) && path_exists(path);
  const std::string journal = (is_link ? real_path(path) : path) + "-journal";
  // One that is finished with is deleted, emptied or zeroed.
  return size_of(journal) > magic.size() && read_bytes({journal, journal}, magic.size()) == magic ? journal
                                                                                                  : "";
}

std::uint64_t size_of(const std::string& path) {
  VSIStatBufL status;
  return VSIStatL(path.c_str(), &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
}

std::string read_bytes(const InputFile& file, std::uint64_t limit) {
  std::string bytes(std::min(limit, size_of(file.path)), '\0');
  errno = 0;
  VSILFILE* handle = VSIFOpenL(file.path.c_str(), "rb");
  const bool is_whole = handle != nullptr && VSIFReadL(bytes.data(), 1, bytes.size(), handle) == bytes.size();
  const std::string reason = errno == 0 ? "it is damaged" : std::generic_category().message(errno);
  if (handle != nullptr) {
    VSIFCloseL(handle);
  }
  if (!is_whole && file.path.starts_with("/vsizip/")) {
    throw Error("unreadable", file.name,
                "cannot be read: the zip is damaged, has a password, or is compressed in an unusual way",
                "Unpack it with another program, or copy it again");
  }
  if (!is_whole) {
    throw Error("unreadable", file.name, "cannot be read: " + reason,
                "Check its permissions, or copy it again");
  }
  return bytes;
}

void scan_bytes(const InputFile& file, const std::function<void(std::string_view)>& visit) {
  ByteReader reader(file);
  for (std::string_view block = reader.next(); !block.empty(); block = reader.next()) {
    visit(block);
  }
}

Error damaged(const std::string& name, const std::string& detail) {
  return {"damaged", name, "the file is damaged or truncated (" + detail + ")",
          "Download, copy or export it again"};
}

}  // namespace roadspan
