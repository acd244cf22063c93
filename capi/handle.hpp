// The opaque handle, and the guard that every function of the C ABI runs under.
#pragma once

#include <array>

#include "driver/solver.hpp"
#include "expression_model.hpp"

struct keel_solver {
  keel_solver(keel::Index n, keel::Index m) : solver(n, m) {}

  // Whether callbacks may be running.
  bool busy() const { return solver.solving() || evaluations > 0; }

  // Getters take a const handle, and still record errors and convert the current point.
  mutable keel::Solver solver;
  keel::capi::ExpressionModel expressions{solver};

  // An error's text has its own room, so that running out of memory can be reported too.
  mutable std::array<char, 4096> error{};
  mutable bool shows_error = false;
  mutable int shown_code = KEEL_OK;  // if the text is that of an error
  mutable int evaluations = 0;       // calls of keel_evaluate that are running
  bool doomed = false;               // keel_destroy was called from a callback
};

namespace keel::capi {

// Has keel_message() return this text, until the next error or solve.
void show(const keel_solver* handle, std::string_view words) noexcept;

// Turns the exception in flight into a code and the handle's message.
int record_exception(const keel_solver* handle) noexcept;

[[noreturn]] void refuse_argument(const std::string& cause);
[[noreturn]] void refuse_null(const char* name);

inline void require(const void* pointer, const char* name) {
  if (pointer == nullptr) refuse_null(name);
}

[[noreturn]] void refuse_count(std::int64_t count, const char* name);

inline void require_count(std::int64_t count, const char* name) {
  if (count < 0 || count > expression::Graph::kLimit) refuse_count(count, name);
}

// An empty array may be null.
inline void require_array(std::int64_t count, const char* count_name, const void* array,
                          const char* name) {
  require_count(count, count_name);
  if (count > 0) require(array, name);
}

// A name that messages can show: no longer than the limit, and with no control character.
std::string checked_name(const char* name, const Role& role);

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
    if (handle->busy()) {
      throw Error(KEEL_ERROR_STATE, "a solve is running: inside a callback only the getters work");
    }
    body(solver);
  });
}

// The same for functions that run callbacks, one of which may destroy the handle.
template <class Body>
int calling_back(keel_solver* handle, Body body) noexcept {
  const int code = changing(handle, body);
  if (handle != nullptr && handle->doomed && !handle->busy()) delete handle;
  return code;
}

}  // namespace keel::capi
