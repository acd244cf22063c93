// One callback for f and c, which the solver sees as two. Whichever of them is asked for second at
// a point gets the answer of the first call.
#pragma once

#include "model/problem.hpp"

namespace keel::capi {

class JointFunctions {
 public:
  JointFunctions(const Problem& problem, Callback<keel_eval_fn> values);

  // Gives the problem the two callbacks, which point to this object.
  void serve(Problem& problem);

  // In a copy of a problem, replaces those of the two that it has by ones for another thread.
  // Returns the object that they point to.
  std::shared_ptr<JointFunctions> serve_copy(Problem& copy) const;

  // The user's data may have changed.
  void forget() { asked_ = kNeither; }

 private:
  enum Part { kNeither, kObjective, kConstraints };

  template <Part kPart>
  static int give(const double* x, double* out, void* user);

  Callback<keel_eval_fn> values_;
  Vector x_;
  Vector answer_;  // f, then c
  int code_ = KEEL_OK;
  Part asked_ = kNeither;  // the part that has had the answer at x_, if the other has not
};

}  // namespace keel::capi
