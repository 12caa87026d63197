// Which columns of a table hold its geometry, and what their cells say.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace roadspan {

using Row = std::vector<std::string>;

/// What is wanted of a table, which settles the choice when it has several geometries.
struct TableHints {
  int dimension = 1;           ///< That of the geometries that are wanted, or 3 for any.
  bool is_projected = false;   ///< The CRS is known from elsewhere, and is not in degrees.
  Row columns;                 ///< If there are any, the table must have them, and its geometry is ignored.
  std::string geometry_field;  ///< The user's choice, if there is one.
  bool is_for_roads = false;   ///< Then a second geometry that differs is an error.
};

struct GeometryColumns {
  std::size_t first = 0;         ///< The whole geometry, or else x.
  std::optional<std::size_t> y;  ///< Only for a pair of coordinates.
  bool are_named_degrees = false;
};

/// The best choice, or several that are equally good, or none. `first_values` has, for each column, its first
/// cell that is not null.
std::vector<GeometryColumns> find_geometry(const Row& header, const Row& first_values,
                                           const TableHints& hints);

/// The other columns whose cells are geometries of the wanted dimension.
std::vector<std::size_t> rivals_of(std::size_t column, const Row& first_values, int dimension);

/// Whether the rival cell holds a line that the other does not.
bool holds_other_lines(std::string_view rival, std::string_view chosen);

/// Whether the cell is blank, or a word that programs write for a missing value.
bool is_null_cell(std::string_view cell);

bool starts_like_geometry(std::string_view cell);

/// Whether the cell holds WKT whose brackets close, or WKB in hex.
bool is_whole_geometry(std::string_view cell);

struct CellGeometry {
  std::string wkt;
  int srid = 0;  ///< The code that PostGIS puts in its own forms of WKT and WKB, or 0.
};

/// A cell that is neither WKT nor WKB in hex stays as it is.
CellGeometry geometry_in(std::string_view cell);

/// GDAL ignores whatever follows a geometry's last bracket or a number's last digit.
bool has_stray_text(std::string_view wkt);

enum class Axis { longitude, latitude };

/// From text with a degree sign, such as `-10.5°` or `57° 42' 30" N`, in UTF-8. Nothing if it has a fault, or
/// names a hemisphere of the other axis.
std::optional<double> parse_degrees(std::string_view text, Axis axis);

}  // namespace roadspan
