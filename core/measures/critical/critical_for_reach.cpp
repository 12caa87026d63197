#include <algorithm>
#include <array>
#include <iterator>
#include <optional>

#include "core/measures/critical/ranking.hpp"

namespace roadspan {
namespace {

class ReachCritic {
 public:
  ReachCritic(const CriticalQuestion& question, const Search& search, std::span<const Source> sources)
      : question_(question),
        graph_(question.graph),
        search_(search),
        sources_(sources),
        forest_(question, search, sources),
        is_end_(graph_.vertex_count()),
        scratch_(graph_.vertex_count()) {
    for (const VertexId vertex : question.ends.vertices) {
      is_end_[vertex] = std::ranges::binary_search(question.ends.excluded, vertex) ? 0 : 1;
    }
  }

  Critical find() {
    const StageProgress& progress = question_.options.progress;
    Critical critical;
    const FarthestEnd today = worst_of_all(search_.distances(), no_stretch);
    critical.after = critical.before = search_.trip_to(today.position);
    const double floor = good_enough(today.distance, question_.options.epsilon);
    progress(0.15);
    const std::vector<Suspect> suspects = find_suspects(today.distance, progress.part(0.2, 0.7));
    list_severances(
        question_, suspects,
        [&](StretchId stretch) { return forest_.all_stranded(forest_.assess(stretch, scratch_)); }, critical);

    const auto attempt = [&](StretchId stretch, double /*least*/) { return try_closing(stretch); };
    const WorstDetours worst =
        find_worst(suspects, &Suspect::after, &Detour::after, floor,
                   question_.ranks_by_added ? 1 : question_.count, progress.part(0.7, 0.85), attempt);
    critical.detours = worst.detours;
    critical.upper =
        std::max(today.distance, worst.detours.empty() ? worst.rest : worst.detours.front().after);
    if (!worst.detours.empty()) {
      critical.after = measure_in_full(worst.detours.front().stretch).first;
    }
    if (question_.ranks_by_added) {
      critical.detours =
          find_worst(suspects, &Suspect::added, &Detour::added, rounding_slack * today.distance,
                     question_.count, progress.part(0.85, 0.95), attempt)
              .detours;
      for (Detour& detour : critical.detours) {
        const bool keeps_worst = question_.stretches.around(today.position.vertex) != detour.stretch &&
                                 !strands(detour.stretch, today.position.vertex);
        detour.after = keeps_worst || detour.after >= today.distance ? std::max(detour.after, today.distance)
                                                                     : measure_in_full(detour.stretch).second;
        progress(0.95);
      }
    }
    critical.work = search_.work();
    return critical;
  }

 private:
  bool strands(StretchId stretch, VertexId vertex) {
    return forest_.is_stranded(vertex, forest_.assess(stretch, scratch_));
  }

  /// Raises `worst` by the ends at a vertex and on its edges, but for those of the stretch. Unless it
  /// `is_exact`, it takes an edge's peak for its bends.
  template <typename DistanceOf>
  void look_around(VertexId vertex, const DistanceOf& distance_of, StretchId stretch, bool is_exact,
                   FarthestEnd& worst) const {
    const double own = distance_of(vertex);
    if (own == closed || question_.is_member[vertex] == 0) {
      return;
    }
    worst = is_end_[vertex] != 0 && own > worst.distance ? FarthestEnd{{vertex}, own} : worst;
    for (ArcId arc = graph_.first_arc[vertex];
         (question_.ends_anywhere || question_.ends.bends) && arc < graph_.first_arc[vertex + 1]; ++arc) {
      const ArcId edge = graph_.edge_of(arc);
      const VertexId tail = graph_.tail(edge);
      const Span span{distance_of(tail), distance_of(graph_.arcs[edge].head),
                      arc_weight(graph_, edge, forest_.direction()),
                      arc_weight(graph_, edge, opposite(forest_.direction()))};
      if (std::max(span.at_tail, span.at_head) == closed || std::min(span.forward, span.backward) == closed ||
          (stretch != no_stretch && question_.stretches.of_arc(arc) == stretch) ||
          span.peak() <= worst.distance || !question_.is_road(edge)) {
        continue;
      }
      if (question_.ends_anywhere || !is_exact) {
        worst = {{tail, edge, span.peak_share()}, span.peak()};
        continue;
      }
      for (const double share : question_.ends.bends(edge)) {
        worst = span.at(share) > worst.distance ? FarthestEnd{{tail, edge, share}, span.at(share)} : worst;
      }
    }
  }

