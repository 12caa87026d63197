// What journals and shards store. A record is a format version, a checksum, and then the value in cereal's
// portable binary form. Released formats must keep opening: to change one, raise `format_version` and go on
// reading the old one here.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/input_files.hpp"
#include "io/write/write_results.hpp"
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

struct JoinedShards {
  BatchHeader header;
  std::vector<std::string> records;  ///< One for each region, in order.
};

/// The outcomes in one part, in order. Throws if it is damaged.
std::vector<Outcome> shard_outcomes(const InputFile& part);

/// Throws if a part is missing, repeated, damaged or from another batch.
JoinedShards join_shards(const std::vector<InputFile>& parts);

// From the records of finished regions to one set of results, for a batch and for a merge alike.

/// The outcomes in the CRS of the first that has one. A region that cannot be brought into it becomes
/// `failed`. `record` gives each of the `count` records, and `file` is named if one is damaged.
Results combine_results(const MeasureTerms& terms, std::size_t count,
                        const std::function<std::string(std::size_t)>& record, const std::string& file);

/// One warning for each code that the regions have, with the number of regions and the first of them.
Warnings combine_warnings(std::span<const Outcome> outcomes);

}  // namespace roadspan
