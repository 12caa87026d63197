#include "io/read/vector/shapefile_rows.hpp"

#include <bit>
#include <cstring>

#include "io/files/byte_reader.hpp"

namespace roadspan {
namespace {

constexpr std::uint64_t index_header_size = 100;
constexpr std::uint64_t index_entry_size = 8;
constexpr std::uint64_t record_header_size = 8;
constexpr std::uint64_t most_bytes = 1U << 27U;

/// Nothing if the file ends first.
std::optional<std::string> whole_bytes_at(const std::string& path, std::uint64_t offset,
                                          std::uint64_t count) {
  return count > most_bytes ? std::nullopt : ByteReader({path, path}).take(offset, count);
}

template <typename Number>
std::uint64_t number_at(std::string_view bytes, std::size_t offset) {
  Number number = 0;
  std::memcpy(&number, bytes.data() + offset, sizeof(number));
  return number;
}

/// The index counts big-endian words of two bytes.
std::uint64_t length_at(std::string_view index, std::size_t offset) {
  const auto words = static_cast<std::uint32_t>(number_at<std::uint32_t>(index, offset));
  return 2 * std::uint64_t{CPL_SWAP32(words)};
}

}  // namespace

std::optional<ShapefileRows> ShapefileRows::open(const std::string& shp, std::int64_t first,
                                                 std::int64_t end) {
  // Each seek in a zip would unpack all that comes before it.
  if (std::endian::native != std::endian::little || shp.starts_with("/vsizip/") || end <= first) {
    return std::nullopt;
  }
  const std::optional<std::string> index =
      whole_bytes_at(sidecar(shp, ".shx").value_or(""), index_header_size + index_entry_size * first,
                     index_entry_size * (end - first));
  if (!index) {
    return std::nullopt;
  }
  ShapefileRows rows;
  rows.first_ = first;
  for (std::size_t entry = 0; entry < index->size(); entry += index_entry_size) {
    const std::uint64_t offset = length_at(*index, entry);
    if (entry > 0 && offset != rows.records_.back().offset + rows.records_.back().size) {
      return std::nullopt;
    }
    rows.records_.push_back({offset + record_header_size, length_at(*index, entry + 4)});
  }
  const std::uint64_t start = rows.records_.front().offset;
  std::optional<std::string> bytes =
      whole_bytes_at(shp, start, rows.records_.back().offset + rows.records_.back().size - start);
  const std::optional<std::string> dbf = sidecar(shp, ".dbf");
  if (!bytes || (dbf && !rows.mark_deleted(*dbf))) {
    return std::nullopt;
  }
  rows.bytes_ = std::move(*bytes);
  return rows;
}

bool ShapefileRows::mark_deleted(const std::string& dbf) {
  const std::optional<std::string> header = whole_bytes_at(dbf, 0, 12);
  if (!header) {
    return false;
  }
  const std::uint64_t header_size = number_at<std::uint16_t>(*header, 8);
  const std::uint64_t row_size = number_at<std::uint16_t>(*header, 10);
  const std::optional<std::string> table =
      whole_bytes_at(dbf, header_size + row_size * first_, row_size * records_.size());
  if (!table || row_size == 0) {
    return false;
  }
  for (std::size_t row = 0; row < records_.size(); ++row) {
    records_[row].is_deleted = (*table)[row * row_size] == '*';
  }
  return true;
}

bool ShapefileRows::next() {
  while (next_ < records_.size()) {
    if (!records_[next_++].is_deleted) {
      return true;
    }
  }
  return false;
}

std::optional<std::span<const std::span<const Point>>> ShapefileRows::lines() {
  // A polyline, with or without heights and measures, has its type, a box, two counts, the starts and the
  // points.
  constexpr std::size_t counts_offset = 36;
  constexpr std::size_t starts_offset = 44;
  const Record& record = records_[next_ - 1];
  const auto content = std::string_view(bytes_).substr(record.offset - records_.front().offset, record.size);
  const std::uint64_t type = content.size() < starts_offset ? 0 : number_at<std::uint32_t>(content, 0);
  if (type != 3 && type != 13 && type != 23) {
    return std::nullopt;
  }
  const std::uint64_t part_count = number_at<std::uint32_t>(content, counts_offset);
  const std::uint64_t point_count = number_at<std::uint32_t>(content, counts_offset + 4);
  const std::uint64_t points_offset = starts_offset + 4 * part_count;
  if (part_count == 0 || point_count == 0 || content.size() < points_offset + point_count * sizeof(Point)) {
    return std::nullopt;
  }
  points_.resize(std::max<std::size_t>(points_.size(), point_count));
  std::memcpy(static_cast<void*>(points_.data()), content.data() + points_offset,
              point_count * sizeof(Point));
  const auto start_of = [&](std::size_t part) {
    return part == part_count ? point_count : number_at<std::uint32_t>(content, starts_offset + 4 * part);
  };
  lines_.clear();
  for (std::size_t part = 0; part < part_count; ++part) {
    if (start_of(0) != 0 || start_of(part) >= start_of(part + 1) || start_of(part + 1) > point_count) {
      return std::nullopt;
    }
    lines_.emplace_back(points_.data() + start_of(part), points_.data() + start_of(part + 1));
  }
  return lines_;
}

}  // namespace roadspan
