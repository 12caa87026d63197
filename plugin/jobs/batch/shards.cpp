#include "plugin/jobs/batch/records.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogrsf_frmts.h>

#include <map>
#include <utility>

#include <set>
#include "core/base/text.hpp"
#include "io/read/vector/damage_checks.hpp"
#include "io/write/destination.hpp"
#include "io/write/geopackage.hpp"

namespace roadspan {
namespace {

Error damaged_shard(const InputFile& part, const std::string& detail) {
  return {"damaged", part.name, "this shard is damaged (" + detail + ")",
          "Run it again with " + mention("--overwrite")};
}

std::vector<std::string> read_records(const InputFile& part) {
  GdalScope scope;
  check_geopackage(part);
  const Dataset dataset = open_geopackage(part.path, false);
  OGRLayer* table = dataset ? dataset->GetLayerByName(shard_table) : nullptr;
  if (table == nullptr || table->GetLayerDefn()->GetFieldCount() != 1) {
    throw Error("batch-mismatch", part.name, "this is no shard of a batch",
                "Give the GeoPackages that `roadspan batch " + mention("--shard") + "` wrote");
  }
  std::vector<std::string> records;
  for (const auto& feature : *table) {
    int size = 0;
    const GByte* bytes = feature->GetFieldAsBinary(0, &size);
    records.emplace_back(bytes, bytes + size);
  }
  if (scope.failed() || records.empty()) {
    throw damaged_shard(part, scope.take_failure("it is empty"));
  }
  return records;
}

struct ShardContent {
  BatchHeader header;
  std::vector<std::string> records;  ///< One for each of its regions, and all whole.
  std::set<std::string> rules;       ///< By which those were measured.
};

ShardContent read_part(const InputFile& file) {
  std::vector<std::string> records = read_records(file);
  const std::optional<BatchHeader> header = header_from_record(records.front(), file.name);
  if (!header) {
    throw damaged_shard(file, "its header fails its checksum");
  }
  ShardContent part{*header, {}};
  for (std::uint64_t region = header->shard.index; region < header->region_count;
       region += header->shard.count) {
    const std::size_t next = part.records.size() + 1;
    const auto outcome = next < records.size() ? outcome_from_record(records[next], file.name) : std::nullopt;
    if (!outcome || !outcome->region || outcome->region->id != region) {
      throw damaged_shard(file, fmt::format("region {} cannot be read", region));
    }
    part.rules.insert(outcome->rules);
    part.records.push_back(std::move(records[next]));
  }
  return part;
}

void check_all_present(const std::map<std::uint64_t, std::string>& seen, std::uint64_t count) {
  constexpr std::size_t most_listed = 20;
  std::vector<std::string> missing;
  for (std::uint64_t index = 0; index < count && missing.size() < most_listed; ++index) {
    if (!seen.contains(index)) {
      missing.push_back(fmt::format("{}/{}", index, count));
    }
  }
  if (!missing.empty()) {
    throw Error("batch-mismatch", seen.begin()->second,
                fmt::format("its batch is missing {}: {}{}", counted(count - seen.size(), "shard"),
                            fmt::join(missing, ", "), missing.size() < count - seen.size() ? ", ..." : ""),
                "Run those with " + mention("--shard") + ", and give merge all the parts");
  }
}

}  // namespace

std::vector<Outcome> shard_outcomes(const InputFile& part) {
  std::vector<Outcome> outcomes;
  for (const std::string& record : read_part(part).records) {
    outcomes.push_back(outcome_from_record(record, part.name).value());
  }
  return outcomes;
}

JoinedShards join_shards(const std::vector<InputFile>& parts) {
  JoinedShards joined;
  std::map<std::uint64_t, std::string> seen;
  std::set<std::string> rules;
  for (const InputFile& part : parts) {
    auto [header, records, own_rules] = read_part(part);
    rules.merge(own_rules);
    if (seen.empty()) {
      joined = {header, std::vector<std::string>(header.region_count)};
    }
    const Shard shard = header.shard;
    if (header.fingerprint != joined.header.fingerprint || shard.count != joined.header.shard.count ||
        header.region_count != joined.header.region_count) {
      throw Error("batch-mismatch", part.name,
                  "its inputs, options or number of shards do not match those of " + parts.front().name,
                  "Merge only the parts of one batch");
    }
    if (const auto [other, is_new] = seen.try_emplace(shard.index, part.name); !is_new) {
      throw Error(
          "batch-mismatch", part.name,
          fmt::format("shard {}/{} is repeated: {} is the same one", shard.index, shard.count, other->second),
          "Give each part once");
    }
    if (header.terms.figures.size() > joined.header.terms.figures.size()) {
      joined.header.terms = header.terms;
    }
    for (std::size_t index = 0; index < records.size(); ++index) {
      joined.records[shard.index + index * shard.count] = std::move(records[index]);
    }
  }
  check_all_present(seen, joined.header.shard.count);
  joined.header.shard = {};
  if (rules.size() > 1 || rules.contains("")) {
    joined.header.warnings.push_back(
        {"earlier-rules",
         "Some regions were measured by an earlier release, or by other rules or CRS files than the rest. "
         "Run each shard again with " +
             mention("--resume") +
             ", which measures again whatever a correction may change, and then merge."});
  }
  return joined;
}

}  // namespace roadspan
