// A spatial index, packed from the top down and written straight into the tables that SQLite keeps it in.
// That is many times faster than inserting its entries, which is all that GDAL can do before 3.8.
#pragma once

#include <ogr_core.h>

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "io/write/geopackage/statement.hpp"

namespace roadspan {

struct IndexEntry {
  std::int64_t id;
  std::array<float, 4> bounds;  ///< The least and greatest x, then y.
};

/// The bounds are rounded outwards.
IndexEntry index_entry(std::int64_t id, const OGREnvelope& envelope);

/// Fills an empty R*Tree of SQLite's, in O(n log n). `entries` must be in the order of their ids, which are
/// positive. `progress` is told the share that is done, and may throw. False if SQLite failed.
bool fill_rtree(sqlite3* database, const std::string& rtree, std::vector<IndexEntry> entries,
                const std::function<void(double)>& progress);

}  // namespace roadspan
