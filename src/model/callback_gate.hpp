// Every call into the user's model goes through here. It keeps x within its bounds, announces new
// points, times the call, checks the output, and makes all ranks agree on what came of it.
#pragma once

#include <exception>

#include "core/context.hpp"
#include "model/problem.hpp"

namespace keel {

// Where the model was last undefined.
struct Fault {
  const char* callback = nullptr;  // null: nowhere so far
  Index row = -1;                  // a constraint, or -1
  Index column = -1;               // a variable, or -1
  Index second_column = -1;        // of a Hessian entry
  double value = 0;                // not finite, or 0 when the callback said KEEL_UNDEFINED

  std::string describe(const Problem& problem) const;
};

class CallbackGate {
 public:
  CallbackGate(const Problem& problem, Context& context);

  // The user's data may have changed since the last solve, so the next x counts as new.
  void begin_solve();

  // Makes the projection of x on its bounds the current point, and says whether it changed.
  bool move_to(View x);
  const double* x() const { return x_.data(); }

  // Runs `call`, which returns a callback's code, and then `usable`, which inspects its output and
  // may record a fault. False where the model is undefined on any rank; throws Interrupt on a stop
  // or at the time limit. `share`, if given, is summed over the ranks in the same message.
  template <class Call, class Usable>
  bool run(const char* name, Call call, Usable usable, double* share = nullptr) {
    if (!announce()) return false;
    const int code = timed(call);
    if (code == KEEL_UNDEFINED) fault = {name};
    return agree(code == KEEL_OK && !usable() ? KEEL_UNDEFINED : code, share);
  }

  // Runs a callback that is not the model's. False if it asked to stop on any rank.
  template <class Call>
  bool run_observer(Call call) {
    int code = KEEL_STOP;
    guarded([&] { code = call(); });
    return agree(code == KEEL_OK ? KEEL_OK : KEEL_UNDEFINED, nullptr);
  }

  // Whether the latest evaluation was undefined.
  bool failing() const { return failing_; }

  Fault fault;

 private:
  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (...) {
      exception_ = std::current_exception();
    }
  }

  template <class Call>
  int timed(Call call) {
    const bool own_clock = problem_.fit != nullptr;  // a fit times the user's part of its callbacks
    const double began = own_clock ? 0 : now();
    int code = KEEL_STOP;
    guarded([&] { code = call(); });
    if (own_clock) return code;
    clock_ = now();
    context_.statistics.callback_seconds += clock_ - began;
    return code;
  }

  bool announce();
  bool agree(int code, double* share);

  const Problem& problem_;
  Context& context_;
  Vector x_;
  bool known_ = false;
  bool finite_ = true;
  bool announced_ = false;
  bool failing_ = false;
  double clock_ = 0;
  std::exception_ptr exception_;
};

}  // namespace keel
