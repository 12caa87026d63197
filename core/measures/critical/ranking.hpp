// What the two kinds of `critical` share: who is stranded, and how the worst are chosen.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <functional>
#include <span>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/measures/critical/forest.hpp"

namespace roadspan {

/// Calls `work(stretch, scratch, found)` for each, in parallel, and returns what it added to `found`.
template <typename Item, typename Work>
std::vector<Item> for_each_stretch(const CriticalQuestion& question, const StageProgress& progress,
                                   const Work& work) {
  tbb::enumerable_thread_specific<LocalSearch> scratch(question.graph.vertex_count());
  return collect<Item>(
      {question.stretches.count(), 2048}, progress,
      [&](StretchId stretch, std::vector<Item>& found) { work(stretch, scratch.local(), found); });
}

struct Stranding {
  double amount = 0;
  VertexId heaviest = no_vertex;  ///< The stranded vertex that holds the most of it.
};

/// Demand or road length, as a forest carries it: each edge counts at the vertex from which it is entered.
class Load {
 public:
  /// Of the question's demand, or else of all road length. The question and the forest must outlive it.
  Load(const CriticalQuestion& question, const Forest& forest, bool is_demand);

  double below(VertexId top) const { return below_[top]; }
  double of_edge(ArcId edge) const;
  double of_stretch(StretchId stretch) const;

  /// Beyond the stretch itself.
  Stranding stranded(StretchId stretch, const Damage& damage) const;

 private:
  const CriticalQuestion& question_;
  const Forest& forest_;
  bool is_demand_;
  std::vector<double> own_;
  std::vector<double> below_;
  std::vector<VertexId> heaviest_below_;
};

/// A stretch, with what it cuts off, or else with bounds on the harm of its detour.
struct Suspect {
  StretchId stretch;
  Stranding stranding;
  double after = 0;
  double added = 0;
};

/// Sets the severances, and what the first strands. `stranded_by` gives the vertices that a stretch strands.
void list_severances(const CriticalQuestion& question, std::span<const Suspect> suspects,
                     const std::function<std::vector<VertexId>(StretchId)>& stranded_by, Critical& critical);

struct WorstDetours {
  std::vector<Detour> detours;
  double rest = 0;  ///< None that is not among them gives more.
};

/// The `count` whose value is greatest, and over `floor`. They are tried in falling order of their bounds,
/// until none can win. `attempt(stretch, least)` need give the true value only if that is over `least`, and
/// otherwise a bound.
WorstDetours find_worst(std::span<const Suspect> suspects, double Suspect::*bound, double Detour::*value,
                        double floor, std::size_t count, const StageProgress& progress,
                        const std::function<Detour(StretchId, double)>& attempt);

}  // namespace roadspan
