#include <algorithm>
#include <array>
#include <iterator>
#include <memory>

#include "core/measures/bounds/sweep.hpp"
#include "core/measures/critical/ranking.hpp"
#include "core/measures/diameter.hpp"
#include "core/measures/portals.hpp"

namespace roadspan {
namespace {

/// A way round that takes more vertices than this to find is sought only if the portals' own bounds leave a
/// doubt.
constexpr std::size_t most_touched_at_first = 300;

/// So many more searches, from vertices all over the graph, tighten the bounds on the farthest trips.
constexpr std::size_t extra_landmarks = 32;

/// The most that any trip grows by, if it goes round the stretch. It may be `closed`.
double cost_of_way_round(const CriticalQuestion& question, StretchId stretch, std::size_t most_touched,
                         LocalSearch& scratch) {
  const Graph& graph = question.graph;
  const std::span<const ArcId> arcs = question.stretches.arcs_of(stretch);
  const VertexId goal = graph.arcs[arcs.back()].head;
  double most = 0;
  for (const Direction direction : {Direction::forward, Direction::backward}) {
    double own = 0;
    for (const ArcId arc : arcs) {
      own += arc_weight(graph, arc, direction);
    }
    if (own == closed || (graph.two_way && direction == Direction::backward)) {
      continue;
    }
    scratch.clear();
    scratch.offer(graph.tail(arcs.front()), 0);
    for (VertexId next = scratch.take();
         next != goal && next != no_vertex && scratch.touched().size() < most_touched;
         next = scratch.take()) {
      for (ArcId arc = graph.first_arc[next]; arc < graph.first_arc[next + 1]; ++arc) {
        scratch.offer(graph.arcs[arc].head, question.stretches.of_arc(arc) == stretch
                                                ? closed
                                                : scratch[next] + arc_weight(graph, arc, direction));
      }
    }
    most = std::max(most, scratch[goal] - own);
  }
  return most;
}

/// The searches from one position, or to it, with their forests. On a two-way graph one serves for both.
struct Trees {
  Trees(const CriticalQuestion& question, const Position& root) : searches(question.graph, {}) {
    const Graph& graph = question.graph;
    searches.side_by_side(graph.two_way ? 1 : 2, [&](std::size_t lane, Search& search) {
      search.start(root, static_cast<Direction>(lane));
      search.extend();
    });
    for (std::size_t lane = 0; lane < (graph.two_way ? 1 : 2); ++lane) {
      std::vector<Source> sources;
      for (const VertexId end : {root.vertex, root.arc == no_arc ? root.vertex : graph.arcs[root.arc].head}) {
        if (searches[lane].parent_arc(end) == no_arc) {
          sources.push_back({{end}, searches[lane].distances()[end]});
        }
      }
      forests.emplace_back(question, searches[lane], sources);
    }
  }

  SearchPair searches;
  std::vector<Forest> forests;
};

/// A closure that strands no demand, with what bounds the diameter under it.
struct Doubt {
  StretchId stretch;
  double way_round;
  bool strands;
  double bound = 0;
};

/// By direction, for each vertex: no trip to or from an end that is reached by way of it is longer.
using TripBounds = std::array<std::vector<double>, 2>;

class DiameterCritic {
 public:
  explicit DiameterCritic(const CriticalQuestion& question)
      : question_(question),
        graph_(question.graph),
        stretches_(question.stretches),
        trial_(graph_, stretches_),
        scratch_(graph_.vertex_count()) {}

