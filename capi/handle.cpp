// The handle's life, solving, and errors.
#include "handle.hpp"

#include <cstring>

#include "core/utf8.hpp"
#include "linalg/out_of_memory.hpp"
#include "model/user_pattern.hpp"

namespace keel::capi {
namespace {

int record(const keel_solver* handle, int code, std::string_view cause) noexcept {
  show(handle, cause);
  handle->shown_code = code;
  return code;
}

// For a request that came while the expressions were compiled. A solve forgets such a request as it
// begins, so it is repeated at the first iterate.
Status solve_and_stop(Solver& solver) {
  std::function<int()> other = [&solver] {
    solver.context.stop_requested = true;
    return KEEL_OK;
  };
  other.swap(solver.iteration_callback);
  try {
    const Status status = solver.solve();
    other.swap(solver.iteration_callback);
    return status;
  } catch (...) {
    other.swap(solver.iteration_callback);
    throw;
  }
}

}  // namespace

void show(const keel_solver* handle, std::string_view words) noexcept {
  const std::size_t copied = words.copy(handle->error.data(), handle->error.size() - 1);
  handle->error[copied] = '\0';
  handle->shows_error = true;
  handle->shown_code = KEEL_OK;
}

int record_exception(const keel_solver* handle) noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(handle, error.code(), error.what());
  } catch (const EarlierError& error) {
    if (handle->shows_error && handle->shown_code != KEEL_OK) return error.code;
    return record(handle, error.code, "an expression is the error code of an earlier call");
  } catch (const expression::TooLarge& error) {
    return record(handle, KEEL_ERROR_ARGUMENT, error.what());
  } catch (const expression::StopRequest&) {
    return record(handle, KEEL_ERROR_STATE, "a function of the model asked to stop");
  } catch (const expression::NoMemory& error) {
    return record(handle, KEEL_ERROR_MEMORY, error.what());
  } catch (const OutOfMemory& error) {
    return record(handle, KEEL_ERROR_MEMORY, error.what());
  } catch (const std::bad_alloc&) {
    return record(handle, KEEL_ERROR_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return record(handle, KEEL_ERROR_MEMORY, "out of memory: the problem is too large");
  } catch (const std::exception& error) {
    return record(handle, KEEL_ERROR_INTERNAL, error.what());
  } catch (...) {
    return record(handle, KEEL_ERROR_INTERNAL, "a callback threw an exception");
  }
}

void refuse_argument(const std::string& cause) { throw Error(KEEL_ERROR_ARGUMENT, cause); }

std::string checked_name(const char* name, const Role& role) {
  constexpr std::size_t kLongestName = 255;
  if (strnlen(name, kLongestName + 1) > kLongestName) {
    refuse_argument(text(role.words(), " is longer than the limit of ", kLongestName, " bytes"));
  }
  return printable(name);
}

void refuse_count(std::int64_t count, const char* name) {
  refuse_argument(text("the argument `", name, "` is ", count, ", but must be from 0 to ",
                       expression::Graph::kLimit));
}

void refuse_null(const char* name) { refuse_argument(text("the argument `", name, "` is null")); }

}  // namespace keel::capi

#define KEEL_TEXT_OF(number) #number
#define KEEL_DOTTED(a, b, c) KEEL_TEXT_OF(a) "." KEEL_TEXT_OF(b) "." KEEL_TEXT_OF(c)

extern "C" {

int keel_create(keel_solver** solver, int64_t n, int64_t m) {
  if (solver == nullptr) return KEEL_ERROR_ARGUMENT;
  *solver = nullptr;
  if (n < 0 || m < 0 || n > keel::kLargestSize - m) return KEEL_ERROR_ARGUMENT;
  try {
    *solver = new keel_solver(static_cast<keel::Index>(n), static_cast<keel::Index>(m));
    return KEEL_OK;
  } catch (const std::exception&) {
    return KEEL_ERROR_MEMORY;
  }
}

void keel_destroy(keel_solver* solver) {
  if (solver != nullptr && solver->busy()) {
    solver->doomed = true;
    solver->solver.context.stop_requested = true;
  } else {
    delete solver;
  }
}

const char* keel_message(const keel_solver* solver) {
  if (solver == nullptr) {
    return "the handle is null; keel_create needs memory, n >= 0, m >= 0 and n + m <= 1000000000";
  }
  return solver->shows_error ? solver->error.data() : solver->solver.message.c_str();
}

const char* keel_version(void) {
  return KEEL_DOTTED(KEEL_VERSION_MAJOR, KEEL_VERSION_MINOR, KEEL_VERSION_PATCH);
}

const char* keel_status_name(int status) { return keel::status_name(status); }

int keel_solve(keel_solver* solver) {
  keel::Status status = keel::Status::kStalled;
  const int code = keel::capi::calling_back(solver, [&](keel::Solver& inner) {
    inner.context.stop_requested = false;
    solver->expressions.prepare_solve();
    status = inner.context.stop_requested ? keel::capi::solve_and_stop(inner) : inner.solve();
    solver->shows_error = false;
  });
  return code == KEEL_OK ? static_cast<int>(status) : code;
}

void keel_request_stop(keel_solver* solver) {
  if (solver != nullptr) solver->solver.context.stop_requested = true;
}

}  // extern "C"
