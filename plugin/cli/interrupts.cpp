#include "plugin/cli/interrupts.hpp"

#include <atomic>

#include "io/system/process.hpp"

namespace roadspan::cli {
namespace {

std::atomic<int> received_signal = 0;
std::atomic<bool> is_writing = false;
std::atomic<bool> is_resumable = false;

void on_signal(int number) {
  if (received_signal.exchange(number) != 0 || !is_writing) {
    end_as_interrupted();
  }
}

}  // namespace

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
