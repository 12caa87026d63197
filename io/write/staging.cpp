#include "io/write/staging.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/text.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

namespace fs = std::filesystem;

/// Short enough for any file system, and cut between letters.
std::string folder_prefix(const std::string& name) {
  std::size_t length = std::min<std::size_t>(name.size(), 100);
  while (length > 0 && (name[length] & 0xc0) == 0x80) {
    --length;
  }
  return "." + name.substr(0, length) + ".roadspan-";
}

bool is_abandoned(const fs::path& folder) {
  try {
    // `old` holds files only if a run died while it was moving them, and then they may be the only copies.
    return fs::is_empty(folder / "old") && File((folder / "lock").string()).try_lock() == File::Lock::granted;
  } catch (const std::system_error&) {
    return false;
  }
}

fs::path make_folder_beside(const std::string& target) {
  const fs::path place = native_path(absolute_path(target));
  const fs::path prefix = native_path(folder_prefix(place.filename().string()));
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(place.parent_path(), ignored)) {
    if (entry.path().filename().native().starts_with(prefix.native()) && is_abandoned(entry.path())) {
      fs::remove_all(entry.path(), ignored);
    }
  }
  return native_path(make_hidden_folder((place.parent_path() / prefix).string()));
}

/// As the folder spells it, which may differ from `name` where the system ignores letter case.
fs::path spelling_in(const fs::path& folder, const fs::path& name) {
  fs::path spelling = name;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename() == name) {
      return name;
    }
    if (same_name(entry.path().filename().string(), name.string())) {
      spelling = entry.path().filename();
    }
  }
  return spelling;
}

/// Moves that can be taken back.
class Moves {
 public:
  void make(const fs::path& from, const fs::path& to) {
    move_file(from.string(), to.string());
    made_.emplace_back(from, to);
  }

  void undo() const {
    for (auto move = made_.rbegin(); move != made_.rend(); ++move) {
      try {
        move_file(move->second.string(), move->first.string());
      } catch (const std::system_error&) {
        continue;  // The file stays in `old`, which is then kept.
      }
    }
  }

 private:
  std::vector<std::pair<fs::path, fs::path>> made_;
};

}  // namespace

Error cannot_write(const std::string& name, const std::string& reason) {
  return {name, "cannot be written: " + reason,
          "Check that the folder exists, that you may write there, and that the disk is not full"};
}

Error cannot_write(const std::string& name, std::error_code reason) {
  if (reason == held_open) {
    return {name, "it cannot be replaced while another program has it open",
            "Close it there (in QGIS, remove its layers), or choose another name"};
  }
  return cannot_write(
      name, reason == std::errc::no_such_file_or_directory ? "its folder does not exist" : reason.message());
}

Staging::Staging(const std::string& target)
    : target_(target), folder_(writing(target, [&] { return make_folder_beside(target); })) {
  try {
    lock_.emplace((folder_ / "lock").string()).try_lock();
    fs::create_directory(folder_ / "new");
    fs::create_directory(folder_ / "old");
  } catch (const std::system_error& failure) {
    remove_folder();
    throw cannot_write(target, failure.code());
  }
}

Staging::~Staging() {
  if (std::error_code ignored; fs::is_empty(folder_ / "old", ignored)) {
    remove_folder();
  }
}

void Staging::remove_folder() {
  lock_.reset();  // Neither Windows nor NFS removes a folder that holds an open file.
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Staging::staged(const std::string& path) const {
  return absolute_path((folder_ / "new" / native_path(path).filename()).string());
}

void Staging::write(const std::string& path, std::string_view bytes) const {
  writing(path, [&] {
    const File file(staged(path));
    file.resize(0);
    file.write(0, bytes);
  });
}

void Staging::commit(const std::vector<std::string>& stale) {
  const fs::path place = folder_.parent_path();
  std::set<fs::path> fresh;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / "new")) {
    writing(target_, [&] { File(entry.path().string()).sync(); });
    fresh.insert(entry.path().filename());
  }
  std::set<fs::path> replaced = fresh;
  for (const std::string& path : stale) {
    replaced.insert(native_path(path).filename());
  }

  Moves moves;
  const auto move = [&](const fs::path& name, const fs::path& from, const fs::path& to) {
    try {
      moves.make(from / name, to / name);
    } catch (const std::system_error& failure) {
      moves.undo();
      throw cannot_write(with_file_name(target_, name.string()), failure.code());
    }
  };
  for (const fs::path& name : replaced) {
    std::error_code ignored;
    if (const auto status = fs::symlink_status(place / name, ignored);
        fs::exists(status) && !fs::is_directory(status)) {
      if (fs::is_regular_file(status)) {
        fs::permissions(folder_ / "new" / name, status.permissions(), ignored);
      }
      move(spelling_in(place, name), place, folder_ / "old");
    }
  }
  for (const fs::path& name : fresh) {
    move(name, folder_ / "new", place);
  }
  remove_folder();
}

}  // namespace roadspan
