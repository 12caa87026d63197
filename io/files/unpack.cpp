#include "io/files/unpack.hpp"

#include <bzlib.h>
#include <cpl_string.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>
#include <set>
#include <span>

#include "io/files/byte_reader.hpp"
#include "io/gdal/session.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

enum class StreamState { more, end, failure };

/// One stream of either kind.
class Unpacker {
 public:
  explicit Unpacker(bool is_gzip) : is_gzip_(is_gzip) {
    constexpr int gzip_window = MAX_WBITS + 16;
    if (is_gzip ? inflateInit2(&gzip_, gzip_window) != Z_OK : BZ2_bzDecompressInit(&bzip2_, 0, 0) != BZ_OK) {
      throw std::bad_alloc();
    }
  }
  ~Unpacker() { is_gzip_ ? inflateEnd(&gzip_) : BZ2_bzDecompressEnd(&bzip2_); }
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;

  /// Takes from the front of `packed`, and makes `plain` what that gives, up to a block.
  StreamState unpack(std::string_view& packed, std::string& plain) {
    plain.resize(block_size);
    if (is_gzip_) {
      const int status = run(gzip_, packed, plain, [&] { return inflate(&gzip_, Z_NO_FLUSH); });
      return status == Z_STREAM_END                    ? StreamState::end
             : status == Z_OK || status == Z_BUF_ERROR ? StreamState::more
                                                       : StreamState::failure;
    }
    const int status = run(bzip2_, packed, plain, [&] { return BZ2_bzDecompress(&bzip2_); });
    return status == BZ_STREAM_END ? StreamState::end
           : status == BZ_OK       ? StreamState::more
                                   : StreamState::failure;
  }

  static constexpr std::size_t block_size = 1 << 16;

 private:
  /// The two libraries give their buffers the same names.
  static int run(auto& stream, std::string_view& packed, std::string& plain, const auto& step) {
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(packed.data()));
    stream.avail_in = static_cast<unsigned>(packed.size());
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(plain.data());
    stream.avail_out = static_cast<unsigned>(plain.size());
    const int status = step();
    packed.remove_prefix(packed.size() - stream.avail_in);
    plain.resize(plain.size() - stream.avail_out);
    return status;
  }

  bool is_gzip_;
  z_stream gzip_{};
  bz_stream bzip2_{};
};

constexpr std::string_view zip_prefix = "/vsizip/";

/// Of all its members, whose names have too many encodings to go by. Empty if the directory cannot be found.
std::set<std::uint64_t> checksums_in(const InputFile& zip) {
  constexpr std::uint64_t longest_tail = 1 << 17;
  constexpr std::size_t end_size = 22;
  constexpr std::size_t long_end_size = 56 + 20;  // Zip64's record, and what locates it.
  constexpr std::size_t entry_size = 46;
  const std::uint64_t size = size_of(zip.path);
  const std::uint64_t tail_start = size - std::min(size, longest_tail);
  const std::string tail(ByteReader(zip).at(tail_start, longest_tail));
  std::size_t end = tail.size() < end_size ? std::string::npos : tail.rfind("PK\5\6", tail.size() - end_size);
  if (end == std::string::npos) {
    return {};
  }
  std::uint64_t directory_size = number_at(tail, end + 12, 4, ByteOrder::little);
  if (end >= long_end_size && tail.substr(end - long_end_size, 4) == "PK\6\6") {
    end -= long_end_size;
    directory_size = number_at(tail, end + 40, 8, ByteOrder::little);
  }
  std::set<std::uint64_t> checksums;
  ByteReader reader(zip);
  for (std::uint64_t offset = tail_start + end - std::min(tail_start + end, directory_size);;) {
    const std::string_view entry = reader.at(offset, entry_size);
    if (entry.size() < entry_size || !entry.starts_with("PK\1\2")) {
      return checksums;
    }
    checksums.insert(number_at(entry, 16, 4, ByteOrder::little));
    offset += entry_size;
    for (const std::size_t length : {28, 30, 32}) {
      offset += number_at(entry, length, 2, ByteOrder::little);
    }
  }
}

