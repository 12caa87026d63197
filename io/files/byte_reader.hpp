#pragma once

#include <cpl_vsi.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "io/files/input_files.hpp"

namespace roadspan {

/// Reads a file that may be large from front to back, which is the only quick way within a zip. A fault looks
/// like the end of the file.
class ByteReader {
 public:
  explicit ByteReader(const InputFile& file) : handle_(VSIFOpenL(file.path.c_str(), "rb"), VSIFCloseL) {}

  /// How many bytes have been read from the file.
  std::uint64_t offset() const { return start_ + bytes_.size(); }

  /// The next piece, or nothing.
  std::string_view next() {
    refill(offset(), block_size);
    return bytes_;
  }

  /// Fewer than `count` bytes if the file ends first. Offsets must not fall from call to call.
  std::string_view at(std::uint64_t offset, std::size_t count) {
    if (offset + count > this->offset()) {
      refill(offset, std::max(count, block_size));
    }
    return std::string_view(bytes_).substr(offset - start_, count);
  }

  /// The last read, with no copy. Nothing if the file ends first.
  std::optional<std::string> take(std::uint64_t offset, std::size_t count) && {
    refill(offset, count);
    return bytes_.size() == count ? std::optional(std::move(bytes_)) : std::nullopt;
  }

 private:
  static constexpr std::size_t block_size = 1 << 16;

  void refill(std::uint64_t start, std::size_t size) {
    const bool is_there = handle_ && (start <= offset() || VSIFSeekL(handle_.get(), start, SEEK_SET) == 0);
    bytes_.erase(0, start - start_);
    start_ = start;
    const std::size_t kept = bytes_.size();
    bytes_.resize(size);
    bytes_.resize(kept + (is_there ? VSIFReadL(bytes_.data() + kept, 1, size - kept, handle_.get()) : 0));
  }

  std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> handle_;
  std::uint64_t start_ = 0;
  std::string bytes_;
};

enum class ByteOrder { big, little };

/// The bytes must be there.
inline std::uint64_t number_at(std::string_view bytes, std::size_t offset, std::size_t size,
                               ByteOrder order) {
  std::uint64_t number = 0;
  for (std::size_t index = 0; index < size; ++index) {
    const std::size_t next = order == ByteOrder::big ? index : size - 1 - index;
    number = number << 8 | static_cast<unsigned char>(bytes[offset + next]);
  }
  return number;
}

}  // namespace roadspan
