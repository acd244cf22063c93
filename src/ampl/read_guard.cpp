#include "ampl/read_guard.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "ampl/asl_headers.hpp"

namespace keel::ampl {
namespace {

const ReadGuard* active_guard = nullptr;

// The start of what the library has written to its error stream.
std::array<char, 256> complaint{};

// Handlers run here, since the reader recurses as deep as the file's expressions nest.
std::array<char, 1 << 16> signal_stack{};

void on_signal(int /*signal*/) { active_guard->fail("the file is truncated or malformed"); }

void on_library_exit() {
  if (active_guard != nullptr) active_guard->fail();
}

void capture_complaints() {
  static std::FILE* const stream = [] {
    std::atexit(on_library_exit);
    return fmemopen(complaint.data(), complaint.size() - 1, "w");
  }();
  if (stream == nullptr) return;
  std::setbuf(stream, nullptr);
  Stderr = stream;
}

// Safe in a signal handler.
void write_error(std::string_view text) {
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
}

std::string_view complaint_as_one_line() {
  char* const begin = complaint.data();
  char* end = std::find(begin, begin + complaint.size(), '\0');
  std::replace_if(
      begin, end, [](char c) { return c < ' ' || c > '~'; }, ' ');
  while (end != begin && end[-1] == ' ') --end;
  return {std::find_if(begin, end, [](char c) { return c != ' '; }), end};
}

}  // namespace

ReadGuard::ReadGuard(const std::string& path) : prefix_("keel: cannot read " + path + ": ") {
  capture_complaints();
  active_guard = this;

  stack_t stack{};
  stack.ss_sp = signal_stack.data();
  stack.ss_size = signal_stack.size();
  sigaltstack(&stack, &previous_stack_);

  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_ONSTACK;
  for (std::size_t k = 0; k < kSignals.size(); ++k) {
    sigaction(kSignals[k], &action, &previous_actions_[k]);
  }
}

ReadGuard::~ReadGuard() {
  for (std::size_t k = 0; k < kSignals.size(); ++k) {
    sigaction(kSignals[k], &previous_actions_[k], nullptr);
  }
  sigaltstack(&previous_stack_, nullptr);
  active_guard = nullptr;
}

void ReadGuard::fail(std::string_view cause) const {
  if (cause.empty()) cause = complaint_as_one_line();
  write_error(prefix_);
  write_error(cause.empty() ? "the file is malformed" : cause);
  write_error("\n");
  _exit(EXIT_FAILURE);
}

}  // namespace keel::ampl