void check_members(const InputFile& zip, const std::vector<std::string>& paths) {
  const GdalScope quiet;
  const std::set<std::uint64_t> checksums = checksums_in(zip);
  for (const std::string& path : checksums.empty() ? std::vector<std::string>() : paths) {
    uLong checksum = 0;
    scan_bytes({path, zip.name}, [&](std::string_view block) {
      checksum =
          crc32(checksum, reinterpret_cast<const Bytef*>(block.data()), static_cast<uInt>(block.size()));
    });
    if (!checksums.contains(checksum)) {
      throw damaged(zip.name, to_utf8(file_name(path)) + " fails the zip's checksum");
    }
  }
}

/// Empty if it is no folder.
std::vector<std::string> paths_below(const std::string& folder) {
  const CPLStringList names(VSIReadDirRecursive(folder.c_str()));
  std::vector<std::string> paths;
  for (const std::string_view name : std::span(names.List(), names.size())) {
    if (!name.ends_with('/')) {
      paths.push_back(folder + "/" + std::string(name));
    }
  }
  return paths;
}

/// The innermost one.
std::string zip_round(const std::string& path) {
  if (path[zip_prefix.size()] == '{') {
    return path.substr(zip_prefix.size() + 1, path.rfind("}/") - zip_prefix.size() - 1);
  }
  return files_on_disk({path, path}).front();
}

}  // namespace

void scan_unpacked(const InputFile& file, const std::function<bool(std::string_view, double)>& visit) {
  const std::string start = read_bytes(file, 10);
  const bool is_gzip = start.starts_with("\x1f\x8b");
  const bool is_packed =
      is_gzip || (start.starts_with("BZh") && (start.ends_with("1AY&SY") || start.ends_with("rE8P\x90")));
  const std::uint64_t size = size_of(file.path);
  std::unique_ptr<Unpacker> unpacker;
  std::string plain;
  bool is_wanted = true;
  ByteReader reader(file);
  for (std::string_view packed; is_wanted && !(packed = reader.next()).empty();) {
    const double share =
        static_cast<double>(reader.offset()) / static_cast<double>(std::max(size, reader.offset()));
    is_wanted = is_packed || visit(packed, share);
    while (is_packed && is_wanted &&
           (!packed.empty() || (unpacker && plain.size() == Unpacker::block_size))) {
      if (!unpacker && packed.front() == '\0') {  // Tapes and archives pad a file with zeros.
        packed.remove_prefix(1);
        continue;
      }
      unpacker = unpacker ? std::move(unpacker) : std::make_unique<Unpacker>(is_gzip);
      const StreamState step = unpacker->unpack(packed, plain);
      if (step == StreamState::failure) {
        throw damaged(file.name, "it cannot be unpacked");
      }
      if (step == StreamState::end) {
        unpacker.reset();
      }
      is_wanted = visit(plain, share);
    }
  }
  if (is_wanted && (unpacker || reader.offset() < size)) {
    throw damaged(file.name, "it ends early");
  }
}

std::string read_unpacked(const InputFile& file, std::uint64_t limit) {
  std::string bytes;
  bytes.reserve(std::min(limit, size_of(file.path)));
  scan_unpacked(file, [&](std::string_view block, double /*share*/) {
    bytes += block.substr(0, limit - bytes.size());
    return bytes.size() < limit;
  });
  return bytes;
}

void check_against_zip(const InputFile& file) {
  if (file.path.starts_with(zip_prefix)) {
    check_members({zip_round(file.path), file.name},
                  extension_of(file.path) == ".gdb" ? paths_below(file.path) : with_sidecars(file.path));
  }
}

void check_whole_zip(const InputFile& zip) {
  check_members(zip, paths_below(std::string(zip_prefix) + "{" + zip.path + "}"));
}

}  // namespace roadspan
