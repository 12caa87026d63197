#include "io/read/vector/damage_checks.hpp"

#include <cpl_vsi.h>
#include <fmt/format.h>

#include <algorithm>

#include <vector>
#include "core/base/text.hpp"
#include "io/files/byte_reader.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

constexpr std::uint64_t shape_header_size = 100;

void require_size(const InputFile& file, std::uint64_t expected) {
  if (const std::uint64_t size = size_of(file.path); size < expected) {
    throw damaged(file.name,
                  fmt::format("it has {}, and should have {}", counted(size, "byte"), with_commas(expected)));
  }
}

std::string header_of(const InputFile& file, std::uint64_t size) {
  require_size(file, size);
  return read_bytes(file, size);
}

/// Returns the size that the header of a .shp or .shx declares.
std::uint64_t check_shape_header(const InputFile& file) {
  const std::string header = header_of(file, shape_header_size);
  if (number_at(header, 0, 4, ByteOrder::big) != 9994) {
    throw damaged(file.name, "it does not start as a part of a shapefile does");
  }
  const std::uint64_t size = 2 * number_at(header, 24, 4, ByteOrder::big);
  require_size(file, size);
  return std::max(size, shape_header_size);
}

std::optional<InputFile> part_of(const InputFile& shp, const std::string& extension) {
  const std::optional<std::string> path = sidecar(shp.path, extension);
  if (!path) {
    return std::nullopt;
  }
  return InputFile{*path, with_file_name(shp.name, file_name(*path))};
}

/// Fewer than `count` bytes if the file ends first. Nothing from a zip, where a seek would unpack the whole
/// file, and which has checksums of its own.
std::string bytes_at(const InputFile& file, std::uint64_t offset, std::size_t count) {
  return file.path.starts_with("/vsizip/") ? "" : std::string(ByteReader(file).at(offset, count));
}

/// A download that stops early often leaves a file of the full size, whose tail reads as empty records.
void require_written(const InputFile& file, std::uint64_t offset, std::size_t count) {
  const std::string bytes = bytes_at(file, offset, count);
  if (!bytes.empty() && bytes.find_first_not_of('\0') == std::string::npos) {
    throw damaged(file.name, "its last record is all zeros");
  }
}

void check_last_shape(const InputFile& shp, const InputFile& shx, std::uint64_t shapes) {
  const std::string entry = bytes_at(shx, shape_header_size + 8 * (shapes - 1), 8);
  if (entry.size() < 8) {
    return;
  }
  const std::uint64_t offset = 2 * number_at(entry, 0, 4, ByteOrder::big);
  require_written(shp, offset, 8);
  const std::string next = bytes_at(shp, offset + 8 + 2 * number_at(entry, 4, 4, ByteOrder::big), 4);
  if (next.size() == 4 && number_at(next, 0, 4, ByteOrder::big) == shapes + 1 && !sidecar(shp.path, ".dbf")) {
    throw damaged(shx.name, fmt::format("it lists {}, and the .shp has more", counted(shapes, "shape")));
  }
}

/// Returns the number of rows.
std::uint64_t check_dbase(const InputFile& table) {
  const std::string header = header_of(table, 32);
  const std::uint64_t rows = number_at(header, 4, 4, ByteOrder::little);
  const std::uint64_t row_size = number_at(header, 10, 2, ByteOrder::little);
  const std::uint64_t end = number_at(header, 8, 2, ByteOrder::little) + rows * row_size;
  require_size(table, end);
  if (rows > 0) {
    require_written(table, end - row_size, row_size + 1);  // A whole file may end with a marker byte.
  }
  return rows;
}

struct ShxEntry {
  std::uint32_t offset;  ///< In words of two bytes, as is the size.
  std::uint32_t size;
  std::uint32_t shape;
};

/// In the order of the .shp, where an editor may have moved a record to the end.
std::vector<ShxEntry> entries_of(const InputFile& shx) {
  std::vector<ShxEntry> entries((check_shape_header(shx) - shape_header_size) / 8);
  ByteReader reader(shx);
  for (std::uint32_t shape = 0; shape < entries.size(); ++shape) {
    const std::string_view entry = reader.at(shape_header_size + 8 * std::uint64_t{shape}, 8);
    if (entry.size() < 8) {
      throw damaged(shx.name, "it ends early");
    }
    entries[shape] = {static_cast<std::uint32_t>(number_at(entry, 0, 4, ByteOrder::big)),
                      static_cast<std::uint32_t>(number_at(entry, 4, 4, ByteOrder::big)), shape};
  }
  if (!std::ranges::is_sorted(entries, {}, &ShxEntry::offset)) {
    std::ranges::stable_sort(entries, {}, &ShxEntry::offset);
  }
  return entries;
}

