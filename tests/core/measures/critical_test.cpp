#include "core/measures/critical/critical.hpp"

#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {
namespace {

/// What closing a stretch does, found by closing it.
struct Harm {
  double after = 0;
  double added = 0;
  double cut_off = 0;
  std::set<VertexId> stranded;
  bool is_tied = false;  ///< Two parts have the most road, so either may stay.
};

/// A seeded graph with ends, demand and perhaps stations.
class CriticalCase {
 public:
  CriticalCase(unsigned seed, bool has_stations)
      : dice_(seed),
        graph_(random_road_sketch(seed, 14).graph()),
        stretches_(graph_, [](ArcId) { return false; }),
        direction_(static_cast<Direction>(seed / 6 % 2)),
        question{.graph = graph_, .stretches = stretches_} {
    question.is_member.resize(graph_.vertex_count());
    members_ = random_component(graph_, dice_);
    if (has_stations) {
      for (const VertexId station : some_of(all_vertices(graph_), 0.06, dice_)) {
        sources_.push_back({{station}, dice_.chance(0.3) ? 2.0 : 0});
      }
      const std::vector<double> costs = costs_in(graph_, no_stretch);
      members_ = all_vertices(graph_);
      std::erase_if(members_, [&](VertexId vertex) { return costs[vertex] == closed; });
    }
    for (const VertexId vertex : members_) {
      question.is_member[vertex] = 1;
    }
    const bool has_places = seed / 3 % 2 == 0;
    ends_ = has_places ? some_of(members_, 0.3, dice_) : members_;
    question.weights.resize(has_places ? graph_.vertex_count() : 0);
    for (const VertexId place : has_places ? ends_ : std::vector<VertexId>()) {
      question.weights[place] = dice_.below(5);
    }
    question.ends = {ends_};
    question.is_road = [this](ArcId arc) { return is_between(question.is_member, arc); };
    question.length_of = [this](ArcId arc) { return 1 + graph_.edge_of(arc) % 7 / 4.0; };
    question.count = 1 + dice_.below(6);
    question.ranks_by_added = has_stations && has_places && dice_.chance(0.5);
    question.options.epsilon = dice_.chance(0.5) ? 0 : 0.1;
  }

  Critical solve() const {
    if (sources_.empty()) {
      return critical_for_diameter(question);
    }
    Search search(graph_);
    search.start(sources_, direction_);
    search.extend();
    return critical_for_reach(question, search, sources_);
  }

  /// Of no stretch, today's figure.
  Harm harm_of(StretchId stretch) const {
    TrialGraph trial(graph_, stretches_);
    const Graph& graph = stretch == no_stretch ? graph_ : trial.without(stretch);
    const auto is_inside = [&](VertexId vertex) {
      return stretch != no_stretch && stretches_.around(vertex) == stretch;
    };
    const auto is_open = [&](ArcId arc) {
      return std::min(graph.arcs[arc].weight, graph.arcs[graph.arcs[arc].twin].weight) != closed;
    };
    Harm harm;
    Flags stays(graph.vertex_count());
    if (sources_.empty()) {
      const Matrix distance = floyd_warshall(graph);
      double most = -1;
      for (const VertexId root : members_) {
        Flags part(graph.vertex_count());
        for (const VertexId vertex : members_) {
          part[vertex] = distance[root][vertex] + distance[vertex][root] != closed ? 1 : 0;
        }
        double length = is_inside(root) ? -2 : 0;
        for (const ArcId edge : edges_in(graph)) {
          length += is_open(edge) && is_between(part, edge) ? question.length_of(edge) : 0;
        }
        harm.is_tied = length == most ? harm.is_tied || part != stays : length < most && harm.is_tied;
        stays = length > most ? part : stays;
        most = std::max(most, length);
      }
      for (const VertexId from : ends_) {
        for (const VertexId to : ends_) {
          harm.after = std::max(harm.after, stays[from] + stays[to] == 2 ? distance[from][to] : 0);
        }
      }
    } else {
      const std::vector<double> before = costs_in(graph_, no_stretch);
      const std::vector<double> costs = costs_in(graph, stretch);
      std::ranges::transform(costs, stays.begin(), [](double cost) { return cost != closed ? 1 : 0; });
      for (const VertexId end : ends_) {
        harm.after = std::max(harm.after, stays[end] != 0 ? costs[end] : 0);
        harm.added += stays[end] != 0 && !question.weights.empty()
                          ? question.weights[end] * (costs[end] - before[end])
                          : 0;
      }
    }
    for (const VertexId vertex : members_) {
      if (stays[vertex] == 0 && !is_inside(vertex)) {
        harm.stranded.insert(vertex);
        harm.cut_off += question.weights.empty() ? 0 : question.weights[vertex];
      }
    }
    for (const ArcId edge : question.weights.empty() ? edges_in(graph) : std::vector<ArcId>()) {
      harm.cut_off +=
          is_open(edge) && question.is_road(edge) && !is_between(stays, edge) ? question.length_of(edge) : 0;
    }
    return harm;
  }

