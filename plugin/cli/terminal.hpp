// What passes between a run and its terminal while it works: progress out, and interrupts in.
#pragma once

#include <chrono>
#include <mutex>
#include <optional>

#include "core/base/diagnostics.hpp"

namespace roadspan::cli {

/// Shows progress on standard error. Safe to call from any thread.
class ProgressDisplay {
 public:
  enum class Style {
    none,
    bar,    ///< Appears only once a run has taken a while, and is wiped at its end.
    lines,  ///< `progress: STAGE 45%`, then perhaps `, 12 s left`. The QGIS plugin reads these.
  };

  explicit ProgressDisplay(Style style) : style_(style) {}
  ~ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

  void show(Stage stage, double share);

 private:
  using Clock = std::chrono::steady_clock;

  std::string time_left(Clock::time_point now) const;

  Style style_;
  std::mutex mutex_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_shown_;
  Clock::time_point stage_start_;
  std::optional<Stage> stage_;
  double first_share_ = 0;  ///< A resumed batch does not start from nothing.
  double share_ = 0;
  int shown_percent_ = -1;
  std::size_t drawn_width_ = 0;
};

// Ctrl-C and its kin. Until writing starts there is nothing to undo, and a batch's journal is sound at any
// moment, so the process ends at once. While it writes, it is asked to stop, so that it can take its work
// back.

void handle_interrupts(bool can_resume);

/// For the progress callback. Throws Cancelled if a signal has come.
void check_interrupts(Stage stage);

/// Says so, and ends the process by the signal that came.
[[noreturn]] void end_as_interrupted();

}  // namespace roadspan::cli
