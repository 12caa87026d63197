#include "core/geometry/strip_tree.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <atomic>
#include <numbers>

namespace roadspan {
namespace {

constexpr std::uint32_t leaf_size = 4;
constexpr std::uint32_t fewest_for_a_task = 2048;

/// Exceeds the rounding error of turning a point there and back, as a share of its coordinates.
constexpr double rounding = 0x1p-48;

Point turned_to(Point axis, Point point) {
  return {dot(axis, point), cross(axis, point)};
}

double angle_between(Point a, Point b) {
  return std::atan2(cross(a, b), dot(a, b));
}

/// The box, along `axis`, that holds a strip along `own_axis`.
Box seen_along(Point axis, Point own_axis, const Box& strip) {
  Box box;
  for (const double along : {strip.low.x, strip.high.x}) {
    for (const double across : {strip.low.y, strip.high.y}) {
      box.add(turned_to(axis, along * own_axis + across * Point{-own_axis.y, own_axis.x}));
    }
  }
  return box;
}

}  // namespace

struct StripTree::Pairing {
  const std::function<void(std::uint32_t, std::uint32_t)>& visit;
  const StageProgress& progress;
  std::atomic<std::size_t> done = 0;
};

StripTree::StripTree(std::span<const Ends> segments, double closeness, const StageProgress& progress)
    : closeness_(closeness) {
  for (const Ends& ends : segments) {
    items_.push_back({ends, static_cast<std::uint32_t>(items_.size())});
  }
  nodes_.push_back({0, static_cast<std::uint32_t>(items_.size())});
  for (std::size_t first = 0; first < nodes_.size() && !items_.empty();) {
    const std::size_t last = nodes_.size();
    std::vector<std::uint32_t> middles(last - first);
    const auto shape = [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        fit(nodes_[first + index]);
        middles[index] = divide(nodes_[first + index]);
      }
    };
    for_blocks(middles.size(), shape, 1);
    for (const std::uint32_t middle : middles) {
      if (const Node node = nodes_[first++]; middle != node.begin && middle != node.end) {
        nodes_[first - 1].children = static_cast<std::uint32_t>(nodes_.size());
        nodes_.push_back({node.begin, middle});
        nodes_.push_back({middle, node.end});
      }
    }
    progress(std::min(1.0, static_cast<double>(last) / static_cast<double>(items_.size())));
  }
}

/// Also turns each segment to start at the hub, or else to run along the axis.
void StripTree::fit(Node& node) {
  const auto items = std::span(items_).subspan(node.begin, node.size());
  for (const Point end : items[0].ends) {
    if (!node.hub && std::all_of(items.begin(), items.end(), [&](const Item& item) {
          return item.ends[0] == end || item.ends[1] == end;
        })) {
      node.hub = end;
    }
  }
  Point sum;
  for (Item& item : items) {
    if (node.hub ? item.ends[0] != *node.hub : dot(item.ends[1] - item.ends[0], sum) < 0) {
      std::swap(item.ends[0], item.ends[1]);
    }
    sum = sum + (item.ends[1] - item.ends[0]);
  }
  node.axis = squared(sum) > 0 ? 1 / std::sqrt(squared(sum)) * sum : Point{1, 0};
  for (const auto& [ends, index] : items) {
    node.strip.add(box_of(turned_to(node.axis, ends[0]), turned_to(node.axis, ends[1])));
    if (node.hub) {
      const double sine = closeness_ / std::sqrt(squared(ends[1] - ends[0]));
      const double leeway = sine < 1 ? std::asin(sine) : std::numbers::pi;
      node.fan =
          std::max(node.fan, std::abs(angle_between(node.axis, ends[1] - ends[0])) + leeway + rounding);
    }
  }
  node.strip = node.strip.grown(rounding * std::max(magnitude(node.strip.low), magnitude(node.strip.high)));
}

