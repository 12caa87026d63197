// What journals and shards store. A record is a format version, a checksum, and then the value in cereal's
// portable binary form. Released formats must keep opening: to change one, raise `format_version` and go on
// reading the old one here.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "plugin/jobs/common/job.hpp"

namespace roadspan {

struct BatchHeader {
  std::string fingerprint;
  Shard shard;
  std::uint64_t region_count = 0;  ///< In all shards together.
  std::uint64_t features = 0;      ///< Of the input that the regions share, or 0.
  Warnings warnings;               ///< About that input.
  MeasureTerms terms;
};

std::string to_record(const BatchHeader& header);
std::string to_record(const Outcome& outcome);

/// Nothing if the record is cut short or damaged. Throws, naming `file`, if a later release wrote it.
std::optional<BatchHeader> header_from_record(std::string_view record, const std::string& file);
std::optional<Outcome> outcome_from_record(std::string_view record, const std::string& file);

}  // namespace roadspan
