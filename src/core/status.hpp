// How a solve ends, and the exceptions that carry an ending or an error up to the C ABI.
#pragma once

#include <stdexcept>
#include <string>

#include "keel/keel.h"

namespace keel {

enum class Status {
  kSolved = KEEL_SOLVED,
  kAcceptable = KEEL_ACCEPTABLE,
  kInfeasible = KEEL_INFEASIBLE,
  kUnbounded = KEEL_UNBOUNDED,
  kIterationLimit = KEEL_ITERATION_LIMIT,
  kTimeLimit = KEEL_TIME_LIMIT,
  kStopped = KEEL_STOPPED,
  kEvaluationFailed = KEEL_EVALUATION_FAILED,
  kStalled = KEEL_STALLED,
  kRescale,  // internal: the run pauses, so that the driver can change the units
};

// For an ending or a KEEL_ERROR_ code.
const char* status_name(int code);

// A refused call: a KEEL_ERROR_ code, and a message that names the cause.
class Error : public std::runtime_error {
 public:
  Error(int code, const std::string& message) : std::runtime_error(message), code_(code) {}
  int code() const { return code_; }

 private:
  int code_;
};

// Ends a solve from any depth: a callback asked to stop, or time ran out. Only the driver catches
// it, so a method must be ready to solve again after being left at any evaluation.
struct Interrupt {
  Status status;
};

// A product or the preconditioner is undefined at this x. A method may catch it and step back;
// otherwise the solve ends as Status::kEvaluationFailed.
struct UndefinedProduct {};

}  // namespace keel