  Critical find() {
    const StageProgress& progress = question_.options.progress;
    Critical critical;
    SearchPair searches(graph_, {});
    const Solution today = solve(searches, question_.ends, question_.is_road, 0);
    critical.after = critical.before = today.trip;
    critical.upper = diameter_ = today.diameter;
    const double floor = good_enough(diameter_, question_.options.epsilon);
    if (!find_root(midpoint_of(graph_, today.trip).vertex)) {
      return critical;
    }
    std::vector<Suspect> suspects = find_severances(progress.part(0.02, 0.1));
    list_severances(
        question_, suspects, [&](StretchId stretch) { return stranded_by(stretch, scratch_); }, critical);

    std::vector<Doubt> doubts = find_doubts(suspects, progress.part(0.1, 0.25));
    if (!question_.ends_anywhere) {
      bound_by_portals(sorted_set(today.portals), floor, doubts, progress.part(0.25, 0.5));
    }
    suspects.clear();
    for (const Doubt& doubt : doubts) {
      suspects.push_back({.stretch = doubt.stretch,
                          .after = question_.ends_anywhere ? diameter_ + doubt.way_round : doubt.bound});
    }
    double longest = floor;
    const WorstDetours worst = find_worst(
        suspects, &Suspect::after, &Detour::after, floor, question_.count, progress.part(0.5, 1),
        [&](StretchId stretch, double least) {
          const Solution found = try_closing(stretch, least);
          critical.after = found.diameter > std::max(longest, least) ? found.trip : critical.after;
          longest = std::max(longest, found.diameter > least ? found.diameter : 0);
          return Detour{stretch, found.diameter > least ? found.diameter : std::min(least, found.upper)};
        });
    critical.detours = worst.detours;
    critical.upper = std::max(diameter_, worst.detours.empty() ? worst.rest : worst.detours.front().after);
    critical.work = work_;
    return critical;
  }

 private:
  /// Exact if it is over `least`.
  Solution solve(SearchPair& searches, const Ends& ends, const std::function<bool(ArcId)>& is_road,
                 double least) {
    const SolveOptions exact{
        .epsilon = 0, .method = Method::portals, .progress = question_.options.progress.part(0, 0)};
    Solution solution;
    if (question_.ends_anywhere) {
      solution = find_diameter_anywhere(searches, ends.vertices, is_road, exact);
    } else {
      PortalSolver portals(searches, ends, exact, least);
      while (portals.refine()) {
      }
      solution = portals.solution();
    }
    solution.diameter = solution.trip.cost();
    work_ += solution.work;
    return solution;
  }

  bool is_junction(VertexId vertex) const {
    return question_.is_member[vertex] != 0 && stretches_.root_of(vertex) == vertex &&
           stretches_.around(vertex) == no_stretch;
  }

  /// A junction that few closures part from most of the road. False if the members have none.
  bool find_root(VertexId start) {
    const Trees first(question_, {start});
    const Forest& forest = first.forests.front();
    const Load length(question_, forest, false);
    VertexId root = no_vertex;
    for (const VertexId vertex : forest.tree_of(start)) {
      root = is_junction(vertex) && (root == no_vertex || 2 * length.below(vertex) > length.below(start))
                 ? vertex
                 : root;
    }
    if (root != no_vertex) {
      trees_ = std::make_unique<Trees>(question_, Position{root});
      total_length_ = length.below(start);
    }
    return root != no_vertex;
  }

  /// Those that no longer make a round trip with the root.
  std::vector<VertexId> parted_from_root(StretchId stretch, LocalSearch& scratch) const {
    std::vector<VertexId> parted;
    for (const Forest& forest : trees_->forests) {
      std::ranges::copy(forest.all_stranded(forest.assess(stretch, scratch)), std::back_inserter(parted));
    }
    return sorted_set(std::move(parted));
  }

  /// The members that lie outside the part with the most road, once the stretch is closed. Sorted.
  std::vector<VertexId> outside_largest(StretchId stretch) const {
    TrialGraph trial(graph_, stretches_);
    const Components parts = strong_components(trial.without(stretch));
    std::vector<double> length(parts.count, -1);
    for (const VertexId vertex : flagged(question_.is_member)) {
      const ComponentId part = parts.of_vertex[vertex];
      length[part] = std::max(length[part], stretches_.around(vertex) == stretch ? -1.0 : 0.0);
      for (ArcId arc = graph_.first_arc[vertex]; arc < graph_.first_arc[vertex + 1]; ++arc) {
        length[part] += parts.of_vertex[graph_.arcs[arc].head] == part && stretches_.of_arc(arc) != stretch
                            ? question_.length_of(arc)
                            : 0;
      }
    }
    const auto largest = static_cast<ComponentId>(std::ranges::max_element(length) - length.begin());
    std::vector<VertexId> outside = flagged(question_.is_member);
    std::erase_if(outside, [&](VertexId vertex) {
      return parts.of_vertex[vertex] == largest || stretches_.around(vertex) == stretch;
    });
    return outside;
  }