  FarthestEnd worst_of_all(const Distances& distances, StretchId stretch) const {
    FarthestEnd worst;
    for (const VertexId vertex : question_.ends.vertices) {
      look_around(
          vertex, [&](VertexId other) { return distances[other]; }, stretch, true, worst);
    }
    return worst;
  }

  std::vector<Suspect> find_suspects(double today, const StageProgress& progress) const {
    const Load demand(question_, forest_, true);
    std::vector<double> worst(graph_.vertex_count());
    for_indices(worst.size(), [&](VertexId vertex) {
      FarthestEnd around{.distance = -closed};
      look_around(
          vertex, [&](VertexId other) { return search_.distances()[other]; }, no_stretch, false, around);
      worst[vertex] = around.distance;
    });
    worst = forest_.most_below(std::move(worst));
    return for_each_stretch<Suspect>(
        question_, progress, [&](StretchId stretch, LocalSearch& scratch, std::vector<Suspect>& found) {
          const Damage damage = forest_.assess(stretch, scratch);
          Suspect suspect{stretch, demand.stranded(stretch, damage)};
          for (const auto& [top, delay] : damage.delayed) {
            suspect.after = std::max(suspect.after, worst[top] + delay);
            suspect.added += question_.ranks_by_added ? demand.below(top) * delay : 0;
          }
          if (suspect.stranding.amount > 0 || suspect.after > today || suspect.added > 0) {
            found.push_back(suspect);
          }
        });
  }

  /// Its `after` is that of the ends below the stretch.
  Detour try_closing(StretchId stretch) {
    forest_.reroute(stretch, scratch_);
    const std::array<VertexId, 2> tops = forest_.tops_of(stretch);
    const auto distance_of = [&](VertexId vertex) {
      return forest_.is_below(vertex, tops) ? scratch_[vertex] : search_.distances()[vertex];
    };
    FarthestEnd worst;
    double added = question_.weights.empty() ? NAN : 0;
    for (const VertexId vertex : scratch_.touched()) {
      look_around(vertex, distance_of, stretch, true, worst);
      added += question_.weights.empty()
                   ? 0
                   : question_.weights[vertex] * (scratch_[vertex] - search_.distances()[vertex]);
    }
    return {stretch, worst.distance, added};
  }

  /// The longest trip with the stretch closed, and its cost.
  std::pair<Trip, double> measure_in_full(StretchId stretch) {
    std::vector<Source> sources;
    std::ranges::copy_if(sources_, std::back_inserter(sources), [&](const Source& source) {
      return question_.stretches.around(source.position.vertex) != stretch;
    });
    Search search((trial_ ? *trial_ : trial_.emplace(graph_, question_.stretches)).without(stretch));
    search.start(sources, forest_.direction());
    search.extend();
    const FarthestEnd worst = worst_of_all(search.distances(), stretch);
    return worst.distance < 0 ? std::pair(Trip{}, 0.0)
                              : std::pair(search.trip_to(worst.position), worst.distance);
  }

  const CriticalQuestion& question_;
  const Graph& graph_;
  const Search& search_;
  std::span<const Source> sources_;
  Forest forest_;
  Flags is_end_;
  LocalSearch scratch_;
  std::optional<TrialGraph> trial_;
};

}  // namespace

Critical critical_for_reach(const CriticalQuestion& question, const Search& search,
                            std::span<const Source> sources) {
  return ReachCritic(question, search, sources).find();
}

}  // namespace roadspan
