#ifdef _WIN32

#include "io/system/process.hpp"

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include "io/system/paths.hpp"
#include "io/system/windows/wide_text.hpp"

// The C runtime's own parser of the command line, for which it has no header.
extern "C" int __wgetmainargs(int* count, wchar_t*** arguments, wchar_t*** environment, int expand_wildcards,
                              int* new_mode);

namespace roadspan {
namespace {

bool is_console(HANDLE handle) {
  DWORD mode = 0;
  return GetConsoleMode(handle, &mode);
}

/// A console shows bytes in its own code page, but UTF-16 as it is.
class ConsoleBuffer : public std::stringbuf {
 public:
  explicit ConsoleBuffer(HANDLE console) : console_(console) {}

 private:
  int sync() override {
    const std::wstring text = widen(str());
    str("");
    DWORD count = 0;
    return text.empty() ||
                   WriteConsoleW(console_, text.data(), static_cast<DWORD>(text.size()), &count, nullptr)
               ? 0
               : -1;
  }

  HANDLE console_;
};

void prepare(std::ostream& stream, std::FILE* file, HANDLE handle) {
  if (is_console(handle)) {
    stream.rdbuf(new ConsoleBuffer(handle));  // Never freed, since the stream is flushed after main().
  } else {
    _setmode(_fileno(file), _O_BINARY);
  }
}

std::atomic<void (*)(int)> interrupt_handler;

BOOL WINAPI on_console_event(DWORD event) {
  const bool is_key = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
  interrupt_handler.load()(is_key ? SIGINT : SIGTERM);
  if (!is_key) {
    Sleep(INFINITE);  // Windows would end the process on return. This way it waits a few seconds.
  }
  return TRUE;
}

}  // namespace

std::vector<std::string> program_arguments(int /*count*/, char** /*arguments*/) {
  int count = 0;
  int new_mode = 0;
  wchar_t** wide = nullptr;
  wchar_t** environment = nullptr;
  __wgetmainargs(&count, &wide, &environment, 1, &new_mode);
  std::vector<std::string> arguments(count);
  std::transform(wide, wide + count, arguments.begin(), narrow);
  return arguments;
}

std::string bundled_data_folder() {
  const std::string program =
      path_from([](wchar_t* buffer, DWORD size) { return GetModuleFileNameW(nullptr, buffer, size); });
  return absolute_path(program.substr(0, program.rfind('\\')) + "\\share");
}

const char* sans_serif_font() {
  return "Arial";
}

void prepare_standard_streams() {
  prepare(std::cout, stdout, GetStdHandle(STD_OUTPUT_HANDLE));
  prepare(std::cerr, stderr, GetStdHandle(STD_ERROR_HANDLE));
}

bool is_standard_error_a_terminal() {
  return is_console(GetStdHandle(STD_ERROR_HANDLE));
}

void on_interrupt(void (*handler)(int)) {
  interrupt_handler = handler;
  SetConsoleCtrlHandler(on_console_event, TRUE);
}

void end_by_signal(int signal, std::string_view last_words) {
  DWORD count = 0;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), last_words.data(), static_cast<DWORD>(last_words.size()), &count,
            nullptr);
  // Unlike exit(), this runs no clean-up that could wait for a thread that it has stopped.
  TerminateProcess(GetCurrentProcess(), 128 + signal);
  std::abort();
}

}  // namespace roadspan

#endif