  std::vector<VertexId> stranded_by(StretchId stretch, LocalSearch& scratch) const {
    return std::ranges::binary_search(lopsided_, stretch) ? outside_largest(stretch)
                                                          : parted_from_root(stretch, scratch);
  }

  /// `vertices` are sorted.
  Stranding demand_at(std::span<const VertexId> vertices, StretchId stretch, const Load& demand) const {
    Stranding found;
    double heaviest = -1;
    for (const VertexId vertex : vertices) {
      double own = question_.weights.empty() ? 0 : question_.weights[vertex];
      for (ArcId arc = graph_.first_arc[vertex]; arc < graph_.first_arc[vertex + 1]; ++arc) {
        const bool is_once =
            arc == graph_.edge_of(arc) || !std::ranges::binary_search(vertices, graph_.arcs[arc].head);
        own += is_once && stretches_.of_arc(arc) != stretch ? demand.of_edge(arc) : 0;
      }
      found = {found.amount + own, own > heaviest ? vertex : found.heaviest};
      heaviest = std::max(heaviest, own);
    }
    return found;
  }

  /// All that strand a vertex, whether or not it has demand.
  std::vector<Suspect> find_severances(const StageProgress& progress) {
    std::vector<Load> lengths;
    for (const Forest& forest : trees_->forests) {
      lengths.emplace_back(question_, forest, false);
    }
    const Load demand(question_, trees_->forests.front(), true);
    std::vector<Suspect> suspects = for_each_stretch<Suspect>(
        question_, progress, [&](StretchId stretch, LocalSearch& scratch, std::vector<Suspect>& found) {
          double lost = 0;
          std::vector<Damage> damage;
          for (std::size_t lane = 0; lane < lengths.size(); ++lane) {
            damage.push_back(trees_->forests[lane].assess(stretch, scratch));
            lost += lengths[lane].stranded(stretch, damage.back()).amount;
          }
          if (!damage.front().strands() && !damage.back().strands()) {
            return;
          }
          const bool is_alike = graph_.two_way || is_bridge(stretch);
          lost /= is_alike ? static_cast<double>(lengths.size()) : 1;
          if (2 * lost >= (total_length_ - lengths.front().of_stretch(stretch)) * (1 - 1e-9)) {
            found.push_back({.stretch = stretch, .after = closed});
          } else {
            found.push_back({stretch, is_alike
                                          ? demand.stranded(stretch, damage.front())
                                          : demand_at(parted_from_root(stretch, scratch), stretch, demand)});
          }
        });
    for (Suspect& suspect : suspects) {
      if (suspect.after == closed) {
        lopsided_.push_back(suspect.stretch);
        suspect.stranding = demand_at(outside_largest(suspect.stretch), suspect.stretch, demand);
        progress(1);
      }
    }
    return suspects;
  }

  /// Whether nothing else joins its two sides, in any direction. Then no trip within either uses it.
  bool is_bridge(StretchId stretch) const {
    const Forest& forest = trees_->forests.front();
    return std::ranges::any_of(forest.tops_of(stretch),
                               [&](VertexId top) { return top != no_vertex && forest.is_pendant(top); });
  }

  std::vector<Doubt> find_doubts(std::span<const Suspect> severances, const StageProgress& progress) const {
    return for_each_stretch<Doubt>(
        question_, progress, [&](StretchId stretch, LocalSearch& scratch, std::vector<Doubt>& found) {
          const std::span<const ArcId> arcs = stretches_.arcs_of(stretch);
          const auto severance = std::ranges::lower_bound(severances, stretch, {}, &Suspect::stretch);
          const bool strands = severance != severances.end() && severance->stretch == stretch;
          if (!is_junction(graph_.tail(arcs.front())) || !is_junction(graph_.arcs[arcs.back()].head) ||
              (strands && (severance->stranding.amount > 0 || is_bridge(stretch)))) {
            return;
          }
          if (const double way_round =
                  strands ? closed : cost_of_way_round(question_, stretch, most_touched_at_first, scratch);
              way_round > 0) {
            found.push_back({stretch, way_round, strands, diameter_});
          }
        });
  }

