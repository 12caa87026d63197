#include "core/measures/separator/piece.hpp"

#include <algorithm>
#include <utility>

#include "core/graph/branch.hpp"
#include "core/measures/bounds/solution.hpp"

namespace roadspan {

double horizon(double farthest_mark) {
  return 2 * farthest_mark * (1 + rounding_slack);
}

Piece top_piece(SkeletonSearch& search, std::span<const VertexId> ends) {
  const Skeleton& skeleton = search.skeleton();
  search.run(ends.front(), Goal(skeleton, ends));
  const std::vector<double> distances = search.distances(ends);
  const double radius = horizon(*std::max_element(distances.begin(), distances.end()));
  search.junctions().extend(radius);
  std::vector<VertexId> near;
  for (const VertexId junction : search.junctions().settled()) {
    near.push_back(skeleton.vertex_of(junction));
  }
  for_each_branch(skeleton, ends, [&](const Branch& branch) {
    for (const Branch::Node& node : branch.nodes()) {
      near.push_back(node.vertex);
    }
  });
  // A search may leave the ends' component by a one-way road.
  if (const std::span<const ComponentId> component = skeleton.component(); !component.empty()) {
    std::erase_if(near, [&](VertexId vertex) { return component[vertex] != component[ends.front()]; });
  }
  Minor minor = skeleton.minor_on(sorted_set(std::move(near)));
  Flags marked(minor.source.size(), 0);
  for (const VertexId end : ends) {
    marked[std::lower_bound(minor.source.begin(), minor.source.end(), end) - minor.source.begin()] = 1;
  }
  Piece piece{std::move(minor.graph), std::move(marked), std::move(minor.source)};
  if (ends.size() == piece.marked.size()) {
    return piece;
  }
  // Otherwise each vertex of a long unmarked road could become a portal.
  MinorEditor editor(piece.graph);
  editor.tidy(piece.marked);
  return piece_from_minor(editor.finish(piece.marked), piece, piece.marked);
}

Piece piece_from_minor(Minor minor, const Piece& parent, const Flags& marked) {
  Piece piece{std::move(minor.graph), {}, {}, parent.stretch, parent.depth};
  piece.marked.reserve(minor.source.size());
  piece.original.reserve(minor.source.size());
  for (const VertexId vertex : minor.source) {
    piece.marked.push_back(marked[vertex]);
    piece.original.push_back(parent.original[vertex]);
  }
  return piece;
}

}  // namespace roadspan
