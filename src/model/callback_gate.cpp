#include "model/callback_gate.hpp"

#include <array>
#include <cstring>
#include <utility>

#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

[[noreturn]] void report(const std::exception_ptr& exception) {
  try {
    if (exception) std::rethrow_exception(exception);
  } catch (const Interrupt&) {
    throw;  // these three come from the callbacks of a reformulation
  } catch (const Error&) {
    throw;
  } catch (const OutOfMemory&) {
    throw;
  } catch (const std::exception& thrown) {
    throw Error(KEEL_ERROR_INTERNAL, text("a callback threw an exception: ", thrown.what()));
  } catch (...) {
    throw Error(KEEL_ERROR_INTERNAL, "a callback threw an exception");
  }
  throw Error(KEEL_ERROR_INTERNAL, "a callback threw an exception on another rank");
}

}  // namespace

std::string Fault::describe(const Problem& problem) const {
  if (callback == nullptr) return "the model is undefined";
  const bool of_objective =
      std::strcmp(callback, "objective") == 0 || std::strcmp(callback, "gradient") == 0;
  if (problem.fit != nullptr && of_objective && value == 0 && !problem.fit->fault().empty())
    return problem.fit->fault();
  if (value == 0) return text("the ", callback, " callback reported that it is undefined");
  std::string out =
      text("the ", callback, " callback gave ", std::isnan(value) ? "NaN" : "infinity");
  if (row >= 0) out += text(" for ", problem.constraint_label(row));
  if (column >= 0) out += text(row >= 0 ? " and " : " for ", problem.variable_label(column));
  if (second_column >= 0) out += text(" and ", problem.variable_label(second_column));
  return out;
}

CallbackGate::CallbackGate(const Problem& problem, Context& context)
    : problem_(problem), context_(context), x_(problem.n) {}

void CallbackGate::begin_solve() {
  known_ = failing_ = false;
  clock_ = 0;
  fault = {};
}

bool CallbackGate::move_to(View x) {
  const Bounds& bounds = problem_.bounds;
  double changes = known_ ? 0 : 1;

  // Most calls come at the point of the call before.
  const bool same = known_ && (x.empty() || std::memcmp(x.data(), x_.data(), x.size_bytes()) == 0);
  for (Index j = 0; !same && j < problem_.n; ++j) {
    const double inside = project(x[j], bounds.lower[j], bounds.upper[j]);
    changes += inside != x_[j] ? 1 : 0;
    x_[j] = inside;
  }
  known_ = true;
  if (changes > 0) finite_ = all_finite(x_);

  // Ranks must announce a point together. Without that callback they spare the message, and each
  // takes every point as new.
  if (context_.reducer.distributed()) {
    changes = problem_.new_point ? context_.reducer.sum(changes) : 1;
    finite_ = true;
  }
  if (changes > 0) announced_ = false;
  return changes > 0;
}

bool CallbackGate::announce() {
  if (!finite_) return false;
  if (announced_ || !problem_.new_point) return true;
  const int code = timed([&] { return problem_.new_point.function(x(), problem_.new_point.user); });
  if (code == KEEL_UNDEFINED) fault = {"new point"};
  announced_ = agree(code, nullptr);
  return announced_;
}

bool CallbackGate::agree(int code, double* share) {
  enum Slot { kShare, kUndefined, kStopped, kLate, kThrew, kSlots };
  std::array<double, kSlots> votes{};
  votes[kShare] = share != nullptr && code == KEEL_OK ? *share : 0;
  votes[kUndefined] = code == KEEL_UNDEFINED ? 1 : 0;
  votes[kStopped] = (code != KEEL_OK && code != KEEL_UNDEFINED) || context_.stopping() ? 1 : 0;
  votes[kLate] = context_.past_deadline(clock_) ? 1 : 0;
  votes[kThrew] = exception_ ? 1 : 0;
  const std::exception_ptr exception = std::exchange(exception_, nullptr);
  context_.reducer.sum(votes);

  if (votes[kThrew] > 0) report(exception);
  if (votes[kStopped] > 0) throw Interrupt{Status::kStopped};
  if (votes[kLate] > 0) throw Interrupt{Status::kTimeLimit};
  if (share != nullptr) *share = votes[kShare];
  failing_ = votes[kUndefined] > 0;
  return !failing_;
}

}  // namespace keel
