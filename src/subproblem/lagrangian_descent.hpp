// Line-search steps on the proximal augmented Lagrangian of interior_newton.hpp, with the estimate
// of the multipliers held fixed: steps 3 and 4 of Algorithm 2 of Arreckx and Orban (2016).
#pragma once

#include "subproblem/interior_newton.hpp"

namespace keel {

class LagrangianDescent {
 public:
  struct Merit {
    View estimate;  // empty: zero
    double delta;
    double mu;
  };

  struct Outcome {
    double alpha = 0;      // zero if no step could be taken
    double decrement = 0;  // minus the slope along the whole Newton step
    double rho = 0;
  };

  // The two directions are working room.
  LagrangianDescent(InteriorNewton& newton, Direction& direction, Direction& corrected);

  // Starts with this proximal term. It then grows after short steps and shrinks after full ones.
  void begin(double damping) { damping_ = damping; }

  Outcome step(Iterate& w, const Merit& merit);

 private:
  double change_at(const Iterate& w, const Merit& merit, const Direction& d, double alpha);
  bool corrected_step(Iterate& w, const Merit& merit, double enough);
  bool take(Iterate& w, const Merit& merit, const Direction& d, double alpha);

  InteriorNewton& newton_;
  Direction& direction_;
  Direction& corrected_;
  Vector shifted_;  // r - delta (y - estimate)
  double damping_ = 0;
};

}  // namespace keel
