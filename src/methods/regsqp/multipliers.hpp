// Keeps the multipliers of RegSQP meaningful where the constraints do not determine them.
#pragma once

#include "core/monitor.hpp"
#include "subproblem/barrier/newton.hpp"

namespace keel {

class MultiplierGuard {
 public:
  // `room` is working room.
  MultiplierGuard(InteriorNewton& newton, Monitor& monitor, Direction& room)
      : newton_(newton), monitor_(monitor), room_(room) {}

  void begin();

  // Drops y and makes delta large, so that the next steps need not satisfy the linearized rows.
  void stabilize(Iterate& w);

  // delta for the next step: min(1, violation) / (growth max(1, |y|)). So y changes by at most
  // growth max(1, |y|), however inconsistent the linearized rows are, and delta vanishes with the
  // violation, as fast local convergence needs. Where the rows leave no interior, the barrier
  // drives y towards sqrt(mu / delta). So once the rows hold, delta does not fall faster than the
  // complementarity.
  double regularization(const Iterate& w) const;

  // After alpha times d has lowered the violation, from a point where |y| was `size`. If the search
  // cut d much, the linearized rows asked for too much, and delta is raised until they are relaxed.
  void follow_search(const Iterate& w, double size, const Direction& d, double alpha);

  // After each step. Where y keeps growing, replaces it by a least-squares fit if that is better.
  void check(Iterate& w, double mu);

  // Whether y is running off while steps of length `alpha` leave the rows violated, as it does
  // along a ray that proves the linearized rows infeasible.
  bool diverging(const Iterate& w, double alpha) const;

  // w is a solution. Where dependent rows have let y drift, takes a smaller y that passes the
  // verdict too.
  void shrink(Iterate& w);

 private:
  bool catch_up(Iterate& w, double mu);
  void remove_drift(Iterate& w, double mu);

  InteriorNewton& newton_;
  Monitor& monitor_;
  Direction& room_;
  double growth_ = 0;
  double checked_size_ = 0;  // y is not examined for drift again until it is larger
  double last_size_ = 0;
  int rises_ = 0;  // steps in a row that raised |y| by a tenth
};

}  // namespace keel
