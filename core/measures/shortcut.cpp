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

/// Keeps a shortcut's work and its progress, which no count of steps can foretell.
class Trials {
 public:
  Trials(SearchPair& searches, const Ends& ends, const SolveOptions& options)
      : searches_(searches), ends_(ends), options_(options) {}

  void pause() const { options_.progress(share_); }
  void set_share(double share) {
    share_ = share;
    pause();
  }
  const Work& work() const { return work_; }

  /// Exact. The separator would not know of a link.
  Solution diameter(const std::optional<Link>& link = std::nullopt) {
    use(link);
    SolveOptions exact = options_;
    exact.epsilon = 0;
    exact.method = link ? Method::portals : Method::automatic;
    exact.progress = options_.progress.part(share_, share_);
    Solution solution = find_diameter(searches_, ends_, exact);
    use(std::nullopt);
    work_ += solution.work;
    return solution;
  }

  struct FarPair {
    double distance;
    std::vector<double> from_start;
    std::vector<double> to_finish;
  };

  /// The distances with no link: between the two ends of a trip, and between them and some positions.
  FarPair far_pair(const Trip& trip, std::span<const Position> positions) {
    FarPair pair{};
    searches_.side_by_side(2, [&](std::size_t lane, Search& search) {
      search.start(lane == 0 ? trip.start : trip.finish, static_cast<Direction>(lane));
      (lane == 0 ? pair.from_start : pair.to_finish) = search.settle(positions);
    });
    pair.distance = searches_[0].settle(trip.finish);
    work_ += searches_.take_work();
    return pair;
  }

 private:
  void use(const std::optional<Link>& link) {
    searches_[0].set_link(link);
    searches_[1].set_link(link);
  }

  SearchPair& searches_;
  const Ends& ends_;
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

Shortcut find_shortcut(SearchPair& searches, const Ends& ends, const LinkRules& rules,
                       const SolveOptions& options) {
  Trials trials(searches, ends, options);
  Shortcut best{trials.diameter()};
  best.after = best.before;
  LinkTree tree(rules, [&] { trials.pause(); });
  std::set<std::pair<Position, Position>> tried;
  for (Trip route = best.before.trip;;) {
    trials.set_share(1 - 2.0 / static_cast<double>(tried.size() + 3));
    const auto [distance, from_start, to_finish] = trials.far_pair(route, rules.vertices);
    tree.add_far_pair(distance, from_start, to_finish);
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
    Solution with = trials.diameter(link);
    route = with.trip;
    consider(best, *link, std::move(with));
  }
  const double ties = best.lower * (1 + 4 * tie);
  best.lower = certified_lower(searches.graph(), best.after.diameter,
                               best.after.diameter <= (1 + options.epsilon) * best.lower ? best.lower : ties,
                               options.epsilon);
  best.after.work = trials.work();
  return best;
}

Ranking rank_links(SearchPair& searches, const Ends& ends, std::span<const Link> links,
                   const SolveOptions& options) {
  Trials trials(searches, ends, options);
  Ranking ranking{{trials.diameter()}};
  Shortcut& best = ranking.best;
  best.after = best.before;
  std::vector<Position> stops;
  for (const Link& link : links) {
    stops.insert(stops.end(), {link.from, link.to});
  }
  const auto [distance, from_start, to_finish] = trials.far_pair(best.before.trip, stops);
  for (const Link& link : links) {
    trials.set_share(static_cast<double>(ranking.diameters.size()) / static_cast<double>(links.size()));
    double diameter = best.before.diameter;
    const std::size_t from = 2 * ranking.diameters.size();
    if (std::min(from_start[from] + to_finish[from + 1], from_start[from + 1] + to_finish[from]) + link.cost <
        diameter * (1 - tie)) {
      Solution with = trials.diameter(link);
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
