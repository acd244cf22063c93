// Turns every failure of the AMPL Solver Library's reader into one line and exit status 1.
#pragma once

#include <array>
#include <csignal>
#include <string>
#include <string_view>

namespace keel::ampl {

// The reader trusts its input: on a bad file it prints several lines and exits, or follows a wild
// pointer. While a guard lives, both end in fail().
class ReadGuard {
 public:
  explicit ReadGuard(const std::string& path);
  ~ReadGuard();
  ReadGuard(const ReadGuard&) = delete;
  ReadGuard& operator=(const ReadGuard&) = delete;

  // With no cause, the reader's own complaint is given.
  [[noreturn]] void fail(std::string_view cause = {}) const;

 private:
  static constexpr std::array kSignals = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGILL};

  std::string prefix_;
  std::array<struct sigaction, kSignals.size()> previous_actions_{};
  stack_t previous_stack_{};
};

}  // namespace keel::ampl
