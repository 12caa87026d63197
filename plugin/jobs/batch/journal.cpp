#include "plugin/jobs/batch/journal.hpp"

#include <fmt/format.h>

#include <charconv>
#include <system_error>
#include <utility>

#include "io/system/paths.hpp"
#include "io/write/staging.hpp"

namespace roadspan {
namespace {

constexpr std::size_t length_digits = 16;

File open_journal(const std::string& path) {
  return writing(path, [&] { return File(path); });
}

void remove_journal(const std::string& path) {
  std::error_code ignored;
  std::filesystem::remove(native_path(path), ignored);
}

/// Empty if no whole record starts there.
std::string record_at(const File& file, std::uint64_t offset) {
  const std::uint64_t size = file.size();
  const auto read = [&](std::uint64_t start, std::uint64_t count) {
    return start <= size && count <= size - start ? file.read(start, count) : "";
  };
  const std::string digits = read(offset, length_digits);
  std::uint64_t length = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), length, 16);
  return read(offset + length_digits, length);
}

}  // namespace

std::string Journal::fingerprint_in(const std::string& path) {
  const std::string record = is_plain_file(path) ? record_at(open_journal(path), 0) : "";
  return header_from_record(record, path).value_or(BatchHeader{}).fingerprint;
}

Journal::Journal(std::string path, const BatchHeader& header, bool resume)
    : path_(std::move(path)), file_(open_journal(path_)) {
  if (file_.try_lock() == File::Lock::held_by_another) {
    throw Error("in-use", path_, "another roadspan is writing this batch",
                "Wait for it, or choose another output");
  }
  if (resume) {
    recover(header);
  }
  writing(path_, [&] { file_.resize(size_); });
  if (size_ == 0) {
    try {
      append(to_record(header));
    } catch (const Error&) {
      remove_journal(path_);
      throw;
    }
  }
}

Journal::~Journal() {
  if (offsets_.empty()) {
    remove_journal(path_);
  }
}

void Journal::recover(const BatchHeader& header) {
  std::string record = record_at(file_, 0);
  const std::optional<BatchHeader> earlier = header_from_record(record, path_);
  if (earlier && (earlier->fingerprint != header.fingerprint || earlier->shard != header.shard)) {
    throw Error("batch-mismatch", path_, "the inputs or options have changed since this batch was started",
                "Run it as it was, or start again with " + mention("--overwrite") + " in place of " +
                    mention("--resume"));
  }
  std::uint64_t end = earlier ? length_digits + record.size() : 0;
  while (earlier) {
    record = record_at(file_, end);
    const std::optional<Outcome> outcome = outcome_from_record(record, path_);
    if (!outcome || !outcome->region) {
      break;
    }
    if (outcome->status != Status::failed) {
      offsets_[outcome->region->id] = end;
    }
    end += length_digits + record.size();
  }
  size_ = end;
}

void Journal::append(const std::string& record) {
  const std::string bytes = fmt::format("{:0{}x}", record.size(), length_digits) + record;
  writing(path_, [&] { file_.write(size_, bytes); });
  size_ += bytes.size();
}

bool Journal::is_finished(std::uint64_t region) const {
  return offsets_.contains(region);
}

void Journal::add(std::uint64_t region, const Outcome& outcome) {
  const std::string record = to_record(outcome);
  const std::lock_guard lock(mutex_);
  const std::uint64_t offset = size_;
  append(record);
  offsets_[region] = offset;
}

std::string Journal::record_of(std::uint64_t region) const {
  return record_at(file_, offsets_.at(region));
}

}  // namespace roadspan
