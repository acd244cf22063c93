// Damped Newton steps, with a line search, on |r|^2 / (2 delta) + mu B: the barrier problem of
// barrier/newton.hpp with no objective.
#pragma once

#include "subproblem/barrier/newton.hpp"

namespace keel {

class ViolationDescent {
 public:
  struct Outcome {
    double alpha = 0;      // zero if no step could be taken
    double decrement = 0;  // minus the slope along the whole Newton step
    double rho = 0;
    double limit = 1;  // the longest step that the bounds allowed
  };

  explicit ViolationDescent(InteriorNewton& newton);

  Outcome step(Iterate& w, double delta, double mu);

 private:
  double change_at(const Iterate& w, const Direction& d, double alpha);
  bool corrected_step(Iterate& w, double enough);
  bool take(Iterate& w, const Direction& d, double alpha);

  InteriorNewton& newton_;
  Direction direction_;
  Direction corrected_;
  Vector shifted_;  // r - delta y
  double delta_ = 0;
  double mu_ = 0;
  double damping_;  // the proximal term: it grows after short steps and shrinks after whole ones
};

}  // namespace keel
