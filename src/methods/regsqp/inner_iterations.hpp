// Algorithm 2 of Arreckx and Orban (2016): with the multipliers held, minimizes the proximal
// augmented Lagrangian, and lowers delta whenever that does not bring the violation down.
#pragma once

#include <optional>

#include "methods/regsqp/extrapolation.hpp"
#include "subproblem/lagrangian_descent.hpp"

namespace keel {

class InnerIterations {
 public:
  // The two directions are working room.
  InnerIterations(InteriorNewton& newton, Monitor& monitor, const Extrapolation& extrapolation,
                  Direction& direction, Direction& corrected);

  // Runs from w, whose y is the estimate, until extrapolation can take over; or returns how the
  // method ends. `mu` is the outer iteration's.
  std::optional<Status> run(Iterate& w, double mu);

 private:
  bool minimized(const LagrangianDescent::Outcome& outcome, double penalty, int count) const;

  InteriorNewton& newton_;
  Monitor& monitor_;
  const Extrapolation& extrapolation_;
  LagrangianDescent descent_;
  Vector estimate_;
};

// Whether the last point shown to the monitor has a violation that is neither within the tolerance
// nor mere rounding. `length` is that of its residual.
bool clearly_infeasible(const Monitor& monitor, double length);

}  // namespace keel
