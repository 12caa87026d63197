#include "core/measures/separator/across.hpp"

#include <algorithm>

#include "core/graph/search.hpp"
#include "core/measures/separator/tripartite.hpp"

namespace roadspan {
namespace {

/// A gigabyte of distances. Past that, portals are searched only as needed, even without pruning.
constexpr std::size_t largest_full_table = std::size_t{1} << 27;

std::vector<double> distance_column(const DistanceTable& table, const Search& search) {
  std::vector<double> column(table.vertices.size());
  std::transform(table.vertices.begin(), table.vertices.end(), column.begin(),
                 [&](VertexId vertex) { return search.distances()[vertex]; });
  return column;
}

void search_every_portal(const Piece& piece, const Separator& separator, const CrossingPlan& crossing,
                         DistanceTable table, Finding& finding) {
  table.columns.resize(crossing.portals.vertices.size());
  finding.work += search_each(piece.graph, crossing.portals.vertices, table.vertices,
                              [&](std::size_t portal, const Search& search) {
                                table.columns[portal] = distance_column(table, search);
                              });
  const MaxMin farthest = tripartite_diameter(table, separator.side, crossing.unit, 0);
  finding.add_bound(farthest.bound);
  if (farthest.has_pair()) {
    const double error = 2 * crossing.portals.reach + 2 * crossing.unit + piece.stretch;
    finding.add_candidate(piece.original[farthest.left], farthest.bound - error);
  }
}

/// Returns the table of the vertices that have not retired.
DistanceTable search_needed_portals(const Piece& piece, const Separator& separator,
                                    const CrossingPlan& crossing, DistanceTable table, Search& search,
                                    const SolveOptions& options, Finding& finding) {
  const auto floor = [&] { return options.prune ? good_enough(finding.lower, options.epsilon) : 0; };
  const auto add_column = [&](VertexId source) {
    table.columns.push_back(distance_column(table, search));
    if (piece.marked[source]) {
      finding.add_candidate(piece.original[source],
                            search.distances()[search.farthest(table.vertices)] - piece.stretch);
    }
    if (options.prune) {
      finding.add_bound(retire_rows(table, table, floor()));
    }
    options.progress(0);
  };

  add_column(separator.p.front().vertex);
  Flags searched(crossing.portals.vertices.size(), 0);
  while (true) {
    const MaxMin farthest = tripartite_diameter(table, separator.side, crossing.unit, floor());
    if (!farthest.has_pair()) {
      finding.add_bound(farthest.bound);
      return table;
    }
    search.start({farthest.left});
    search.settle(table.vertices);
    const std::vector<VertexId> route = search.path_to(farthest.right);
    const auto meeting = std::find_if(route.begin(), route.end(), [&](VertexId vertex) {
      return crossing.portals.nearest.contains(vertex);
    });
    add_column(farthest.left);
    const std::size_t portal = crossing.portals.nearest.at(*meeting);
    if (searched[portal]) {
      // The bound is already as close to this pair's distance as all the portals together would promise.
      finding.add_bound(farthest.bound);
      return table;
    }
    searched[portal] = 1;
    if (!table.vertices.empty()) {
      search.start({crossing.portals.vertices[portal]});
      search.settle(table.vertices);
      add_column(crossing.portals.vertices[portal]);
    }
  }
}

}  // namespace

CrossingPlan plan_crossing(const Separator& separator, double error) {
  // A detour to a portal costs twice its reach, and a sum of two rounded distances twice the unit. Portals
  // cost searches and rounding only makes fewer vectors equal, so they get three quarters of the error.
  return {place_portals(separator, error * 3 / 8), error / 8};
}

Flags measure_across(const Piece& piece, const Separator& separator, const CrossingPlan& crossing,
                     Search& tree, const SolveOptions& options, Finding& finding) {
  DistanceTable table{flagged(piece.marked), {}};
  if (!options.prune && table.vertices.size() * crossing.portals.vertices.size() <= largest_full_table) {
    search_every_portal(piece, separator, crossing, table, finding);
  } else {
    table = search_needed_portals(piece, separator, crossing, std::move(table), tree, options, finding);
  }

  Flags marked(piece.marked.size(), 0);
  for (const Side side : {Side::inside, Side::outside}) {
    const DistanceTable rows = rows_on_side(table, separator.side, side, false);
    if (options.prune) {
      const MaxMin within =
          max_min(rows, rows, good_enough(finding.lower, options.epsilon), Wanted::large_pair);
      if (!within.has_pair()) {
        finding.add_bound(within.bound);
        continue;
      }
    }
    for (const VertexId vertex : rows.vertices) {
      marked[vertex] = 1;
    }
  }
  return marked;
}

}  // namespace roadspan
