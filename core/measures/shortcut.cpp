#include "core/measures/shortcut.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "core/measures/diameter.hpp"

namespace roadspan {
namespace {

/// Diameters that differ by no more than this share are equally good.
constexpr double tie = 1e-9;

Graph with_link(const Graph& graph, const Link& link) {
  const auto [low, high] = std::minmax(link.from, link.to);
  // Its two arcs go last round their vertices.
  const ArcId low_end = graph.first_arc[low + 1];
  const ArcId high_end = graph.first_arc[high + 1];
  Graph linked{graph.first_arc, std::vector<Arc>(graph.arcs.size() + 2), graph.two_way};
  const auto moved = [&](ArcId arc) { return arc + (arc >= low_end ? 1 : 0) + (arc >= high_end ? 1 : 0); };
  for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
    linked.arcs[moved(arc)] = {graph.arcs[arc].head, moved(graph.arcs[arc].twin), graph.arcs[arc].weight};
  }
  linked.arcs[low_end] = {high, high_end + 1, link.cost};
  linked.arcs[high_end + 1] = {low, low_end, link.cost};
  for (VertexId vertex = low + 1; vertex < linked.first_arc.size(); ++vertex) {
    linked.first_arc[vertex] += vertex > high ? 2 : 1;
  }
  return linked;
}

/// Keeps a shortcut's work and its progress, which no count of steps can foretell.
class Trials {
 public:
  Trials(SearchPair& searches, std::span<const VertexId> ends, const SolveOptions& options)
      : searches_(searches), ends_(ends), options_(options) {}

  void pause() const { options_.progress(share_); }
  void set_share(double share) {
    share_ = share;
    pause();
  }
  const Work& work() const { return work_; }

  Solution diameter() { return diameter(searches_); }

  Solution diameter_with(const Link& link) {
    const Graph graph = with_link(searches_.skeleton().full_graph(), link);
    const Skeleton skeleton(graph, searches_.skeleton().component());
    SearchPair searches(skeleton);
    return diameter(searches);
  }

  /// Without any link: from the route's start to the sorted vertices, and from them to its finish.
  std::array<std::vector<double>, 2> distances(std::span<const VertexId> route,
                                               std::span<const VertexId> vertices) {
    const Goal goal(searches_.skeleton(), vertices);
    std::array<std::vector<double>, 2> found;
    searches_.side_by_side(2, [&](std::size_t lane, SkeletonSearch& search) {
      search.run(lane == 0 ? route.front() : route.back(), goal, static_cast<Direction>(lane));
      found[lane] = search.distances(vertices);
    });
    work_ += searches_.take_work();
    return found;
  }

 private:
  Solution diameter(SearchPair& searches) {
    Solution solution = find_diameter(searches, ends_, {.epsilon = 0, .progress = [&](double) { pause(); }});
    work_ += solution.work;
    return solution;
  }

  SearchPair& searches_;
  std::span<const VertexId> ends_;
  const SolveOptions& options_;
  double share_ = 0;
  Work work_;
};

/// Takes the link if it is better than the best so far, or as good and shorter.
void consider(Shortcut& best, const Link& link, Solution with) {
  const bool is_better = with.diameter < best.after.diameter * (1 - tie);
  if (is_better ||
      (best.link && link.length < best.link->length && with.diameter <= best.after.diameter * (1 + tie))) {
    best.link = link;
    best.after = std::move(with);
  }
}

}  // namespace

Shortcut find_shortcut(SearchPair& searches, std::span<const VertexId> ends, const LinkRules& rules,
                       const SolveOptions& options) {
  Trials trials(searches, ends, options);
  Shortcut best{trials.diameter()};
  best.after = best.before;
  LinkTree tree(rules, [&] { trials.pause(); });
  const VertexSet index(rules.vertices);
  std::set<std::pair<VertexId, VertexId>> tried;
  for (std::vector<VertexId> route = best.before.path;;) {
    trials.set_share(1 - 2.0 / static_cast<double>(tried.size() + 3));
    const auto [from_start, to_finish] = trials.distances(route, rules.vertices);
    tree.add_far_pair(from_start[index.index_of(route.back())], from_start, to_finish);
    best.lower = tree.least_bound(best.after.diameter);
    // Once the best is good enough, only a shorter link that is as good is still looked for.
    const bool is_enough =
        best.after.diameter <= best.lower * (1 + (best.link ? options.epsilon : 0)) * (1 + tie);
    const std::optional<Link> link =
        is_enough && !best.link
            ? std::nullopt
            : tree.shortest_within((is_enough ? best.after.diameter : best.lower) * (1 + tie));
    if (!link || !tried.emplace(link->from, link->to).second) {
      break;
    }
    Solution with = trials.diameter_with(*link);
    route = with.path;
    consider(best, *link, std::move(with));
  }
  const double ties = best.lower * (1 + 4 * tie);
  best.lower = certified_lower(searches.skeleton().full_graph(), best.after.diameter,
                               best.after.diameter <= (1 + options.epsilon) * best.lower ? best.lower : ties,
                               options.epsilon);
  best.after.work = trials.work();
  return best;
}

Ranking rank_links(SearchPair& searches, std::span<const VertexId> ends, std::span<const Link> links,
                   const SolveOptions& options) {
  Trials trials(searches, ends, options);
  Ranking ranking{{trials.diameter()}};
  Shortcut& best = ranking.best;
  best.after = best.before;
  std::vector<VertexId> stops;
  for (const Link& link : links) {
    stops.insert(stops.end(), {link.from, link.to});
  }
  stops = sorted_set(std::move(stops));
  const VertexSet index(stops);
  const auto distances = trials.distances(best.before.path, stops);
  const auto by_way_of = [&](VertexId a, VertexId b) {
    return distances[0][index.index_of(a)] + distances[1][index.index_of(b)];
  };
  for (const Link& link : links) {
    trials.set_share(static_cast<double>(ranking.diameters.size()) / static_cast<double>(links.size()));
    double diameter = best.before.diameter;
    if (std::min(by_way_of(link.from, link.to), by_way_of(link.to, link.from)) + link.cost <
        diameter * (1 - tie)) {
      Solution with = trials.diameter_with(link);
      diameter = with.diameter < diameter * (1 - tie) ? with.diameter : diameter;
      consider(best, link, std::move(with));
    }
    ranking.diameters.push_back(diameter);
  }

  std::vector<std::size_t>& order = ranking.order;
  order.resize(links.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return ranking.diameters[a] < ranking.diameters[b]; });
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::find_if(first, order.end(), [&](std::size_t link) {
      return ranking.diameters[link] > ranking.diameters[*first] * (1 + tie);
    });
    std::sort(first, last, [&](std::size_t a, std::size_t b) {
      return std::tie(links[a].length, a) < std::tie(links[b].length, b);
    });
    first = last;
  }
  best.lower = best.after.diameter;
  best.after.work = trials.work();
  return ranking;
}

}  // namespace roadspan
