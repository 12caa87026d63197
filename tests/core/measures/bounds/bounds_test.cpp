#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "core/measures/bounds/max_min.hpp"
#include "core/measures/separator/tripartite.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/graphs.hpp"

namespace roadspan::testing {
namespace {

/// The vertex of each row is its index.
DistanceTable random_table(std::size_t portals, Weights weights, Dice& dice) {
  DistanceTable table{std::vector<VertexId>(1 + dice.below(120)), Matrix(portals)};
  std::iota(table.vertices.begin(), table.vertices.end(), 0);
  for (std::vector<double>& column : table.columns) {
    column.resize(table.vertices.size());
    std::generate(column.begin(), column.end(), [&] { return random_weight(weights, dice); });
  }
  return table;
}

double through_portals(const DistanceTable& left, VertexId u, const DistanceTable& right, VertexId v) {
  double least = closed;
  for (std::size_t portal = 0; portal < left.columns.size(); ++portal) {
    least = std::min(least, left.columns[portal][u] + right.columns[portal][v]);
  }
  return least;
}

double slow_max_min(const DistanceTable& left, const DistanceTable& right) {
  double largest = 0;
  for (VertexId u = 0; u < left.vertices.size(); ++u) {
    for (VertexId v = 0; v < right.vertices.size(); ++v) {
      largest = std::max(largest, through_portals(left, u, right, v));
    }
  }
  return largest;
}

std::set<std::vector<double>> distinct_rows(const DistanceTable& table) {
  Matrix rows(table.vertices.size());
  for (const std::vector<double>& column : table.columns) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].push_back(column[row]);
    }
  }
  return {rows.begin(), rows.end()};
}

}  // namespace

TEST_CASE("max_min finds a pair above the floor, or a bound between the truth and the floor") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    Dice dice(seed);
    const auto weights = static_cast<Weights>(seed % weights_count);
    const DistanceTable left = random_table(1 + dice.below(20), weights, dice);
    const DistanceTable other = random_table(left.columns.size(), weights, dice);
    const DistanceTable& right = seed % 2 == 0 ? left : other;
    const double truth = slow_max_min(left, right);
    for (const double floor : {0.0, truth * 0.999, truth, truth * 1.2}) {
      for (const Wanted wanted : {Wanted::largest_pair, Wanted::large_pair}) {
        CAPTURE(seed, floor, wanted);
        const MaxMin found = max_min(left, right, floor, wanted);
        REQUIRE(found.has_pair() == (truth > floor));
        if (found.has_pair()) {
          REQUIRE(found.bound == through_portals(left, found.left, right, found.right));
          REQUIRE(found.bound > floor);
          REQUIRE((wanted == Wanted::large_pair || found.bound == truth));
        } else {
          REQUIRE(found.bound >= truth);
          REQUIRE(found.bound <= floor);
        }
      }
    }
  }
}

TEST_CASE("retire_rows removes just the rows that one portal brings within the limit") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Weights weights = seed % 3 == 0 ? Weights::many_zeros : Weights::uniform;
    const DistanceTable before = random_table(1 + dice.below(4), weights, dice);
    const DistanceTable other = random_table(before.columns.size(), weights, dice);
    const bool alone = seed % 2 == 0;
    const double limit = weights == Weights::uniform ? 1 + dice.share() : 3;

    Flags stays(before.vertices.size());
    double largest_dropped = 0;
    for (const VertexId row : before.vertices) {
      double bound = closed;
      for (std::size_t portal = 0; portal < before.columns.size(); ++portal) {
        const std::vector<double>& far = (alone ? before : other).columns[portal];
        bound = std::min(bound, before.columns[portal][row] + *std::max_element(far.begin(), far.end()));
      }
      stays[row] = bound > limit;
      largest_dropped = std::max(largest_dropped, stays[row] ? 0 : bound);
    }
    DistanceTable table = before;
    REQUIRE(retire_rows(table, alone ? table : other, limit) == largest_dropped);
    REQUIRE(table.vertices == flagged(stays));
    for (std::size_t row = 0; row < table.vertices.size(); ++row) {
      REQUIRE(table.columns.back()[row] == before.columns.back()[table.vertices[row]]);
    }
  }
}

TEST_CASE("retire_unpaired_rows keeps just the rows that have a partner beyond the limit") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto weights = static_cast<Weights>(seed % weights_count);
    const DistanceTable before = random_table(1 + dice.below(10), weights, dice);
    const bool alone = seed % 2 == 0;
    const DistanceTable partners = alone ? before : random_table(before.columns.size(), weights, dice);
    const double limit = slow_max_min(before, partners) * (seed % 3 == 0 ? 1 : 0.8);

    Flags stays(before.vertices.size());
    double largest_dropped = 0;
    for (const VertexId row : before.vertices) {
      double farthest = 0;
      for (const VertexId partner : partners.vertices) {
        farthest = std::max(farthest, through_portals(before, row, partners, partner));
      }
      stays[row] = farthest > limit;
      largest_dropped = std::max(largest_dropped, stays[row] ? 0 : farthest);
    }
    DistanceTable table = before;
    std::uint64_t effort = 0;
    const double bound = retire_unpaired_rows(table, alone ? table : partners, limit, effort);
    REQUIRE(table.vertices == flagged(stays));
    REQUIRE(bound >= largest_dropped);
    REQUIRE(bound <= limit);
  }
}

TEST_CASE("rounding never lowers a distance, and raises it by at most the unit") {
  Dice dice(0);
  const DistanceTable before = random_table(8, Weights::nine_orders, dice);
  for (const double unit : {0.0, 1e-320, 1e-13, 0.1, 0.25, 1e7}) {
    DistanceTable table = before;
    round_up(table, unit);
    for (std::size_t portal = 0; portal < table.columns.size(); ++portal) {
      for (const VertexId row : table.vertices) {
        const double rounded = table.columns[portal][row];
        REQUIRE(rounded >= before.columns[portal][row]);
        REQUIRE(rounded <= before.columns[portal][row] + unit);
        REQUIRE((unit != 0.25 || std::fmod(rounded, unit) == 0));
      }
    }
  }
}

TEST_CASE("merging keeps each distinct vector exactly once") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DistanceTable table = random_table(1 + dice.below(5), Weights::many_zeros, dice);
    const DistanceTable merged = merge_equal_vectors(table);
    REQUIRE(distinct_rows(merged) == distinct_rows(table));
    REQUIRE(merged.vertices.size() == distinct_rows(table).size());
  }
}

TEST_CASE("the tripartite diameter covers the separator's own vertices, and errs by at most two units") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const DistanceTable table = random_table(1 + dice.below(6), Weights::uniform, dice);
    std::vector<Side> side(table.vertices.size());
    std::generate(side.begin(), side.end(), [&] { return static_cast<Side>(dice.below(3)); });
    double truth = 0;
    for (const VertexId u : table.vertices) {
      for (const VertexId v : table.vertices) {
        if (side[u] != side[v] || side[u] == Side::separator) {
          truth = std::max(truth, through_portals(table, u, table, v));
        }
      }
    }
    const double unit = 0.05 * (seed % 3);
    const double found = tripartite_diameter(table, side, unit, 0).bound;
    REQUIRE(found >= truth);
    REQUIRE(at_most(found, truth + 2 * unit));
  }
}

}  // namespace roadspan::testing
