#pragma once

#include <string>
#include <vector>

#include "io/files/input_files.hpp"
#include "plugin/jobs/batch/records.hpp"

namespace roadspan {

struct JoinedShards {
  BatchHeader header;
  std::vector<std::string> records;  ///< One for each region, in order.
};

/// The outcomes in one part, in order. Throws if it is damaged.
std::vector<Outcome> shard_outcomes(const InputFile& part);

/// Throws if a part is missing, repeated, damaged or from another batch.
JoinedShards join_shards(const std::vector<InputFile>& parts);

}  // namespace roadspan
