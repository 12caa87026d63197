#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

#include "io/system/files.hpp"
#include "plugin/jobs/batch/records.hpp"

namespace roadspan {

/// The finished regions of a batch, appended to a file beside its output. It lets a killed run resume, and
/// keeps paths out of memory until they are written. Each record follows its length, in 16 hexadecimal
/// digits.
class Journal {
 public:
  static std::string path_for(const std::string& output) { return output + ".resume"; }

  /// Of the batch that the file was started for. Empty if there is no file, or no whole header.
  static std::string fingerprint_in(const std::string& path);

  /// With `resume`, keeps the whole records of an earlier run, and throws if its header differs from `header`
  /// in fingerprint or shard. Throws if another process is using the file.
  Journal(std::string path, const BatchHeader& header, bool resume);

  /// The file stays only if it holds a region and was not discarded.
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  /// A region that failed is not finished, since the cause may have passed.
  bool is_finished(std::uint64_t region) const;

  /// From any thread.
  void add(std::uint64_t region, const Outcome& outcome);

  std::string record_of(std::uint64_t region) const;

  /// Makes the region unfinished again.
  void forget(std::uint64_t region) { offsets_.erase(region); }

  void discard() { offsets_.clear(); }

 private:
  void append(const std::string& record);
  void recover(const BatchHeader& header);

  std::string path_;
  File file_;
  std::uint64_t size_ = 0;
  std::map<std::uint64_t, std::uint64_t> offsets_;
  std::mutex mutex_;
};

}  // namespace roadspan
