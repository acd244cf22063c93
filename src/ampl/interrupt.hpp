// Ctrl-C as a request to end the solve.
#pragma once

#include <csignal>

namespace keel::ampl {

inline volatile std::sig_atomic_t interrupted = 0;

// A second Ctrl-C ends the process as usual.
inline void stop_on_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = 1; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

}  // namespace keel::ampl
