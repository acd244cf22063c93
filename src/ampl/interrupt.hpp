// Ctrl-C as a request to end the solve.
#pragma once

#include <atomic>
#include <csignal>

namespace keel::ampl {

inline volatile std::sig_atomic_t interrupted = 0;

// The signal handler also calls `notify`, if given. A second Ctrl-C ends the process as usual.
inline void stop_on_interrupt(void (*notify)() = nullptr) {
  static std::atomic<void (*)()> to_notify;
  to_notify = notify;
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) {
    interrupted = 1;
    if (const auto call = to_notify.load()) call();
  };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

}  // namespace keel::ampl
