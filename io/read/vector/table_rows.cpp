#include "io/read/vector/table_rows.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <cmath>
#include <string>

#include "core/base/text.hpp"

namespace roadspan {

TableRows::TableRows(const std::string& path, const TableIndex& index, std::size_t part, int wkt_column,
                     const std::vector<int>& columns)
    : rest_(reinterpret_cast<const char*>(VSIGetMemFileBuffer(path.c_str(), nullptr, FALSE)) +
                index.starts[part],
            index.starts[part + 1] - index.starts[part]),
      fid_(static_cast<std::int64_t>(part * TableIndex::rows_in_part)),
      wkt_column_(wkt_column),
      columns_(columns) {}

bool TableRows::next() {
  row_.clear();
  for (bool is_last = rest_.empty(); !is_last;) {
    std::size_t end = 0;
    while (rest_[end] == '"') {
      end = rest_.find('"', end + 1) + 1;
    }
    row_.push_back(end == 0 ? "" : rest_.substr(1, end - 2));
    is_last = rest_[end] == '\n';
    rest_.remove_prefix(end + 1);
  }
  ++fid_;
  return !row_.empty();
}

void TableRows::fill(Cells& cells) const {
  for (const int column : columns_) {
    if (const std::string_view text = row_[column]; text.find('"') != std::string_view::npos) {
      cells.set_copy(column, CPLString(std::string(text)).replaceAll("\"\"", '"'));
    } else if (!text.empty()) {
      cells.set(column, text);
    }
  }
}

std::optional<Point> TableRows::point() const {
  constexpr std::size_t start = std::string_view("POINT (").size();
  const std::string_view wkt = row_[wkt_column_];
  if (wkt.empty()) {
    return Point{NAN, NAN};
  }
  const std::size_t space = wkt.find(' ', start);
  return Point{parse_plain_number(wkt.substr(start, space - start)).value_or(NAN),
               parse_plain_number(wkt.substr(space + 1, wkt.size() - space - 2)).value_or(NAN)};
}

}  // namespace roadspan
