// The relations whose tags belong to their ways: ferries, car trains, and squares that are mapped as
// multipolygons.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include <optional>
#include "io/read/osm/osm_file.hpp"

namespace roadspan {

/// A way as a part of one relation.
struct MemberWay {
  OsmWay way;                    ///< With the relation's tags, where it has none of its own.
  double weight = 1;             ///< How much of it one trip uses: half, if the trip back takes another way.
  bool shares_duration = false;  ///< Its `duration` is the relation's, of which it takes a part.
  bool has_own_access = false;   ///< Then the way is open as it says, even to those whom no relation takes.
  bool is_terminus_first = false;  ///< No other leg ends where it starts.
  bool is_terminus_last = false;
};

struct Itinerary {
  enum class Kind { ferry, train, square };

  Kind kind = Kind::ferry;
  std::vector<MemberWay> legs;
  bool is_whole = true;  ///< The file has all its ways.
};

class Relations {
 public:
  /// Nothing for a relation that is not read.
  static std::optional<Itinerary::Kind> kind_of(const OsmRelation& relation);

  void add(OsmRelation relation);

  /// Reads the ways of the file again, if there is any relation. Those with a duration come first. Their text
  /// lives as long as this object.
  std::vector<Itinerary> itineraries(const InputFile& file, const StageProgress& progress);

 private:
  void keep_text(OsmObject& object);
  Itinerary itinerary_of(const OsmRelation& relation) const;

  std::vector<OsmRelation> relations_;
  std::unordered_map<std::int64_t, OsmWay> ways_;  ///< The members. One that has not been found has no nodes.
  std::unordered_map<std::int64_t, int> relation_counts_;  ///< By way.
  std::deque<std::string> texts_;
};

}  // namespace roadspan
