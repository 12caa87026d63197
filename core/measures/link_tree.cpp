#include "core/measures/link_tree.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

namespace roadspan {
namespace {

constexpr std::uint32_t leaf_points = 12;

/// Keeps a straight distance from passing a link's length through rounding, in points the size of the
/// Earth.
constexpr double straight_slack = 1e-6;

double straight_between(const Point3& a, const Point3& b) {
  return std::sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
                   (a[2] - b[2]) * (a[2] - b[2]));
}

double shortened(double straight) {
  return std::max(0.0, straight * (1 - straight_slack) - straight_slack);
}

}  // namespace

double length_for_link_count(std::span<const Point3> points, double count) {
  constexpr std::size_t sample_size = 2500;
  const double share =
      count / (0.5 * static_cast<double>(points.size()) * static_cast<double>(points.size()));
  if (share >= 1) {
    return closed;
  }
  std::mt19937_64 random;
  std::vector<Point3> sample;
  std::vector<float> lengths;
  while (sample.size() < sample_size) {
    const Point3& point = points[random() % points.size()];
    for (const Point3& other : sample) {
      lengths.push_back(static_cast<float>(straight_between(point, other)));
    }
    sample.push_back(point);
  }
  const auto last =
      lengths.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(lengths.size()));
  std::nth_element(lengths.begin(), last, lengths.end());
  return *last;
}

LinkTree::LinkTree(const LinkRules& rules, std::function<void()> pause)
    : rules_(rules), pause_(std::move(pause)), rows_(rules.vertices.size()) {
  std::iota(rows_.begin(), rows_.end(), 0);
  add_box(0, rows_.size());
}

std::uint32_t LinkTree::add_box(std::uint32_t begin, std::uint32_t end) {
  const std::vector<Point3>& points = rules_.points;
  Box box{points[rows_[begin]], points[rows_[begin]], begin, end};
  std::size_t widest = 0;
  for (std::uint32_t row = begin; row < end; ++row) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      box.low[axis] = std::min(box.low[axis], points[rows_[row]][axis]);
      box.high[axis] = std::max(box.high[axis], points[rows_[row]][axis]);
    }
  }
  for (std::size_t axis = 1; axis < 3; ++axis) {
    widest = box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest] ? axis : widest;
  }
  const auto index = static_cast<std::uint32_t>(boxes_.size());
  boxes_.push_back(box);
  if (end - begin > leaf_points) {
    const std::uint32_t middle = begin + (end - begin) / 2;
    std::nth_element(rows_.begin() + begin, rows_.begin() + middle, rows_.begin() + end,
                     [&](std::uint32_t a, std::uint32_t b) { return points[a][widest] < points[b][widest]; });
    add_box(begin, middle);
    boxes_[index].second_child = add_box(middle, end);
  }
  return index;
}

void LinkTree::add_far_pair(double distance, std::span<const double> from_start,
                            std::span<const double> to_finish) {
  FarPair pair{distance, std::vector<Distances>(rows_.size()), std::vector<Distances>(boxes_.size())};
  std::transform(rows_.begin(), rows_.end(), pair.of_row.begin(), [&](std::uint32_t row) {
    return Distances{from_start[row], to_finish[row]};
  });
  const auto least = [](Distances a, Distances b) {
    return Distances{std::min(a.from_start, b.from_start), std::min(a.to_finish, b.to_finish)};
  };
  for (std::size_t index = boxes_.size(); index-- > 0;) {
    const Box& box = boxes_[index];
    pair.least_in_box[index] =
        box.second_child == 0
            ? std::accumulate(pair.of_row.begin() + box.begin, pair.of_row.begin() + box.end,
                              Distances{closed, closed}, least)
            : least(pair.least_in_box[index + 1], pair.least_in_box[box.second_child]);
  }
  pairs_.push_back(std::move(pair));
}

LinkTree::Merit LinkTree::merit(std::vector<Distances> FarPair::*distances, std::uint32_t a, std::uint32_t b,
                                double length) const {
  if (length > rules_.max_length) {
    return {closed, length};
  }
  double bound = 0;
  for (const FarPair& pair : pairs_) {
    const Distances at_a = (pair.*distances)[a];
    const Distances at_b = (pair.*distances)[b];
    const double by_link =
        std::min(at_a.from_start + at_b.to_finish, at_b.from_start + at_a.to_finish) + length * rules_.rate;
    bound = std::max(bound, std::min(pair.distance, by_link));
  }
  return {bound, length};
}

LinkTree::Merit LinkTree::merit_of_boxes(std::uint32_t a, std::uint32_t b) const {
  Point3 gap{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    gap[axis] = std::max(
        {0.0, boxes_[a].low[axis] - boxes_[b].high[axis], boxes_[b].low[axis] - boxes_[a].high[axis]});
  }
  return merit(&FarPair::least_in_box, a, b, shortened(straight_between(gap, {})));
}

template <typename Score, typename Take>
void LinkTree::explore(std::uint32_t a, std::uint32_t b, const Score& score, const Take& take) const {
  const Box& first = boxes_[a];
  const Box& second = boxes_[b];
  if (first.second_child == 0 && second.second_child == 0) {
    for (std::uint32_t one = first.begin; one < first.end; ++one) {
      for (std::uint32_t other = a == b ? one + 1 : second.begin; other < second.end; ++other) {
        const std::uint32_t from = std::min(rows_[one], rows_[other]);
        const std::uint32_t to = std::max(rows_[one], rows_[other]);
        const double straight = shortened(straight_between(rules_.points[from], rules_.points[to]));
        if (score(merit(&FarPair::of_row, one, other, straight)) == closed) {
          continue;
        }
        if (const Merit exact = merit(&FarPair::of_row, one, other, rules_.length(from, to));
            score(exact) != closed) {
          take(Link{rules_.vertices[from], rules_.vertices[to], exact.length, exact.length * rules_.rate},
               exact.bound);
        }
      }
    }
    return;
  }
  if (a == b && first.end - first.begin > 64 * leaf_points) {
    pause_();
  }
  if (first.end - first.begin < second.end - second.begin) {
    return explore(b, a, score, take);
  }
  struct Choice {
    std::uint32_t a;
    std::uint32_t b;
    Merit merit;
  };
  const auto choice = [&](std::uint32_t one, std::uint32_t other) {
    return Choice{one, other, merit_of_boxes(one, other)};
  };
  std::array<Choice, 3> choices{choice(a + 1, a == b ? a + 1 : b),
                                choice(first.second_child, a == b ? first.second_child : b),
                                a == b ? choice(a + 1, first.second_child) : Choice{a, b, {closed, closed}}};
  std::sort(choices.begin(), choices.end(),
            [&](const Choice& one, const Choice& other) { return score(one.merit) < score(other.merit); });
  for (const Choice& next : choices) {
    if (score(next.merit) != closed) {
      explore(next.a, next.b, score, take);
    }
  }
}

double LinkTree::least_bound(double ceiling) const {
  explore(
      0, 0, [&](const Merit& merit) { return merit.bound < ceiling ? merit.bound : closed; },
      [&](const Link&, double bound) { ceiling = bound; });
  return ceiling;
}

std::optional<Link> LinkTree::shortest_within(double limit) const {
  std::optional<Link> shortest;
  const auto score = [&](const Merit& merit) {
    return merit.bound <= limit && (!shortest || merit.length < shortest->length) ? merit.length : closed;
  };
  explore(0, 0, score, [&](const Link& link, double) { shortest = link; });
  return shortest;
}

}  // namespace roadspan
