#include "io/read/stream/feature_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/text.hpp"
#include "io/gdal/session.hpp"

namespace roadspan {

void check_point_count(std::size_t count, const std::string& file) {
  constexpr std::size_t most_points = 1U << 30U;
  if (count > most_points) {
    throw Error("too-large", file,
                fmt::format("the roads have more than {}, which is the limit", counted(most_points, "point")),
                "Keep fewer with " + mention(OptionId::where) + " or " + mention(OptionId::profile) +
                    ", or cut the input into files for `roadspan batch`");
  }
}

FeatureStream::FeatureStream(LayerRequest request, Fields fields)
    : request_(std::move(request)),
      fields_(std::move(fields)),
      filter_(request_.where, request_.where_option, fields_) {}

PackedWays::PackedWays(const Selection& selection, std::size_t field_count)
    : wants_way_(selection.wants_way), is_selected_(field_count) {
  for (const int field : selection.fields) {
    is_selected_[field] = true;
  }
}

const std::string* PackedWays::if_wanted(const Cells& cells) {
  cells.pack(is_selected_, key_);
  const auto [entry, is_new] = is_wanted_.try_emplace(key_, true);
  if (is_new && wants_way_) {
    entry->second = wants_way_(cells);
  }
  return entry->second ? &entry->first : nullptr;
}

std::vector<bool> FeatureStream::needed_fields(const Selection& selection) {
  std::vector<int> needed = selection.fields;
  needed.insert(needed.end(), filter_.used_fields().begin(), filter_.used_fields().end());
  const auto oneway =
      std::ranges::find_if(needed, [&](int field) { return same_name(fields_[field].name, "oneway"); });
  if (fields_.has_tags() && oneway != needed.end()) {
    implication_ = {*oneway, fields_.require("highway", ""), fields_.require("junction", "")};
    needed.insert(needed.end(), {implication_->highway, implication_->junction});
  }
  std::vector<bool> is_needed(fields_.size());
  for (const int field : needed) {
    is_needed[field] = true;
  }
  return is_needed;
}

void FeatureStream::add_implied_tags(Cells& cells) const {
  if (implication_ && cells[implication_->oneway].empty() &&
      (cells[implication_->highway] == "motorway" ||
       is_one_of(cells[implication_->junction], {"roundabout", "circular"}))) {
    cells.set(implication_->oneway, "yes");
  }
}

bool FeatureStream::admits(const Cells& cells) {
  if (filter_.passes(cells)) {
    return true;
  }
  // Tagged points and areas are of every kind, and most lack any one tag.
  if (fields_.has_tags() && request_.dimension != Dimension::lines && !filter_.is_of_named_kind(cells)) {
    return false;
  }
  ++dropped_;
  if (filter_.passes_but_for_nulls(cells)) {
    ++dropped_for_nulls_;
  }
  return false;
}

Warnings FeatureStream::filter_warnings(std::string_view proviso) const {
  Warnings warnings;
  const std::string option = mention(request_.where_option);
  if (2 * dropped_for_nulls_ > dropped_) {
    const std::string looser = proviso.empty()
                                   ? filter_.text_that_keeps_nulls()
                                   : fmt::format("({}) AND {}", filter_.text_that_keeps_nulls(), proviso);
    warnings.push_back(
        {"filter-nulls",
         fmt::format(
             "{} dropped {} of {}, {} of them only because a value was null. To keep those, use {} \"{}\".",
             option, counted(dropped_, "feature"), fields_.file(), with_commas(dropped_for_nulls_), option,
             std::string(CPLString(looser).replaceAll('"', "\\\"")))});
  }
  std::set<std::string> absent;
  for (const int field : filter_.used_fields()) {
    if (fields_.is_absent_tag(field)) {
      absent.insert(fields_[field].name);
    }
  }
  if (!absent.empty()) {
    warnings.push_back(
        {"absent-tag",
         fmt::format("Nothing in {} has the tag {}, which {} names, so it is null throughout. Check its "
                     "spelling, and that text is in 'single quotes'.",
                     fields_.file(), quoted_list({absent.begin(), absent.end()}), option)});
  }
  return warnings;
}

}  // namespace roadspan
