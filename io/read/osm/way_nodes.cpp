#include "io/read/osm/way_nodes.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/lines/stacked_nodes.hpp"
#include "io/read/stream/feature_stream.hpp"

namespace roadspan {
namespace {

/// In degrees, under a millimetre. It keeps a train from sharing its point with a road.
constexpr double above_the_road = 4e-9;

bool is_level_crossing(std::span<const OsmTag> tags) {
  return std::ranges::any_of(tags, [](const OsmTag& tag) {
    return tag.key == "railway" && is_one_of(tag.value, {"level_crossing", "crossing"});
  });
}

constexpr std::size_t ids_in_bucket = 8;

}  // namespace

WayNodes::Range WayNodes::add(std::span<const OsmNode> nodes) {
  check_point_count(ids_.size() + nodes.size(), file_.name);
  const Range range{static_cast<std::uint32_t>(ids_.size()), static_cast<std::uint32_t>(nodes.size())};
  for (const OsmNode& node : nodes) {
    ids_.push_back(node.id);
    if (node.location.is_known()) {
      located_.push_back(node);
    }
  }
  return range;
}

void WayNodes::place(const std::function<Obstacle(std::span<const OsmTag>)>& obstacle_of,
                     bool keeps_nodes_apart, const StageProgress& progress) {
  const std::vector<std::int64_t> ids = std::move(ids_);
  const NodeIndex index(ids, [&](double share) { progress(0.2 * share); });
  locations_.resize(index.size());
  traits_.resize(index.size());
  const auto visit = [&](OsmNode node, std::span<const OsmTag> tags) {
    const std::optional<std::uint32_t> number = index.find(node.id);
    if (!number) {
      return;
    }
    if (OsmLocation& location = locations_[*number]; !location.is_known()) {
      location = node.location;
    } else if (location != node.location) {
      throw holds_history(file_);
    }
    if (!tags.empty()) {
      const Obstacle obstacle = obstacle_of(tags);
      traits_[*number] = (obstacle != Obstacle::none ? barrier : 0) |
                         (obstacle == Obstacle::gate ? gate : 0) |
                         (is_level_crossing(tags) ? level_crossing : 0);
    }
  };
  read_osm(file_, [&](double share) { progress(0.2 + 0.7 * share); }, {.node = visit});
  for (const OsmNode& node : std::exchange(located_, {})) {
    const std::uint32_t number = index.find(node.id).value_or(0);
    locations_[number] = node.location;
    traits_[number] |= node.has_real_id() ? 0 : made_up;
  }
  nodes_.resize(ids.size());
  std::atomic<std::size_t> done = 0;
  for_blocks(nodes_.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t use = begin; use < end; ++use) {
      nodes_[use] = index.find(ids[use]).value_or(0);
    }
    progress(0.9 + 0.1 * static_cast<double>(done += end - begin) / static_cast<double>(nodes_.size() + 1));
  });
  if (keeps_nodes_apart) {
    moved_ = unstack_nodes(locations_.size(), [&](std::size_t node) {
      return locations_[node].is_known() && (traits_[node] & made_up) == 0 ? locations_[node].point()
                                                                           : Point{NAN, NAN};
    });
  }
  for (const auto& [node, point] : moved_) {
    traits_[node] |= moved;
  }
}

void WayNodes::check_placed() const {
  if (!locations_.empty() && std::ranges::none_of(locations_, &OsmLocation::is_known)) {
    throw Error("missing-part", file_.name, "it has ways, but none of the nodes that say where they are",
                "In an Overpass query, end with `out geom`; with `osmium tags-filter`, leave out -R");
  }
}

void WayNodes::trace(Range range, Rails rails, Shape& shape) const {
  shape.points.clear();
  shape.points.reserve(range.count);  // The stretches point into it.
  shape.stretches.clear();
  shape.barriers.clear();
  shape.gates.clear();
  std::size_t start = 0;
  const auto end_stretch = [&] {
    shape.stretches.push_back(std::span(shape.points).subspan(std::exchange(start, shape.points.size())));
  };
  for (std::uint32_t index = 0; index < range.count; ++index) {
    const std::uint32_t node = nodes_[range.first + index];
    if (!locations_[node].is_known()) {
      end_stretch();
      continue;
    }
    const std::uint8_t traits = traits_[node];
    Point& point =
        shape.points.emplace_back((traits & moved) != 0 ? moved_.at(node) : locations_[node].point());
    if ((traits & level_crossing) != 0 && (index == 0                 ? rails.at_first
                                           : index + 1 == range.count ? rails.at_last
                                                                      : rails.between)) {
      point.x -= std::copysign(above_the_road, point.x);
    } else if ((traits & barrier) != 0) {
      shape.barriers.push_back(point);
      if ((traits & gate) != 0) {
        shape.gates.push_back(point);
      }
    }
  }
  end_stretch();
}

NodeIndex::NodeIndex(std::span<const std::int64_t> ids, const StageProgress& progress)
    : ids_(ids.size()), starts_(1) {
  if (ids.empty()) {
    return;
  }
  const auto [least, greatest] = std::ranges::minmax(ids);
  least_ = least;
  while (bucket_of(greatest) > ids.size() / ids_in_bucket + 1) {
    ++shift_;
  }
  // A counting sort into the buckets leaves only short runs to compare.
  starts_.resize(bucket_of(greatest) + 2);
  for (const std::int64_t id : ids) {
    ++starts_[bucket_of(id)];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  progress(0.2);
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    ids_[--starts_[bucket_of(*id)]] = *id;
  }
  progress(0.5);
  for_indices(starts_.size() - 1, [&](std::size_t bucket) {
    tbb::parallel_sort(ids_.begin() + starts_[bucket], ids_.begin() + starts_[bucket + 1]);
  });

  progress(0.8);
  ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  std::ranges::fill(starts_, 0);
  for (const std::int64_t id : ids_) {
    ++starts_[bucket_of(id) + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::optional<std::uint32_t> NodeIndex::find(std::int64_t id) const {
  const std::uint64_t bucket = bucket_of(id);
  if (bucket >= starts_.size() - 1) {
    return std::nullopt;
  }
  const auto end = ids_.begin() + starts_[bucket + 1];
  const auto found = std::lower_bound(ids_.begin() + starts_[bucket], end, id);
  return found != end && *found == id ? std::optional<std::uint32_t>(found - ids_.begin()) : std::nullopt;
}

}  // namespace roadspan
