// What a program needs of the system: its arguments, its terminal and its interrupts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace roadspan {

/// Those of main(), in UTF-8. Wildcards are expanded where the shell does not do it.
std::vector<std::string> program_arguments(int count, char** arguments);

/// The folder in which the program keeps the data of GDAL and PROJ. Empty where the system provides that.
std::string bundled_data_folder();

/// A name by which Cairo finds the system's plain font.
const char* sans_serif_font();

/// After this, std::cout and std::cerr take UTF-8, and pass it unchanged to a file or a pipe.
void prepare_standard_streams();

bool is_standard_error_a_terminal();

/// Calls `handler` with a signal's number on Ctrl-C, on a request to end, and when the terminal closes. It
/// may be a signal handler, or run on a thread of its own.
void on_interrupt(void (*handler)(int));

/// Writes to standard error, and ends the process at once, so that a shell sees that `signal` ended it. An
/// interrupt's handler may call this.
[[noreturn]] void end_by_signal(int signal, std::string_view last_words);

}  // namespace roadspan
