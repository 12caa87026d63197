#include "io/read/text/csv.hpp"

#include <cpl_string.h>
#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/gdal/session.hpp"
#include "io/read/stream/fields.hpp"
#include "io/read/text/csv_geometry.hpp"

namespace roadspan {
namespace {

constexpr int most_title_lines = 50;
constexpr int most_rows_sampled = 200;
constexpr int wgs_84 = 4326;

/// Takes one row off the front of `text`. A quote is special only at the start of a cell.
std::optional<Row> take_row(std::string_view& text, char separator, std::size_t usual_size = 0) {
  const auto cell_size = [&] {
    const auto is_stop = [&](char letter) { return letter == separator || letter == '\r' || letter == '\n'; };
    return static_cast<std::size_t>(std::ranges::find_if(text, is_stop) - text.begin());
  };
  Row row;
  row.reserve(usual_size);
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
      if (!trim(text.substr(0, cell_size())).empty()) {
        return std::nullopt;
      }
    }
    const std::size_t end = cell_size();
    cell += trim(text.substr(0, end));
    text.remove_prefix(end);
    const bool is_last = !text.starts_with(separator);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1));
    if (is_last) {
      return row;
    }
  }
}

/// For each column, its first cell that is not null.
Row first_values(std::string_view rows, char separator, std::size_t columns) {
  Row values(columns);
  for (int count = 0; count < most_rows_sampled && !rows.empty(); ++count) {
    std::optional<Row> row = take_row(rows, separator);
    if (!row) {
      break;
    }
    for (std::size_t column = 0; column < std::min(columns, row->size()); ++column) {
      if (values[column].empty() && !is_null_cell((*row)[column])) {
        values[column] = std::move((*row)[column]);
      }
    }
  }
  return values;
}

struct Header {
  Row names;
  char separator;
  std::string_view rest;
  std::vector<GeometryColumns> choices;
  std::vector<std::size_t> rivals;  ///< Other columns of lines, which must be the same.
  bool is_found = false;
};

bool has_all(const Row& names, const Row& wanted) {
  return std::all_of(wanted.begin(), wanted.end(), [&](const std::string& one) {
    return std::any_of(names.begin(), names.end(), [&](auto& name) { return same_name(name, one); });
  });
}

Header header_with(char separator, std::string_view text, const TableHints& hints) {
  Header header{.separator = separator, .rest = text};
  header.names = take_row(header.rest, separator).value_or(Row{});
  Row numbered(header.names.size());
  for (std::size_t column = 0; column < numbered.size(); ++column) {
    numbered[column] = fmt::format("field_{}", column + 1);
  }
  const bool is_asked_by_number = !has_all(header.names, hints.columns) && has_all(numbered, hints.columns);
  if (is_asked_by_number || std::any_of(header.names.begin(), header.names.end(), is_whole_geometry)) {
    header.rest = text;
    header.names = std::move(numbered);
  }
  for (std::string& name : header.names) {
    name = std::string(trim(name));
  }
  if (header.names.size() == 1) {
    header.separator = '\0';  // With one column, the commas of unquoted WKT are harmless.
  }
  if (!hints.columns.empty()) {
    header.is_found = has_all(header.names, hints.columns);
    return header;
  }
  // Taken for a header, a row that its commas have split would be lost.
  if (std::any_of(header.names.begin(), header.names.end(), starts_like_geometry)) {
    return header;
  }
  const Row values = first_values(header.rest, header.separator, header.names.size());
  header.choices = find_geometry(header.names, values, hints);
  header.is_found = !header.choices.empty();
  if (header.is_found && hints.is_for_roads && !header.choices.front().y) {
    header.choices.resize(1);
    header.rivals = rivals_of(header.choices.front().first, values, hints.dimension);
  }
  return header;
}