  /// Lowers each of the bounds by the ways through some positions.
  void tighten(TripBounds& most, std::span<const Position> positions, const StageProgress& progress) {
    const std::size_t lanes = graph_.two_way ? 1 : 2;
    const EndGroups groups(graph_, question_.ends);
    SearchPair searches(graph_, {});
    for (const Position& position : positions) {
      std::array<double, 2> farthest{};
      searches.side_by_side(lanes, [&](std::size_t lane, Search& search) {
        farthest[lane] =
            groups.farthest(groups.measure(search, position, static_cast<Direction>(lane), false)).distance;
      });
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        for_indices(question_.ends.vertices.size(), [&](std::size_t group) {
          const VertexId vertex = question_.ends.vertices[group];
          const double bends = 2 * groups.spread(group, static_cast<Direction>(lane));
          most[lane][vertex] = std::min(
              most[lane][vertex], farthest[lanes - 1 - lane] + searches[lane].distances()[vertex] + bends);
        });
      }
      progress(static_cast<double>(&position - positions.data()) / static_cast<double>(positions.size()));
    }
    work_ += searches.take_work();
  }

  /// Those of the ways through the portals, and then tighter ones.
  std::array<TripBounds, 2> bound_trips(std::span<const Position> portals, const StageProgress& progress) {
    const std::span<const VertexId> vertices = question_.ends.vertices;
    TripBounds by_portals;
    for (std::size_t lane = 0; lane < (graph_.two_way ? 1 : 2); ++lane) {
      by_portals[lane].assign(graph_.vertex_count(), -closed);
      for (const VertexId vertex : vertices) {
        by_portals[lane][vertex] = diameter_;
      }
    }
    tighten(by_portals, portals, progress.part(0, 0.2));
    std::vector<Position> landmarks(std::min(extra_landmarks, vertices.size() / 8));
    for (std::size_t index = 0; index < landmarks.size(); ++index) {
      landmarks[index] = {vertices[(2 * index + 1) * vertices.size() / (2 * landmarks.size())]};
    }
    TripBounds tighter = by_portals;
    tighten(tighter, landmarks, progress.part(0.2, 1));
    return {std::move(by_portals), std::move(tighter)};
  }

  /// Whether the portal may be lost with the stretch.
  bool loses(const Position& portal, const Doubt& doubt, LocalSearch& scratch) const {
    const std::array ends{portal.vertex, portal.arc == no_arc ? portal.vertex : graph_.arcs[portal.arc].head};
    if ((portal.arc == no_arc ? stretches_.around(portal.vertex) : stretches_.of_arc(portal.arc)) ==
        doubt.stretch) {
      return true;
    }
    return doubt.strands && (std::ranges::binary_search(lopsided_, doubt.stretch) ||
                             std::ranges::any_of(trees_->forests, [&](const Forest& forest) {
                               const Damage damage = forest.assess(doubt.stretch, scratch);
                               return forest.is_stranded(ends[0], damage) ||
                                      forest.is_stranded(ends[1], damage);
                             }));
  }

  /// A bound for the pairs whose best way, through any portal, is through the root of these trees. It is
  /// tightened only while it is over `enough`. `below` has the greatest of the tighter bounds in each tree.
  double bound_through(const Trees& trees, const TripBounds& by_portals, const TripBounds& below,
                       double enough, Doubt& doubt, LocalSearch& scratch) const {
    const std::size_t lanes = trees.forests.size();
    double most = -closed;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (const VertexId top : trees.forests[lane].tops_of(doubt.stretch)) {
        most = std::max(most, top == no_vertex ? -closed : below[lane][top]);
      }
    }
    if (most == -closed || most + doubt.way_round <= enough) {
      return most == -closed ? 0 : most + doubt.way_round;
    }
    std::array<double, 2> delays{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      delays[lane] = trees.forests[lane].assess(doubt.stretch, scratch).most_delay();
    }
    double bound = diameter_ + delays[0] + delays[1];
    if (bound > enough && doubt.way_round == closed && !doubt.strands) {
      doubt.way_round = cost_of_way_round(question_, doubt.stretch, SIZE_MAX, scratch);
    }
    bound = std::min(bound, most + doubt.way_round);
    double rerouted = bound > enough ? 0 : bound;
    for (std::size_t lane = 0; lane < lanes && bound > enough; ++lane) {
      trees.forests[lane].reroute(doubt.stretch, scratch);
      for (const VertexId vertex : scratch.touched()) {
        rerouted = std::max(rerouted, by_portals[lane][vertex] + scratch[vertex] -
                                          trees.searches[lane].distances()[vertex] + delays[1 - lane]);
      }
    }
    return std::min(bound, rerouted);
  }

