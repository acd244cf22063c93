// Keeps the multipliers of RegSQP meaningful where the constraints do not determine them.
#pragma once

#include "subproblem/interior_newton.hpp"

namespace keel {

class MultiplierGuard {
 public:
  // `room` is working room.
  MultiplierGuard(InteriorNewton& newton, const Monitor& monitor, Direction& room)
      : newton_(newton), monitor_(monitor), room_(room) {}

  void begin() { checked_size_ = 0; }

  // The least-squares multipliers of section 6, or zero if they are too large to believe.
  void estimate(Iterate& w);

  // After each step. Where y has grown large, replaces it by a least-squares fit if that is better.
  void check(Iterate& w, double mu);

 private:
  InteriorNewton& newton_;
  const Monitor& monitor_;
  Direction& room_;
  double checked_size_ = 0;  // y is not refitted again until it is larger
};

}  // namespace keel
