#include "io/write/geopackage/table.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <span>

#include "io/gdal/sql.hpp"

namespace roadspan {
namespace {

using Bounds = std::array<float, 4>;

constexpr std::int64_t root = 1;
/// A node holds its height, if it is the root, and its number of cells; then for each an id and its bounds.
constexpr std::size_t header_size = 4;
constexpr std::size_t cell_size = 24;
constexpr std::int64_t boxes_between_reports = 8192;

float rounded_down(double value) {
  constexpr double greatest = std::numeric_limits<float>::max();
  const auto nearest = static_cast<float>(std::clamp(value, -greatest, greatest));
  return nearest <= value ? nearest : std::nextafter(nearest, -HUGE_VALF);
}

Bounds bounds_of(std::span<const IndexEntry> entries) {
  Bounds all = entries.front().bounds;
  for (const auto& [id, one] : entries) {
    all = {std::min(all[0], one[0]), std::max(all[1], one[1]), std::min(all[2], one[2]),
           std::max(all[3], one[3])};
  }
  return all;
}

void append_big_endian(std::string& bytes, std::uint64_t number, int size) {
  for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) {
    bytes += static_cast<char>(number >> shift);
  }
}

class Packer {
 public:
  Packer(sqlite3* database, const std::string& rtree, std::size_t node_size, const StageProgress& progress)
      : add_node_(database, fmt::format("INSERT OR REPLACE INTO {} (nodeno, data) VALUES (?, ?)",
                                        sql_name(rtree + "_node"))),
        add_parent_(database, fmt::format("INSERT INTO {} (nodeno, parentnode) VALUES (?, ?)",
                                          sql_name(rtree + "_parent"))),
        add_row_(database,
                 fmt::format("INSERT INTO {} (rowid, nodeno) VALUES (?, ?)", sql_name(rtree + "_rowid"))),
        node_size_(node_size),
        fan_out_((node_size - header_size) / cell_size),
        progress_(progress) {}

  bool pack(std::span<IndexEntry> entries) {
    total_ = entries.size();
    leaf_of_.resize(entries.back().id + 1);
    int height = 0;
    std::size_t child_capacity = 1;
    for (; child_capacity * fan_out_ < entries.size(); child_capacity *= fan_out_) {
      ++height;
    }
    write_node(root, height, entries, child_capacity, bounds_of(entries));
    // In the order of the ids, SQLite only appends.
    for (std::int64_t id = 0; is_sound_ && id < std::ssize(leaf_of_); ++id) {
      is_sound_ = leaf_of_[id] == 0 || add_row_.run({id, leaf_of_[id]});
      if (id % boxes_between_reports == 0) {
        progress_(0.5 + 0.5 * static_cast<double>(id) / static_cast<double>(leaf_of_.size()));
      }
    }
    return is_sound_;
  }

 private:
  /// Returns the node's own cell. `area` is roughly where the entries lie.
  IndexEntry write_node(std::int64_t node, int height, std::span<IndexEntry> entries,
                        std::size_t child_capacity, const Bounds& area) {
    std::vector<IndexEntry> children;
    if (height > 0) {
      split(entries, child_capacity, area, [&](std::span<IndexEntry> part, const Bounds& part_area) {
        const std::int64_t child = ++last_node_;
        is_sound_ = is_sound_ && add_parent_.run({child, node});
        children.push_back(write_node(child, height - 1, part, child_capacity / fan_out_, part_area));
      });
    } else {
      for (const IndexEntry& entry : entries) {
        leaf_of_[entry.id] = node;
      }
      packed_ += entries.size();
    }
    const std::span<const IndexEntry> cells = height > 0 ? std::span(children) : entries;
    store(node, height, cells);
    return {node, bounds_of(cells)};
  }

  /// Halves the entries across the longer side of their area, until each part has at most `capacity`.
  void split(std::span<IndexEntry> entries, std::size_t capacity, const Bounds& area,
             const std::function<void(std::span<IndexEntry>, const Bounds&)>& visit) const {
    if (entries.size() <= capacity) {
      visit(entries, area);
      return;
    }
    if (std::ssize(entries) > boxes_between_reports) {
      progress_(0.5 * static_cast<double>(packed_) / static_cast<double>(total_));
    }
    const std::size_t parts = (entries.size() + capacity - 1) / capacity;
    const std::size_t middle = parts / 2 * capacity;
    const int axis = area[1] - area[0] >= area[3] - area[2] ? 0 : 2;
    const auto centre = [axis](const IndexEntry& entry) {
      return entry.bounds[axis] / 2 + entry.bounds[axis + 1] / 2;
    };
    std::nth_element(entries.begin(), entries.begin() + static_cast<std::ptrdiff_t>(middle), entries.end(),
                     [&](const IndexEntry& a, const IndexEntry& b) { return centre(a) < centre(b); });
    Bounds low = area;
    Bounds high = area;
    low[axis + 1] = high[axis] = centre(entries[middle]);
    split(entries.first(middle), capacity, low, visit);
    split(entries.subspan(middle), capacity, high, visit);
  }

  void store(std::int64_t node, int height, std::span<const IndexEntry> cells) {
    bytes_.clear();
    append_big_endian(bytes_, node == root ? height : 0, 2);
    append_big_endian(bytes_, cells.size(), 2);
    for (const IndexEntry& cell : cells) {
      append_big_endian(bytes_, cell.id, 8);
      for (const float bound : cell.bounds) {
        append_big_endian(bytes_, std::bit_cast<std::uint32_t>(bound), 4);
      }
    }
    bytes_.resize(node_size_);
    add_node_.bind_bytes(2, bytes_);
    is_sound_ = is_sound_ && add_node_.run({node});
  }

  Statement add_node_;
  Statement add_parent_;
  Statement add_row_;
  std::size_t node_size_;
  std::size_t fan_out_;
  const StageProgress& progress_;
  std::vector<std::int64_t> leaf_of_;  ///< By id, or 0.
  std::string bytes_;
  std::int64_t last_node_ = root;
  std::size_t total_ = 0;
  std::size_t packed_ = 0;
  bool is_sound_ = true;
};

}  // namespace

IndexEntry index_entry(std::int64_t id, const OGREnvelope& envelope) {
  return {id,
          {rounded_down(envelope.MinX), -rounded_down(-envelope.MaxX), rounded_down(envelope.MinY),
           -rounded_down(-envelope.MaxY)}};
}

bool fill_rtree(sqlite3* database, const std::string& rtree, std::vector<IndexEntry> entries,
                const StageProgress& progress) {
  if (entries.empty()) {
    return true;
  }
  // Some builds of SQLite guard these tables by default.
  sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 0, nullptr);
  const std::vector<std::string> node_size =
      Statement(database,
                fmt::format("SELECT length(data) FROM {} WHERE nodeno = ?", sql_name(rtree + "_node")))
          .column({root});
  return !node_size.empty() && Packer(database, rtree, std::stoul(node_size.front()), progress).pack(entries);
}

}  // namespace roadspan