  /// Some portal has a way for each pair that is no longer than the diameter. A pair can pass that only if
  /// the stretch is on its way, and then by no more than the way round, nor than its ends are delayed in that
  /// portal's trees.
  void bound_by_portals(std::span<const Position> portals, double floor, std::span<Doubt> doubts,
                        const StageProgress& progress) {
    const std::array<TripBounds, 2> bounds = bound_trips(portals, progress.part(0, 0.2));
    tbb::enumerable_thread_specific<LocalSearch> scratches(graph_.vertex_count());
    for (std::size_t index = 0; index < portals.size(); ++index) {
      Trees trees(question_, portals[index]);
      work_ += trees.searches.take_work();
      TripBounds below;
      for (std::size_t lane = 0; lane < trees.forests.size(); ++lane) {
        below[lane] = trees.forests[lane].most_below(bounds[1][lane]);
      }
      const double width = 0.8 / static_cast<double>(portals.size());
      const double done = 0.2 + width * static_cast<double>(index);
      Chunks{doubts.size(), 256}.for_each(
          progress.part(done, done + width), [&](std::size_t, std::size_t begin, std::size_t end) {
            LocalSearch& scratch = scratches.local();
            for (Doubt& doubt : doubts.subspan(begin, end - begin)) {
              doubt.bound = std::max(
                  doubt.bound,
                  loses(portals[index], doubt, scratch)
                      ? diameter_ + doubt.way_round
                      : bound_through(trees, bounds[0], below, std::max(floor, doubt.bound), doubt, scratch));
            }
          });
    }
  }

  Solution try_closing(StretchId stretch, double least) {
    Flags is_lost(graph_.vertex_count());
    for (const VertexId vertex : stranded_by(stretch, scratch_)) {
      is_lost[vertex] = 1;
    }
    std::vector<VertexId> vertices;
    std::ranges::copy_if(question_.ends.vertices, std::back_inserter(vertices), [&](VertexId vertex) {
      return is_lost[vertex] == 0 && stretches_.around(vertex) != stretch;
    });
    const auto is_road = [&](ArcId arc) {
      return stretches_.of_arc(arc) != stretch && is_lost[graph_.tail(arc)] == 0 &&
             is_lost[graph_.arcs[arc].head] == 0 && question_.is_road(arc);
    };
    Ends ends{vertices, nullptr, question_.ends.excluded};
    if (question_.ends.bends) {
      ends.bends = [&](ArcId edge) {
        return is_road(edge) ? question_.ends.bends(edge) : std::vector<double>();
      };
    }
    if (vertices.size() <= ends.excluded.size() && ends_around(graph_, ends, vertices).empty()) {
      return {};
    }
    SearchPair searches(trial_.without(stretch), {});
    return solve(searches, ends, is_road, least);
  }

  const CriticalQuestion& question_;
  const Graph& graph_;
  const Stretches& stretches_;
  TrialGraph trial_;
  LocalSearch scratch_;
  double diameter_ = 0;
  double total_length_ = 0;
  std::unique_ptr<Trees> trees_;     ///< Of the root.
  std::vector<StretchId> lopsided_;  ///< Those that may leave the root outside the largest part. Sorted.
  Work work_;
};

}  // namespace

Critical critical_for_diameter(const CriticalQuestion& question) {
  return DiameterCritic(question).find();
}

}  // namespace roadspan
