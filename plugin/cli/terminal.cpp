#include "plugin/cli/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <iostream>

#include "core/base/units.hpp"
#include "io/system/process.hpp"

namespace roadspan::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::array stage_names{"read", "build", "solve", "regions", "write"};
constexpr int bar_width = 30;

std::atomic<int> received_signal = 0;
std::atomic<bool> is_writing = false;
std::atomic<bool> is_resumable = false;

void on_signal(int number) {
  if (received_signal.exchange(number) != 0 || !is_writing) {
    end_as_interrupted();
  }
}

}  // namespace

ProgressDisplay::~ProgressDisplay() {
  if (drawn_width_ > 0) {
    std::cerr << fmt::format("\r{:{}}\r", "", drawn_width_);
  }
}

std::string ProgressDisplay::time_left(Clock::time_point now) const {
  if (stage_ != Stage::regions || share_ <= first_share_) {
    return "";
  }
  const double spent = std::chrono::duration<double>(now - stage_start_).count();
  return ", " + describe_cost(std::ceil(spent * (1 - share_) / (share_ - first_share_)), Unit::seconds) +
         " left";
}

void ProgressDisplay::show(Stage stage, double share) {
  if (style_ == Style::none) {
    return;
  }
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  share = share > 0 ? std::min(share, 1.0) : 0;
  if (stage != stage_) {
    stage_ = stage;
    stage_start_ = now;
    first_share_ = share_ = share;
    shown_percent_ = -1;
  }
  share_ = std::max(share_, share);
  const int percent = static_cast<int>(100 * share_);
  const char* const name = stage_names[static_cast<int>(stage)];
  if (style_ == Style::lines && (percent != shown_percent_ || now - last_shown_ > 5s)) {
    std::cerr << fmt::format("progress: {} {}%{}\n", name, percent, time_left(now));
    shown_percent_ = percent;
    last_shown_ = now;
  } else if (style_ == Style::bar && now - start_ > 500ms && now - last_shown_ > 100ms) {
    const std::string line =
        fmt::format("{:<7} [{:<{}}] {:3}%{}", name, std::string(percent * bar_width / 100, '#'), bar_width,
                    percent, time_left(now));
    // Spaces wipe the last line, since not every console knows escape codes.
    drawn_width_ = std::max(drawn_width_, line.size());
    std::cerr << fmt::format("\r{:<{}}", line, drawn_width_);
    last_shown_ = now;
  }
}

void handle_interrupts(bool can_resume) {
  is_resumable = can_resume;
  on_interrupt(on_signal);
}

void check_interrupts(Stage stage) {
  if (stage == Stage::write) {
    is_writing = true;
  }
  if (received_signal != 0) {
    throw Cancelled();
  }
}

void end_as_interrupted() {
  end_by_signal(received_signal, is_resumable
                                     ? "\nerror: interrupted. Add --resume to keep the finished regions.\n"
                                     : "\nerror: interrupted. No output was changed.\n");
}

}  // namespace roadspan::cli
