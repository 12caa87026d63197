#include "core/measures/separator/tripartite.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_set>

namespace roadspan {

void round_up(DistanceTable& table, double unit) {
  if (unit == 0) {
    return;
  }
  for (std::vector<double>& column : table.columns) {
    for (double& distance : column) {
      // The clamp holds the promise where the unit is too small for the quotient to be exact.
      distance = std::clamp(std::ceil(distance / unit) * unit, distance, distance + unit);
    }
  }
}

DistanceTable merge_equal_vectors(const DistanceTable& table) {
  std::vector<std::uint64_t> hashes(table.vertices.size(), 0);
  for (const std::vector<double>& column : table.columns) {
    for (std::size_t row = 0; row < hashes.size(); ++row) {
      hashes[row] =
          (std::rotl(hashes[row], 29) ^ std::bit_cast<std::uint64_t>(column[row])) * 0x9e3779b97f4a7c15;
    }
  }
  const auto hash = [&](std::size_t row) { return hashes[row]; };
  const auto equal = [&](std::size_t a, std::size_t b) {
    return std::all_of(table.columns.begin(), table.columns.end(),
                       [&](const std::vector<double>& column) { return column[a] == column[b]; });
  };
  std::unordered_set<std::size_t, decltype(hash), decltype(equal)> distinct(0, hash, equal);
  Flags keep(hashes.size());
  for (std::size_t row = 0; row < hashes.size(); ++row) {
    keep[row] = distinct.insert(row).second;
  }
  return select_rows(table, keep);
}

DistanceTable rows_on_side(const DistanceTable& table, const std::vector<Side>& side_of_vertex, Side side,
                           bool with_separator) {
  Flags keep(table.vertices.size());
  std::transform(table.vertices.begin(), table.vertices.end(), keep.begin(), [&](VertexId vertex) {
    return side_of_vertex[vertex] == side || (with_separator && side_of_vertex[vertex] == Side::separator);
  });
  return select_rows(table, keep);
}

MaxMin tripartite_diameter(const DistanceTable& table, const std::vector<Side>& side_of_vertex, double unit,
                           double floor) {
  const auto distinct_vectors = [&](Side side) {
    DistanceTable rows = rows_on_side(table, side_of_vertex, side, true);
    round_up(rows, unit);
    return merge_equal_vectors(rows);
  };
  return max_min(distinct_vectors(Side::inside), distinct_vectors(Side::outside), floor);
}

}  // namespace roadspan