Header find_header(std::string_view text, const TableHints& hints, const std::string& file) {
  Header best{};
  bool lists_edges = false;
  for (int line = 0; line < most_title_lines && !text.empty() && !best.is_found; ++line) {
    for (const char separator : {',', ';', '\t', '|'}) {
      Header header = header_with(separator, text, hints);
      lists_edges = lists_edges || std::ranges::any_of(edge_headings, [&](auto& pair) {
                      return has_all(header.names, {pair[0], pair[1]});
                    });
      if (header.is_found && header.names.size() > best.names.size()) {
        best = std::move(header);
      }
    }
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size() - 1) + 1);
  }
  if (!best.is_found && !hints.columns.empty()) {
    throw NothingToMeasure(
        "no-layer", file, "the table lacks one of the columns " + quoted_list(hints.columns),
        "Give " + mention(OptionId::source_field) + " and " + mention(OptionId::target_field) +
            " names from its header; with no header, field_1 and field_2");
  }
  if (!best.is_found && lists_edges && hints.dimension == 1) {
    throw NothingToMeasure("unknown-format", file,
                           "it is a table of edges with no geometry, which only `diameter` and `centre` "
                           "read, as their one input",
                           "Use one of those, or give it a column of WKT lines");
  }
  if (!best.is_found) {
    throw NothingToMeasure("no-layer", file, "the table has no geometry column",
                           "Give it a column of WKT, or for points two called lon and lat, or x and y");
  }
  if (best.choices.size() > 1) {
    Row names;
    for (const GeometryColumns& choice : best.choices) {
      names.push_back(best.names[choice.first]);
    }
    throw NothingToMeasure("several-geometries", file,
                           "the table has several geometries, in " + quoted_list(names),
                           "Rename the one that you mean to wkt, or its columns to lon and lat, or x and y");
  }
  if (!hints.geometry_field.empty() && !best.choices.empty()) {
    Row names{best.names[best.choices.front().first]};
    for (const std::size_t rival : std::exchange(best.rivals, {})) {
      names.push_back(best.names[rival]);
    }
    if (!same_name(names.front(), hints.geometry_field)) {
      throw no_such_geometry(file, hints.geometry_field, names);
    }
  }
  return best;
}

/// A download that stops early often leaves zeros. A few may only be a database's padding of a cell.
void check_zeros(std::string_view text, const std::string& file) {
  const std::string longer_than_padding(256, '\0');
  if (text.ends_with('\0') || text.find(longer_than_padding) != std::string_view::npos) {
    throw damaged(file, "a part of it is all zeros");
  }
}

/// Takes the geometry out of each row, and learns the CRS from it.
class GeometryReader {
 public:
  GeometryReader(const GeometryColumns& columns, const std::string& file)
      : columns_(columns), file_(file), srid_(columns.are_named_degrees ? wgs_84 : 0) {}

  int srid() const { return srid_; }

  std::string wkt_of(const Row& row) {
    if (columns_.y) {
      return point_at(row[columns_.first], row[*columns_.y]);
    }
    CellGeometry geometry = geometry_in(row[columns_.first]);
    if (geometry.srid != 0 && srid_ != 0 && geometry.srid != srid_) {
      throw Error("bad-crs", file_,
                  fmt::format("its rows are in more than one CRS: {} and {}", srid_, geometry.srid),
                  "Export it again, with ST_Transform");
    }
    srid_ = std::max(srid_, geometry.srid);
    return std::move(geometry.wkt);
  }

 private:
  static std::optional<double> coordinate_in(const std::string& cell, Axis axis) {
    std::optional<double> number = parse_plain_number(cell);
    number = number ? number : parse_degrees(to_utf8(cell), axis);
    if (number) {
      return number;
    }
    const std::string dotted = CPLString(cell).replaceAll(',', '.');
    return CPLGetValueType(dotted.c_str()) == CPL_VALUE_STRING ? std::nullopt
                                                               : std::optional(CPLAtof(dotted.c_str()));
  }

  std::string point_at(const std::string& x_cell, const std::string& y_cell) {
    const std::optional<double> x = coordinate_in(x_cell, Axis::longitude);
    const std::optional<double> y = coordinate_in(y_cell, Axis::latitude);
    if (!x || !y) {
      return "";
    }
    // Grid coordinates are often saved under these names too. Swapped degrees are refused later.
    if (std::max(std::abs(*x), std::abs(*y)) > 360) {
      srid_ = 0;
    }
    std::array<char, 64> wkt{};
    return {wkt.data(), fmt::format_to(wkt.data(), FMT_COMPILE("POINT ({} {})"), *x, *y)};
  }

