// Ctrl-C and its kin. Until writing starts there is nothing to undo, and a batch's journal is sound at any
// moment, so the process ends at once. While it writes, it is asked to stop, so that it can take its work
// back.
#pragma once

#include "core/base/diagnostics.hpp"

namespace roadspan::cli {

void handle_interrupts(bool can_resume);

/// For the progress callback. Throws Cancelled if a signal has come.
void check_interrupts(Stage stage);

/// Says so, and ends the process by the signal that came.
[[noreturn]] void end_as_interrupted();

}  // namespace roadspan::cli
