#include "io/read/vector/shapefile_rows.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/base/text.hpp"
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

std::optional<ShapefileRows> ShapefileRows::open(const std::string& shp, std::int64_t first, std::int64_t end,
                                                 const std::vector<int>& columns) {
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
  if (!bytes || (dbf ? !rows.read_table(*dbf, columns) : !columns.empty())) {
    return std::nullopt;
  }
  rows.bytes_ = std::move(*bytes);
  return rows;
}

bool ShapefileRows::read_table(const std::string& dbf, const std::vector<int>& columns) {
  const std::optional<std::string> header = whole_bytes_at(dbf, 0, 12);
  if (!header) {
    return false;
  }
  const std::uint64_t header_size = number_at<std::uint16_t>(*header, 8);
  const std::uint64_t row_size = number_at<std::uint16_t>(*header, 10);
  std::optional<std::string> table =
      whole_bytes_at(dbf, header_size + row_size * first_, row_size * records_.size());
  if (!table || row_size == 0) {
    return false;
  }
  for (std::size_t row = 0; row < records_.size(); ++row) {
    records_[row].is_deleted = (*table)[row * row_size] == '*';
  }
  table_ = std::move(*table);
  // An entry of the header has a field's type and size.
  constexpr std::size_t entry_size = 32;
  const std::string entries = whole_bytes_at(dbf, 0, header_size).value_or("");
  std::size_t offset = 1;
  for (int field = 0; columns_.size() < columns.size() && entry_size * (field + 2) <= entries.size();
       ++field) {
    const char type = entries[entry_size * (field + 1) + 11];
    const std::size_t size = number_at<std::uint8_t>(entries, entry_size * (field + 1) + 16);
    if (std::ranges::count(columns, field) > 0 && offset + size <= row_size &&
        (type == 'C' || type == 'N' || type == 'F')) {
      columns_.push_back({field, offset, size, type != 'C'});
    }
    offset += size;
  }
  const auto is_ascii = [](unsigned char letter) { return ' ' <= letter && letter <= '~'; };
  for (const Column& column : columns_) {
    for (std::size_t start = column.offset; start < table_.size(); start += row_size) {
      if (!std::ranges::all_of(std::string_view(table_).substr(start, column.size), is_ascii)) {
        return false;
      }
    }
  }
  return columns_.size() == columns.size();
}

void ShapefileRows::fill(Cells& cells) const {
  for (const Column& column : columns_) {
    const std::size_t row_start = (next_ - 1) * (table_.size() / records_.size());
    std::string_view text = std::string_view(table_).substr(row_start + column.offset, column.size);
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    text = text.substr(0, text.find_last_not_of(' ') + 1);
    const bool is_real = column.is_number && text.find('.') != std::string_view::npos;
    if (const std::optional<double> number = is_real ? parse_plain_number(text) : std::nullopt) {
      cells.set_number(column.field, *number);
    } else if (!text.empty() && !(column.is_number && text.front() == '*')) {
      cells.set(column.field, text);
    }
  }
}

std::string_view ShapefileRows::content() const {
  const Record& record = records_[next_ - 1];
  return std::string_view(bytes_).substr(record.offset - records_.front().offset, record.size);
}

std::optional<Point> ShapefileRows::point() const {
  constexpr std::size_t point_offset = 4;
  const std::string_view bytes = content();
  const std::uint64_t type =
      bytes.size() < point_offset + sizeof(Point) ? 0 : number_at<std::uint32_t>(bytes, 0);
  if (type != 1 && type != 11 && type != 21) {
    return std::nullopt;
  }
  Point point;
  std::memcpy(static_cast<void*>(&point), bytes.data() + point_offset, sizeof(point));
  return point;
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
  const std::string_view content = this->content();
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
