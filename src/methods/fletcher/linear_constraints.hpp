// Linear constraints B x = d kept explicit (section 5). On that affine set the penalty of (25) is
// the ordinary one, and so are its projected gradient and Hessian: it is enough to start there and
// to keep steps in the null space of B.
#pragma once

#include "methods/fletcher/jacobian_system.hpp"

namespace keel::fletcher {

class LinearConstraints {
 public:
  LinearConstraints(Model& model, Context& context);

  // Reads the options, and factors B from w. Call it at the start of each solve.
  void reset(const Iterate& w);

  bool active() const { return active_; }

  // From now on the rows are only penalized.
  void release() { active_ = false; }

  // The shortest step from w to the affine set. False if the solve fails.
  bool step_to_feasibility(const Iterate& w, Span step);

  // Whether such a step did reach the set: it does not if the rows contradict each other.
  bool hold(const Iterate& before, const Iterate& after) const;

  // Projects v on the null space of B, taken at w. Does nothing unless active().
  void project(const Iterate& w, Span v);

 private:
  Model& model_;
  Context& context_;
  JacobianSystem system_;
  bool active_ = false;
  Vector residual_;
  Vector multipliers_;
  Vector work_;
};

}  // namespace keel::fletcher