void check_shapes(const InputFile& shp, const InputFile& shx) {
  constexpr std::uint64_t header_words = 4;
  constexpr std::uint64_t least_line_words = 22;
  const std::vector<ShxEntry> entries = entries_of(shx);
  const auto disagreement = [&](std::uint32_t shape) {
    return damaged(shp.name, fmt::format("its .shx and its .shp disagree about feature {}", shape));
  };
  std::vector<std::uint32_t> misnumbered;
  ByteReader reader(shp);
  std::uint64_t end = shape_header_size / 2;
  for (const auto& [offset, size, shape] : entries) {
    const std::string_view head = offset < end ? "" : reader.at(2 * std::uint64_t{offset}, 12);
    if (head.size() < 12) {
      throw disagreement(shape);
    }
    const std::uint64_t own_size = number_at(head, 4, 4, ByteOrder::big);
    if (number_at(head, 8, 4, ByteOrder::little) == 0 && (own_size == 0 || own_size >= least_line_words)) {
      throw damaged(shp.name, fmt::format("the record of feature {} is all zeros", shape));
    }
    // Some programs count the record's header in its size, in one file or the other.
    if (own_size != size && own_size + header_words != size && own_size != size + header_words) {
      throw disagreement(shape);
    }
    if (number_at(head, 0, 4, ByteOrder::big) != shape + 1) {
      misnumbered.push_back(shape);
    }
    end = offset + std::min<std::uint64_t>(own_size, size);
  }
  // Some programs number them otherwise, but then all of them, or all that follow one that was deleted.
  if (!misnumbered.empty() && !std::ranges::is_sorted(entries, {}, &ShxEntry::shape) &&
      misnumbered.size() < entries.size()) {
    throw disagreement(misnumbered.front());
  }
}

/// A row starts with a space, or a star if it is deleted. The few programs that write a zero do so for each.
void check_rows(const InputFile& dbf) {
  ByteReader reader(dbf);
  const std::string header = header_of(dbf, 32);
  const std::uint64_t rows = number_at(header, 4, 4, ByteOrder::little);
  const std::uint64_t row_size = number_at(header, 10, 2, ByteOrder::little);
  std::optional<std::uint64_t> zeroed;
  bool has_flag = false;
  for (std::uint64_t row = 0; row < rows && row_size > 0; ++row) {
    const std::string_view bytes =
        reader.at(number_at(header, 8, 2, ByteOrder::little) + row * row_size, row_size);
    has_flag = has_flag || !bytes.starts_with('\0');
    zeroed = !zeroed && bytes.starts_with('\0') ? row : zeroed;
    if (zeroed && (has_flag || bytes.find_first_not_of('\0') == std::string_view::npos)) {
      throw damaged(dbf.name,
                    fmt::format("row {} has been overwritten with zeros", has_flag ? *zeroed : row));
    }
  }
}

}  // namespace

void check_shapefile_records(const InputFile& shp) {
  if (const auto shx = part_of(shp, ".shx")) {
    check_shapes(shp, *shx);
  }
  if (const auto dbf = part_of(shp, ".dbf")) {
    check_rows(*dbf);
  }
}

void check_shapefile(const InputFile& shp) {
  check_shape_header(shp);
  std::optional<std::uint64_t> shapes;
  if (const auto shx = part_of(shp, ".shx")) {
    shapes = (check_shape_header(*shx) - shape_header_size) / 8;
    if (*shapes > 0) {
      check_last_shape(shp, *shx, *shapes);
    }
  }
  if (const auto dbf = part_of(shp, ".dbf")) {
    const std::uint64_t rows = check_dbase(*dbf);
    if (shapes && rows != *shapes) {
      throw damaged(dbf->name,
                    fmt::format("it has {} for {}", counted(rows, "row"), counted(*shapes, "shape")));
    }
  }
}

void check_mapinfo_parts(const InputFile& tab) {
  const auto table = sidecar(tab.path, ".dat") ? part_of(tab, ".dat") : part_of(tab, ".dbf");
  const auto index = part_of(tab, ".id");
  const auto map = part_of(tab, ".map");
  if (!table || !index || !map) {
    return;
  }
  require_size(*index, 4 * check_dbase(*table));
  // The .id gives the place of each row's object in the .map, which is made of whole blocks.
  constexpr std::uint64_t block = 512;
  const std::string places = read_bytes(*index);
  std::uint64_t last = 0;
  for (std::size_t offset = 0; offset + 4 <= places.size(); offset += 4) {
    last = std::max(last, number_at(places, offset, 4, ByteOrder::little));
  }
  require_size(*map, (std::max(last + 1, size_of(map->path)) + block - 1) / block * block);
  if (last > 0) {
    require_written(*map, last, 5);
  }
}

void check_geopackage(const InputFile& file) {
  if (const std::string journal = unfinished_journal(file.path); !journal.empty()) {
    throw Error(
        "unfinished-change", file.name,
        fmt::format("a change to it is not finished, and {} holds what undoes it", file_name(journal)),
        "If a program is writing to it, wait. If one was killed, nothing is lost: with both files in "
        "a folder that you may write to, run `ogrinfo FILE -sql \"SELECT 1\"` once. Never delete the "
        "journal, or copy the file without it");
  }
  const std::string header = read_bytes(file, 100);
  if (header.size() < 100 || !header.starts_with(sqlite_magic)) {
    return;
  }
  const std::uint64_t size_code = number_at(header, 16, 2, ByteOrder::big);
  const std::uint64_t page_size = size_code <= 1 ? 65536 : size_code;
  // The page count holds only if the two change counters agree and no other program is writing.
  const bool knows_count = header.substr(24, 4) == header.substr(92, 4) && size_of(file.path + "-wal") == 0;
  require_size(file, page_size * (knows_count ? number_at(header, 28, 4, ByteOrder::big)
                                              : (size_of(file.path) + page_size - 1) / page_size));
}

}  // namespace roadspan
