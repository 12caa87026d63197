#include "io/read/osm/relations.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <set>
#include "core/base/text.hpp"

namespace roadspan {
namespace {

using Kind = Itinerary::Kind;

/// A route's relation also lists its platforms and piers, and the roads that lead to it.
bool is_travelled(Kind kind, const OsmMember& member, const OsmWay& way) {
  if (kind == Kind::square) {
    return is_one_of(member.role, {"", "outer"});
  }
  return !member.role.starts_with("platform") && !member.role.starts_with("stop") &&
         way.tag("highway").empty() && way.tag("man_made") != "pier" && way.tag("public_transport").empty() &&
         way.tag("railway") != "platform" && way.tag("amenity").empty();
}

bool is_access(const OsmTag& tag) {
  return is_one_of(tag.key, {"access", "vehicle", "motor_vehicle", "motorcar", "bicycle", "foot"});
}

/// A way that `is_shared` lets in the travellers of all its ferries, which says nothing of this one.
std::vector<OsmTag> tags_of(Kind kind, const OsmRelation& relation, const OsmWay& way, bool is_shared) {
  std::vector<OsmTag> tags{kind == Kind::square
                               ? OsmTag{"area", "yes"}
                               : OsmTag{"route", kind == Kind::train ? "shuttle_train" : "ferry"}};
  const auto add = [&](const OsmTag& tag) {
    if (std::ranges::count(tags, tag.key, &OsmTag::key) == 0) {
      tags.push_back(tag);
    }
  };
  const bool relation_decides = std::ranges::any_of(
      relation.tags, [&](const OsmTag& tag) { return is_access(tag) && (is_shared || tag.value == "no"); });
  // What is said of a square's outline, or of the rails, is not about those who cross the square or ride the
  // train.
  for (const OsmTag& tag : way.tags) {
    if ((kind == Kind::ferry || way.tag("route") == "shuttle_train") &&
        !(relation_decides && is_access(tag) && tag.value != "no")) {
      add(tag);
    }
  }
  // A relation's direction is not that in which its ways are drawn.
  for (const OsmTag& tag : relation.tags) {
    if (!tag.key.starts_with("oneway")) {
      add(tag);
    }
  }
  return tags;
}

}  // namespace

std::optional<Kind> Relations::kind_of(const OsmRelation& relation) {
  const std::string_view route = relation.tag("route");
  const bool carries_cars = relation.tag("service") == "car_shuttle" || relation.tag("shuttle") == "car" ||
                            relation.tag("motorcar") == "yes" || relation.tag("motor_vehicle") == "yes";
  if (!relation.is_visible) {
    return std::nullopt;
  }
  if (route == "ferry" || route == "shuttle_train" || (route == "train" && carries_cars)) {
    return route == "ferry" ? Kind::ferry : Kind::train;
  }
  return relation.tag("type") == "multipolygon" ? std::optional(Kind::square) : std::nullopt;
}

void Relations::keep_text(OsmObject& object) {
  for (OsmTag& tag : object.tags) {
    tag = {texts_.emplace_back(tag.key), texts_.emplace_back(tag.value)};
  }
}

void Relations::add(OsmRelation relation) {
  keep_text(relation);
  std::set<std::int64_t> listed;
  for (const OsmMember& member : relation.members) {
    relation_counts_[member.way] += listed.insert(member.way).second ? 1 : 0;
    OsmWay& way = ways_[member.way];
    way.id = member.way;
    way.nodes = way.nodes.empty() ? member.nodes : way.nodes;
  }
  relations_.push_back(std::move(relation));
}

std::vector<Itinerary> Relations::itineraries(const InputFile& file, const StageProgress& progress) {
  if (relations_.empty()) {
    return {};
  }
  read_osm(file, progress, {.way = [&](const OsmWay& way) {
             if (const auto member = ways_.find(way.id);
                 member != ways_.end() && way.is_visible && !way.nodes.empty()) {
               keep_text(member->second = way);
             }
           }});
  std::ranges::sort(relations_, {}, [](const OsmRelation& relation) {
    return std::pair(relation.tag("duration").empty(), relation.id);
  });
  std::vector<Itinerary> all(relations_.size());
  std::ranges::transform(relations_, all.begin(),
                         [&](const OsmRelation& relation) { return itinerary_of(relation); });
  return all;
}

Itinerary Relations::itinerary_of(const OsmRelation& relation) const {
  Itinerary itinerary{kind_of(relation).value_or(Kind::square)};
  const auto has_role = [&](const char* role) {
    return std::ranges::count(relation.members, role, &OsmMember::role) > 0;
  };
  const bool has_way_back = has_role("forward") && has_role("backward");
  std::set<std::int64_t> listed;
  std::map<std::pair<std::int64_t, std::int64_t>, int> ends;
  const auto ends_at = [&](const OsmNode& node) -> int& {
    return ends[{node.location.x, node.location.is_known() ? node.location.y : node.id}];
  };
  for (const OsmMember& member : relation.members) {
    const OsmWay& way = ways_.at(member.way);
    // A way may be listed again for the trip back, and the duration is that of one crossing.
    if (!is_travelled(itinerary.kind, member, way) || !listed.insert(member.way).second) {
      continue;
    }
    if (way.nodes.empty()) {
      itinerary.is_whole = false;
      continue;
    }
    MemberWay& leg =
        itinerary.legs.emplace_back(MemberWay{way, has_way_back && !member.role.empty() ? 0.5 : 1});
    leg.way.tags = tags_of(itinerary.kind, relation, way, relation_counts_.at(way.id) > 1);
    leg.has_own_access = std::ranges::any_of(way.tags, is_access);
    const std::string_view duration = leg.way.tag("duration");
    leg.shares_duration = !duration.empty() && duration.data() != way.tag("duration").data();
    ++ends_at(way.nodes.front());
    ++ends_at(way.nodes.back());
  }
  for (MemberWay& leg : itinerary.legs) {
    leg.is_terminus_first = ends_at(leg.way.nodes.front()) == 1;
    leg.is_terminus_last = ends_at(leg.way.nodes.back()) == 1;
  }
  return itinerary;
}

}  // namespace roadspan
