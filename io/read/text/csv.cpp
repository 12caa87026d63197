#include "io/read/text/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {
namespace {

using namespace std::string_view_literals;
using Row = std::vector<std::string>;

constexpr int most_title_lines = 50;

bool is_digit(char letter) {
  return '0' <= letter && letter <= '9';
}

/// Takes one row off the front of `text`. A quote is special only at the start of a cell.
std::optional<Row> take_row(std::string_view& text, char separator) {
  const std::string stops{separator, '\r', '\n'};
  Row row;
  while (true) {
    std::string& cell = row.emplace_back();
    const std::size_t start = std::min(text.find_first_not_of(' '), text.size());
    if (text.substr(start).starts_with('"')) {
      text.remove_prefix(start);
      for (bool is_doubled = false; text.starts_with('"'); is_doubled = true) {
        const std::size_t close = text.find('"', 1);
        if (close == std::string_view::npos) {
          return std::nullopt;
        }
        cell += text.substr(is_doubled ? 0 : 1, is_doubled ? close : close - 1);
        text.remove_prefix(close + 1);
      }
      if (!trim(text.substr(0, text.find_first_of(stops))).empty()) {
        return std::nullopt;
      }
    }
    const std::size_t end = std::min(text.find_first_of(stops), text.size());
    cell += trim(text.substr(0, end));
    text.remove_prefix(end);
    const bool is_last = !text.starts_with(separator);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1));
    if (is_last) {
      return row;
    }
  }
}

Row::iterator find_column(Row& header, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const auto found =
        std::find_if(header.begin(), header.end(), [&](auto& cell) { return lower(cell) == name; });
    if (found != header.end()) {
      return found;
    }
  }
  return header.end();
}

struct Header {
  Row names;
  char separator;
  std::string_view rest;
};

std::optional<Header> header_at(std::string_view text) {
  std::optional<Header> best;
  for (const char separator : {',', ';', '\t', '|'}) {
    std::string_view rest = text;
    Row names = take_row(rest, separator).value_or(Row{});
    for (std::string& name : names) {
      name = std::string(trim(name));
    }
    const auto geometry = find_column(names, geometry_columns);
    if (geometry != names.end()) {
      *geometry = "WKT";
    } else if (find_column(names, x_columns) == names.end() || find_column(names, y_columns) == names.end()) {
      continue;
    }
    if (!best || names.size() > best->names.size()) {
      best = Header{names, separator, rest};
    }
  }
  if (best && best->names.size() == 1) {
    best->separator = '\0';  // With one column, the commas of unquoted WKT are harmless.
  }
  return best;
}

Header find_header(std::string_view text, const std::string& file) {
  for (int line = 0; line < most_title_lines && !text.empty(); ++line) {
    if (const std::optional<Header> header = header_at(text)) {
      return *header;
    }
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size() - 1) + 1);
  }
  throw NothingToMeasure(file, "the table has no geometry column",
                         "Name the column that holds WKT one of " + quoted_list(geometry_columns));
}

/// GDAL ignores whatever follows a geometry's last bracket or a number's last digit.
bool has_stray_text(std::string_view wkt) {
  int depth = 0;
  for (std::size_t index = 0; index + 1 < wkt.size(); ++index) {
    depth += wkt[index] == '(' ? 1 : wkt[index] == ')' ? -1 : 0;
    const bool ends_early = wkt[index] == ')' && depth == 0 && !trim(wkt.substr(index + 1)).empty();
    const char next = wkt[index + 1];
    const bool spoils_number = depth > 0 && is_digit(wkt[index]) && !is_digit(next) &&
                               " ,.)eE\t\r\n"sv.find(next) == std::string_view::npos;
    if (ends_early || spoils_number) {
      return true;
    }
  }
  return false;
}

void append_row(std::string& table, const Row& row) {
  for (const std::string& cell : row) {
    table += cell.empty() ? "" : "\"";
    for (const char letter : cell) {
      table.append(letter == '"' ? 2 : 1, letter == '\0' ? ' ' : letter);
    }
    table += cell.empty() ? "," : "\",";
  }
  table.back() = '\n';
}

}  // namespace

std::string tidy_csv(std::string_view text, const std::string& file) {
  constexpr char dos_end_of_file = '\x1a';
  text.remove_suffix(text.ends_with(dos_end_of_file) ? 1 : 0);
  Header header = find_header(text, file);
  const std::size_t columns = header.names.size();
  const std::size_t wkt_column = find_column(header.names, {"wkt"}) - header.names.begin();
  const auto line_at = [&](const char* row_start) { return 1 + std::count(text.data(), row_start, '\n'); };
  const auto fault = [&](const char* row_start, const std::string& cause) {
    return Error(
        file, fmt::format("line {} {}", line_at(row_start), cause),
        "Put each cell that holds a separator or a quote in double quotes, or export the table again");
  };
  // GDAL takes a file with one column for no table, so a spare one is added.
  header.names.resize(std::max<std::size_t>(columns, 2));
  std::string table;
  append_row(table, header.names);
  while (!header.rest.empty()) {
    const char* const start = header.rest.data();
    std::optional<Row> row = take_row(header.rest, header.separator);
    if (!row) {
      throw fault(start, "has a quote that is not closed where its cell ends");
    }
    while (!row->empty() && row->back().empty()) {
      row->pop_back();
    }
    if (row->size() > columns) {
      throw fault(start, fmt::format("has {}, and the header has {}", counted(row->size(), "cell"), columns));
    }
    if (wkt_column < row->size() && has_stray_text((*row)[wkt_column])) {
      throw Error(file,
                  fmt::format("the geometry on line {} is not valid WKT: it has stray text", line_at(start)),
                  "Correct that row, and give each row one geometry");
    }
    if (!row->empty()) {
      row->resize(header.names.size());
      append_row(table, *row);
    }
  }
  return table;
}

}  // namespace roadspan
