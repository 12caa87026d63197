#include "core/measures/separator/separator.hpp"

#include <algorithm>

#include "core/graph/embedding.hpp"

namespace roadspan {
namespace {

/// A walk round the tree. It meets each corner of the graph once; a corner is named by the arc after it.
struct Tour {
  std::vector<std::uint32_t> position;  ///< For each corner.
  /// For each position, the number of marked vertices that were first met before it.
  std::vector<std::uint32_t> marked_before;
  std::uint32_t marked_count = 0;
};

Tour walk_round_tree(const Search& tree, const Flags& marked) {
  const Graph& graph = tree.graph();
  Tour tour{std::vector<std::uint32_t>(graph.arcs.size()), std::vector<std::uint32_t>(graph.arcs.size())};
  VertexId vertex = tree.path_to(0).front();
  ArcId arc = graph.first_arc[vertex];
  bool first_visit = true;
  for (std::uint32_t position = 0; position < graph.arcs.size(); ++position) {
    tour.position[arc] = position;
    tour.marked_before[position] = tour.marked_count;
    tour.marked_count += first_visit && marked[vertex] ? 1 : 0;
    const Arc& along = graph.arcs[arc];
    first_visit = tree.parent_arc(along.head) == along.twin;
    if (first_visit || tree.parent_arc(vertex) == arc) {
      vertex = along.head;
      arc = along.twin;
    }
    arc = graph.next_around(vertex, arc);
  }
  return tour;
}

/// Two corners of one face, the earlier first. It stands for an edge of a triangulation.
struct Chord {
  ArcId first = 0;
  ArcId second = 0;
};

/// Searches from dense portals are most of the cost, and they start on the shorter of the two paths. So among
/// the chords that are balanced well enough, this takes the one whose shorter path is shortest.
Chord best_chord(const Search& tree, const Tour& tour) {
  const Graph& graph = tree.graph();
  const std::uint32_t light_load = static_cast<std::uint32_t>(std::uint64_t{3} * tour.marked_count / 5);
  Chord best;
  std::uint32_t least_load = UINT32_MAX;
  double least_length = closed;
  const auto before = [&](ArcId corner) { return tour.marked_before[tour.position[corner]]; };
  const auto consider = [&](ArcId first, ArcId second) {
    const std::uint32_t between = before(second) - before(first);
    const std::uint32_t load = std::max({between, tour.marked_count - between, light_load});
    if (load > least_load) {
      return;
    }
    const double length = std::min(tree.distances()[graph.tail(first)], tree.distances()[graph.tail(second)]);
    if (load < least_load || length < least_length) {
      least_load = load;
      least_length = length;
      best = {first, second};
    }
  };
  for_each_face(graph, [&](std::vector<ArcId>& face) {
    // In a plane graph a face meets its corners in the order of the tour, apart from where it starts.
    const auto earlier = [&](ArcId a, ArcId b) { return tour.position[a] < tour.position[b]; };
    std::rotate(face.begin(), std::min_element(face.begin(), face.end(), earlier), face.end());
    std::size_t far = 0;
    for (std::size_t near = 0; near < face.size(); ++near) {
      far = std::max(far, near);
      while (far + 1 < face.size() && 2 * (before(face[far + 1]) - before(face[near])) <= tour.marked_count) {
        ++far;
      }
      consider(face[near], face[far]);
      consider(face[near], face[std::min(far + 1, face.size() - 1)]);
    }
  });
  return best;
}

TreePath tree_path(const Search& tree, VertexId last) {
  TreePath path;
  for (const VertexId vertex : tree.path_to(last)) {
    path.push_back({vertex, tree.parent_arc(vertex), tree.distances()[vertex]});
  }
  return path;
}

}  // namespace

Separator shortest_path_separator(const Search& tree, const Flags& marked) {
  const Graph& graph = tree.graph();
  const Tour tour = walk_round_tree(tree, marked);
  const Chord chord = best_chord(tree, tour);

  Separator separator;
  separator.p = tree_path(tree, graph.tail(chord.first));
  separator.q = tree_path(tree, graph.tail(chord.second));
  while (separator.shared < std::min(separator.p.size(), separator.q.size()) &&
         separator.p[separator.shared].vertex == separator.q[separator.shared].vertex) {
    ++separator.shared;
  }
  separator.side.resize(graph.vertex_count());
  for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    const std::uint32_t position = tour.position[graph.first_arc[vertex]];
    const bool between = tour.position[chord.first] < position && position < tour.position[chord.second];
    separator.side[vertex] = between ? Side::inside : Side::outside;
  }
  for (const TreePath* path : {&separator.p, &separator.q}) {
    for (const PathVertex& step : *path) {
      separator.side[step.vertex] = Side::separator;
    }
  }
  return separator;
}

void truncate(Separator& separator, double radius) {
  for (TreePath* path : {&separator.p, &separator.q}) {
    std::erase_if(*path, [&](const PathVertex& step) { return step.distance > radius; });
  }
  separator.shared = std::min(separator.shared, separator.p.size());
}

}  // namespace roadspan
