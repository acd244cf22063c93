// Keeps the multipliers of RegSQP meaningful where the constraints do not determine them.
#pragma once

#include "subproblem/interior_newton.hpp"

namespace keel {

class MultiplierGuard {
 public:
  // `room` is working room.
  MultiplierGuard(InteriorNewton& newton, const Monitor& monitor, Direction& room)
      : newton_(newton), monitor_(monitor), room_(room) {}

  void begin();

  // The least-squares multipliers of section 6, or zero if they are too large to believe.
  void estimate(Iterate& w);

  // After each step. Where y has grown large, replaces it by a least-squares fit if that is better.
  void check(Iterate& w, double mu);

  // The multiple of max(1, |y|) by which the next step may change y. It drops where y has drifted,
  // which turns the step into the paper's stabilized one, and recovers from step to step.
  double growth() const { return growth_; }

 private:
  InteriorNewton& newton_;
  const Monitor& monitor_;
  Direction& room_;
  double growth_ = 0;
  double checked_size_ = 0;  // y is not refitted again until it is larger
};

}  // namespace keel