/// Parts the segments in the middle of whatever sets them farthest apart, and returns where.
std::uint32_t StripTree::divide(const Node& node) {
  if (node.size() <= leaf_size) {
    return node.end;
  }
  const auto items = std::span(items_).subspan(node.begin, node.size());
  const auto traits_of = [&](const Item& item) {
    if (node.hub) {
      return std::array<double, 4>{angle_between(node.axis, item.ends[1] - item.ends[0])};
    }
    const Point from = turned_to(node.axis, item.ends[0]);
    const Point to = turned_to(node.axis, item.ends[1]);
    return std::array{from.y, to.y, from.x, to.x};
  };
  std::array<double, 4> low = traits_of(items[0]);
  std::array<double, 4> high = low;
  double mean_length = 0;
  for (const Item& item : items) {
    const std::array<double, 4> traits = traits_of(item);
    for (std::size_t trait = 0; trait < traits.size(); ++trait) {
      low[trait] = std::min(low[trait], traits[trait]);
      high[trait] = std::max(high[trait], traits[trait]);
    }
    mean_length += std::abs(traits[3] - traits[2]) / node.size();
  }
  // Two parts along the axis would mostly overlap, unless the segments are short for their spread.
  const std::array spreads{high[0] - low[0], high[1] - low[1], high[2] - low[2] - mean_length / 2,
                           high[3] - low[3] - mean_length / 2};
  const auto widest = std::max_element(spreads.begin(), spreads.end()) - spreads.begin();
  const double middle = (low[widest] + high[widest]) / 2;
  const auto rest = std::partition(items.begin(), items.end(),
                                   [&](const Item& item) { return traits_of(item)[widest] < middle; });
  const bool is_parted = rest != items.begin() && rest != items.end();
  return node.begin + (is_parted ? static_cast<std::uint32_t>(rest - items.begin()) : node.size() / 2);
}

void StripTree::near(Point point, double reach, const std::function<void(std::uint32_t)>& visit) const {
  for (std::vector<std::uint32_t> open{0}; !open.empty();) {
    const Node& node = nodes_[open.back()];
    open.pop_back();
    const Point turned = turned_to(node.axis, point);
    if (!node.strip.meets(Box{turned, turned}.grown(reach))) {
      continue;
    }
    if (node.children != 0) {
      open.insert(open.end(), {node.children, node.children + 1});
      continue;
    }
    for (std::uint32_t item = node.begin; item < node.end; ++item) {
      visit(items_[item].index);
    }
  }
}

bool StripTree::may_be_close(const Node& a, const Node& b) const {
  if (a.hub && a.hub == b.hub) {
    return std::abs(angle_between(a.axis, b.axis)) <= a.fan + b.fan;
  }
  return a.strip.grown(closeness_).meets(seen_along(a.axis, b.axis, b.strip)) &&
         b.strip.grown(closeness_).meets(seen_along(b.axis, a.axis, a.strip));
}

void StripTree::join(const Node& a, const Node& b, Pairing& pairing) const {
  const bool is_one = &a == &b;
  if (!is_one && !may_be_close(a, b)) {
    return;
  }
  if (a.children == 0 && b.children == 0) {
    for (std::uint32_t first = a.begin; first < a.end; ++first) {
      for (std::uint32_t second = is_one ? first + 1 : b.begin; second < b.end; ++second) {
        const auto [low, high] = std::minmax(items_[first].index, items_[second].index);
        pairing.visit(low, high);
      }
    }
    if (is_one) {
      pairing.done += a.size();
    }
    return;
  }
  const Node& larger = a.size() >= b.size() ? a : b;
  const Node& smaller = &larger == &a ? b : a;
  const Node& left = nodes_[larger.children];
  const Node& right = nodes_[larger.children + 1];
  const auto join_left = [&] { join(left, is_one ? left : smaller, pairing); };
  const auto join_right = [&] { join(right, is_one ? right : smaller, pairing); };
  if (larger.size() >= fewest_for_a_task) {
    pairing.progress(static_cast<double>(pairing.done) / static_cast<double>(items_.size()));
    tbb::parallel_invoke(join_left, join_right);
  } else {
    join_left();
    join_right();
  }
  if (is_one) {
    join(left, right, pairing);
  }
}

void StripTree::for_each_close_pair(const std::function<void(std::uint32_t, std::uint32_t)>& visit,
                                    const StageProgress& progress) const {
  Pairing pairing{visit, progress};
  join(nodes_[0], nodes_[0], pairing);
}

}  // namespace roadspan
