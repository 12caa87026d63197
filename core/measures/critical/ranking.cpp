#include "core/measures/critical/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

namespace roadspan {
namespace {

/// A stretch that strands over this share of what a listed one does, and the same place, is not listed too.
constexpr double much_the_same = 0.8;

}  // namespace

Load::Load(const CriticalQuestion& question, const Forest& forest, bool is_demand)
    : question_(question), forest_(forest), is_demand_(is_demand), own_(question.graph.vertex_count(), 0) {
  const Graph& graph = question.graph;
  if (is_demand && !question.weights.empty()) {
    for (VertexId vertex = 0; vertex < own_.size(); ++vertex) {
      own_[question.stretches.root_of(vertex)] += question.weights[vertex];
    }
  } else {
    for_indices(own_.size(), [&](VertexId vertex) {
      for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
        const ArcId edge = graph.edge_of(arc);
        const bool is_loop_again = arc != edge && graph.arcs[arc].head == vertex;
        own_[vertex] += forest.entrance_of(edge) == vertex && !is_loop_again ? of_edge(edge) : 0;
      }
    });
  }
  below_ = forest.sums_below(own_);
  std::vector<VertexId> themselves(own_.size());
  std::iota(themselves.begin(), themselves.end(), 0);
  heaviest_below_ =
      forest.fold(std::move(themselves), [&](VertexId a, VertexId b) { return own_[b] > own_[a] ? b : a; });
}

double Load::of_edge(ArcId edge) const {
  const Graph& graph = question_.graph;
  const bool counts = question_.is_member[graph.tail(edge)] != 0 &&
                      question_.is_member[graph.arcs[edge].head] != 0 &&
                      (!is_demand_ || (question_.weights.empty() && question_.is_road(edge)));
  return counts ? question_.length_of(edge) : 0;
}

double Load::of_stretch(StretchId stretch) const {
  double sum = 0;
  for (const ArcId arc : question_.stretches.arcs_of(stretch)) {
    const VertexId head = question_.graph.arcs[arc].head;
    sum += is_demand_ && !question_.weights.empty() && question_.stretches.around(head) == stretch
               ? own_[head]
               : of_edge(arc);
  }
  return sum;
}

Stranding Load::stranded(StretchId stretch, const Damage& damage) const {
  Stranding found;
  const auto add = [&](double amount, VertexId heaviest) {
    found = {found.amount + amount, found.heaviest == no_vertex || own_[heaviest] > own_[found.heaviest]
                                        ? heaviest
                                        : found.heaviest};
  };
  for (const VertexId vertex : damage.stranded) {
    add(own_[vertex], vertex);
  }
  for (const VertexId top : damage.stranded_trees) {
    add(below_[top], heaviest_below_[top]);
  }
  const double whole = found.amount;
  for (const ArcId arc : whole > 0 ? question_.stretches.arcs_of(stretch) : std::span<const ArcId>()) {
    const ArcId edge = question_.graph.edge_of(arc);
    found.amount -= forest_.is_stranded(forest_.entrance_of(edge), damage) ? of_edge(edge) : 0;
  }
  return found.amount > rounding_slack * whole ? found : Stranding{};
}

void list_severances(const CriticalQuestion& question, std::span<const Suspect> suspects,
                     const std::function<std::vector<VertexId>(StretchId)>& stranded_by, Critical& critical) {
  std::vector<Suspect> cuts;
  std::ranges::copy_if(suspects, std::back_inserter(cuts),
                       [](const Suspect& own) { return own.stranding.amount > 0; });
  std::ranges::stable_sort(cuts, std::greater(), [](const Suspect& own) { return own.stranding.amount; });
  PagedArray<double> listed_amount(question.graph.vertex_count(), closed);  // Of the last that strands it.
  for (const Suspect& cut : cuts) {
    if (critical.severances.size() == question.count) {
      return;
    }
    if (cut.stranding.amount <= much_the_same * listed_amount[cut.stranding.heaviest]) {
      std::vector<VertexId> stranded = stranded_by(cut.stretch);
      for (const VertexId vertex : stranded) {
        listed_amount.at(vertex) = cut.stranding.amount;
      }
      critical.stranded =
          critical.severances.empty() ? sorted_set(std::move(stranded)) : std::move(critical.stranded);
      critical.severances.push_back({cut.stretch, cut.stranding.amount});
    }
  }
}

WorstDetours find_worst(std::span<const Suspect> suspects, double Suspect::*bound, double Detour::*value,
                        double floor, std::size_t count, const StageProgress& progress,
                        const std::function<Detour(StretchId, double)>& attempt) {
  std::vector<Suspect> order;
  std::ranges::copy_if(suspects, std::back_inserter(order),
                       [](const Suspect& own) { return own.stranding.amount == 0; });
  std::ranges::stable_sort(order, std::greater(), bound);
  WorstDetours worst;
  std::vector<Detour>& best = worst.detours;
  for (std::size_t index = 0; index < order.size(); ++index) {
    const double least = best.size() < count ? floor : good_enough(best.back().*value, 0);
    if (order[index].*bound <= least) {
      worst.rest = std::max(worst.rest, order[index].*bound);
      break;
    }
    const auto in_doubt = std::ranges::lower_bound(order, least, std::greater(), bound) - order.begin();
    progress(static_cast<double>(index) / static_cast<double>(in_doubt));
    if (const Detour detour = attempt(order[index].stretch, least); detour.*value > least) {
      best.insert(std::ranges::upper_bound(best, detour.*value, std::greater(), value), detour);
      best.resize(std::min(best.size(), count));
    } else {
      worst.rest = std::max(worst.rest, detour.*value);
    }
  }
  return worst;
}

}  // namespace roadspan
