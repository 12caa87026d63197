#include "plugin/jobs/batch/journal.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <charconv>
#include <system_error>
#include <utility>

#include "io/write/staging.hpp"

namespace roadspan {
namespace {

constexpr std::size_t length_digits = 16;

}  // namespace

Journal::Journal(std::string path, const BatchHeader& header, bool resume)
    : path_(std::move(path)), file_(path_, O_RDWR | O_CREAT) {
  if (!file_.is_open()) {
    throw cannot_write(path_, std::generic_category().message(errno));
  }
  // Some network file systems grant no locks at all, which must not stop the run.
  if (!file_.try_lock() && errno == EWOULDBLOCK) {
    throw Error(path_, "another roadspan is writing this batch", "Wait for it, or choose another output");
  }
  if (resume) {
    recover(header);
  }
  if (ftruncate(file_.number(), static_cast<off_t>(size_)) != 0) {
    throw cannot_write(path_, std::generic_category().message(errno));
  }
  if (size_ == 0) {
    try {
      append(to_record(header));
    } catch (const Error&) {
      unlink(path_.c_str());
      throw;
    }
  }
}

Journal::~Journal() {
  if (offsets_.empty()) {
    unlink(path_.c_str());
  }
}

void Journal::recover(const BatchHeader& header) {
  size_ = lseek(file_.number(), 0, SEEK_END);
  std::string record = record_at(0);
  const std::optional<BatchHeader> earlier = header_from_record(record, path_);
  if (earlier && (earlier->fingerprint != header.fingerprint || earlier->shard != header.shard)) {
    throw Error(path_, "the inputs or options have changed since this batch was started",
                "Run it as it was, or start again with --overwrite in place of --resume");
  }
  std::uint64_t end = earlier ? length_digits + record.size() : 0;
  while (earlier) {
    record = record_at(end);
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

/// Empty if no whole record starts there.
std::string Journal::record_at(std::uint64_t offset) const {
  const auto read = [&](std::uint64_t start, std::uint64_t count) {
    std::string bytes(start <= size_ && count <= size_ - start ? count : 0, '\0');
    const ssize_t got = pread(file_.number(), bytes.data(), bytes.size(), static_cast<off_t>(start));
    return got == static_cast<ssize_t>(bytes.size()) ? bytes : "";
  };
  const std::string digits = read(offset, length_digits);
  std::uint64_t length = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), length, 16);
  return read(offset + length_digits, length);
}

void Journal::append(const std::string& record) {
  const std::string bytes = fmt::format("{:0{}x}", record.size(), length_digits) + record;
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(file_.number(), bytes.data() + done, bytes.size() - done, static_cast<off_t>(size_ + done));
    if (count < 0) {
      throw cannot_write(path_, std::generic_category().message(errno));
    }
    done += count;
  }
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
  return record_at(offsets_.at(region));
}

}  // namespace roadspan