  double delay_of(const Trip& trip) const {
    const Position station = direction_ == Direction::forward ? trip.start : trip.finish;
    return sources_.empty() ? 0 : std::ranges::find(sources_, station, &Source::position)->distance;
  }

 private:
  bool is_between(const Flags& flags, ArcId arc) const {
    return flags[graph_.tail(arc)] + flags[graph_.arcs[arc].head] == 2;
  }

  std::vector<double> costs_in(const Graph& graph, StretchId stretch) const {
    const Matrix distance = floyd_warshall(graph);
    std::vector<double> costs(graph.vertex_count(), closed);
    for (const auto& [position, delay] : sources_) {
      const VertexId station = position.vertex;
      for (VertexId vertex = 0;
           vertex < costs.size() && (stretch == no_stretch || stretches_.around(station) != stretch);
           ++vertex) {
        costs[vertex] =
            std::min(costs[vertex], delay + (direction_ == Direction::forward ? distance[station][vertex]
                                                                              : distance[vertex][station]));
      }
    }
    return costs;
  }

  Dice dice_;
  Graph graph_;
  Stretches stretches_;
  Direction direction_;
  std::vector<Source> sources_;
  std::vector<VertexId> members_;
  std::vector<VertexId> ends_;

 public:
  CriticalQuestion question;
};

void check_against_closing_each(const CriticalCase& own) {
  const CriticalQuestion& question = own.question;
  const double before = own.harm_of(no_stretch).after;
  const double floor = before * (1 + question.options.epsilon) * (1 + 1e-9);
  std::vector<Harm> harms;
  std::vector<double> ranked;
  double worst = before;
  for (StretchId stretch = 0; stretch < question.stretches.count(); ++stretch) {
    const Harm& harm = harms.emplace_back(own.harm_of(stretch));
    if (harm.is_tied) {
      return;
    }
    worst = std::max(worst, harm.cut_off == 0 ? harm.after : 0);
    if (harm.cut_off == 0 && (question.ranks_by_added ? harm.added > 1e-9 * before : harm.after > floor)) {
      ranked.push_back(question.ranks_by_added ? harm.added : harm.after);
    }
  }
  std::ranges::sort(ranked, std::greater());
  ranked.resize(std::min(ranked.size(), question.count));

  const Critical found = own.solve();
  const double after = found.after.cost() + own.delay_of(found.after);
  REQUIRE(found.before.cost() + own.delay_of(found.before) == Approx(before));
  REQUIRE(after == Approx(worst > floor ? worst : before));
  REQUIRE(is_continuous(question.graph, found.after));
  REQUIRE(at_most(worst, found.upper));
  REQUIRE(found.upper <= after * (1 + question.options.epsilon) * (1 + 1e-9));
  std::erase_if(ranked, [&](double value) { return value < 1e-6 * before; });
  REQUIRE(found.detours.size() >= ranked.size());
  for (std::size_t rank = 0; rank < found.detours.size(); ++rank) {
    const Detour& detour = found.detours[rank];
    REQUIRE(harms[detour.stretch].cut_off == 0);
    REQUIRE(detour.after == Approx(harms[detour.stretch].after));
    REQUIRE((question.ranks_by_added || detour.after > before * (1 + question.options.epsilon)));
    REQUIRE((rank >= ranked.size() ||
             (question.ranks_by_added ? detour.added : detour.after) == Approx(ranked[rank])));
  }

  REQUIRE(found.severances.size() <= question.count);
  REQUIRE(std::ranges::is_sorted(found.severances, std::greater(), &Severance::cut_off));
  const auto is_like = [&](const Harm& harm, const Severance& listed) {
    const std::set<VertexId>& theirs = harms[listed.stretch].stranded;
    return harm.cut_off > 0.8 * listed.cut_off * (1 - 1e-9) && harm.cut_off <= listed.cut_off * (1 + 1e-9) &&
           std::ranges::any_of(harm.stranded, [&](VertexId vertex) { return theirs.contains(vertex); });
  };
  for (const Severance& cut : found.severances) {
    REQUIRE(cut.cut_off == Approx(harms[cut.stretch].cut_off));
    REQUIRE(std::ranges::count_if(found.severances, [&](const Severance& other) {
              return harms[other.stretch].stranded == harms[cut.stretch].stranded &&
                     !question.weights.empty();
            }) <= 1);
  }
  const double least = found.severances.size() < question.count ? 0 : found.severances.back().cut_off;
  for (const Harm& harm : harms) {
    REQUIRE((harm.cut_off <= least * (1 + 1e-9) ||
             std::ranges::any_of(found.severances,
                                 [&](const Severance& listed) { return is_like(harm, listed); })));
  }
}

}  // namespace

TEST_CASE("the critical roads for the reach are those that closing every stretch in turn finds") {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    check_against_closing_each(CriticalCase(seed, true));
  }
}

TEST_CASE("the critical roads for the diameter are those that closing every stretch in turn finds") {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    check_against_closing_each(CriticalCase(seed, false));
  }
}

}  // namespace roadspan::testing
