// The opaque handle, and the guard that every function of the C ABI runs under.
#pragma once

#include <array>

#include "driver/solver.hpp"

struct keel_solver {
  keel_solver(keel::Index n, keel::Index m) : solver(n, m) {}

  // Getters take a const handle, and still record errors and convert the current point.
  mutable keel::Solver solver;

  // An error's text has its own room, so that running out of memory can be reported too.
  mutable std::array<char, 4096> error{};
  mutable bool shows_error = false;
  bool doomed = false;  // keel_destroy was called during a solve
};

namespace keel::capi {

// Has keel_message() return this text, until the next error or solve.
void show(const keel_solver* handle, std::string_view words) noexcept;

// Turns the exception in flight into a code and the handle's message.
int record_exception(const keel_solver* handle) noexcept;

[[noreturn]] void refuse_argument(const std::string& cause);
void require(const void* pointer, const char* name);

// For functions that only read. `body` takes the Solver.
template <class Body>
int reading(const keel_solver* handle, Body body) noexcept {
  if (handle == nullptr) return KEEL_ERROR_ARGUMENT;
  try {
    body(handle->solver);
    return KEEL_OK;
  } catch (...) {
    return record_exception(handle);
  }
}

// For functions that change the handle. `body` must check everything before it changes anything.
template <class Body>
int changing(keel_solver* handle, Body body) noexcept {
  return reading(handle, [&](Solver& solver) {
    if (solver.solving()) {
      throw Error(KEEL_ERROR_STATE, "a solve is running: inside a callback only the getters work");
    }
    body(solver);
  });
}

// The same for functions that run callbacks, one of which may destroy the handle.
template <class Body>
int calling_back(keel_solver* handle, Body body) noexcept {
  const int code = changing(handle, body);
  if (handle != nullptr && handle->doomed && !handle->solver.solving()) delete handle;
  return code;
}

}  // namespace keel::capi