  GeometryColumns columns_;
  const std::string& file_;
  int srid_;
};

}  // namespace

void append_row(std::string& table, const Row& row) {
  for (const std::string& cell : row) {
    if (!cell.empty()) {
      table += '"';
      if (std::ranges::none_of(cell, [](char letter) { return letter == '"' || letter == '\0'; })) {
        table += cell;
      } else {
        for (const char letter : cell) {
          table.append(letter == '"' ? 2 : 1, letter == '\0' ? ' ' : letter);
        }
      }
      table += '"';
    }
    table += ',';
  }
  table.back() = '\n';
}

TidyTable tidy_csv(std::string_view text, const TableHints& hints, const std::string& file) {
  constexpr char dos_end_of_file = '\x1a';
  text.remove_suffix(text.ends_with(dos_end_of_file) || text.ends_with('\0') ? 1 : 0);
  check_zeros(text, file);
  Header header = find_header(text, hints, file);
  const bool has_geometry = !header.choices.empty();
  const GeometryColumns geometry = has_geometry ? header.choices.front() : GeometryColumns{};
  const std::size_t columns = header.names.size();
  const std::size_t wkt_column = geometry.y ? columns : geometry.first;
  const auto line_at = [&](const char* row_start) { return 1 + std::count(text.data(), row_start, '\n'); };
  const auto fault = [&](const char* row_start, const std::string& cause) {
    return Error(
        "malformed", file, fmt::format("line {} {}", line_at(row_start), cause),
        "Put each cell that holds a separator or a quote in double quotes, or export the table again");
  };
  const Row headings = header.names;
  for (std::string& name : header.names) {
    name = lower(name) == "wkt" ? "other_wkt" : name;
  }
  // GDAL takes a file with one column for no table, so a spare one is added.
  header.names.resize(std::max({columns, wkt_column + 1, std::size_t{2}}));
  if (has_geometry) {
    header.names[wkt_column] = "WKT";
  }
  std::string table;
  append_row(table, header.names);
  GeometryReader reader(geometry, file);
  TableIndex index{.has_coordinates = geometry.y.has_value()};
  bool has_short_rows = false;
  while (!header.rest.empty()) {
    const char* const start = header.rest.data();
    std::optional<Row> row = take_row(header.rest, header.separator, header.names.size());
    if (!row) {
      throw fault(start, "has a quote that is not closed where its cell ends");
    }
    const bool is_short = row->size() < columns;
    while (!row->empty() && row->back().empty()) {
      row->pop_back();
    }
    if (row->empty()) {
      continue;
    }
    if (row->size() > columns) {
      throw fault(start, fmt::format("has {}, and the header has {}", counted(row->size(), "cell"), columns));
    }
    // Some programs leave out blank cells at the end of a row, but then other rows show it too.
    if (is_short && !has_short_rows && header.rest.empty() && text.back() != '\n' && text.back() != '\r') {
      throw damaged(file, fmt::format("it stops in the middle of line {}", line_at(start)));
    }
    has_short_rows = has_short_rows || is_short;
    row->resize(header.names.size());
    for (const std::size_t rival : header.rivals) {
      if (holds_other_lines((*row)[rival], (*row)[wkt_column])) {
        throw rival_geometries(file, {headings[wkt_column], headings[rival]});
      }
    }
    if (has_geometry) {
      (*row)[wkt_column] = reader.wkt_of(*row);
    }
    if (has_geometry && !geometry.y && has_stray_text((*row)[wkt_column])) {
      throw Error("bad-geometry", file,
                  fmt::format("the geometry on line {} is not valid WKT: it has stray text", line_at(start)),
                  "Correct that row, and give each row one geometry");
    }
    if (index.row_count++ % TableIndex::rows_in_part == 0) {
      index.starts.push_back(table.size());
    }
    append_row(table, *row);
  }
  index.starts.push_back(table.size());
  return {std::move(table), reader.srid(), std::move(index)};
}

}  // namespace roadspan
