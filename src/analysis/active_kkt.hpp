// The KKT matrix of a solution, on the free variables and the active rows:
//
//     [ H  J' ] [ dx ]   [ a ]
//     [ J  0  ] [ dy ] = [ b ]
//
// It is factored once, in units in which the variables, the rows and H have size 1. The rows may be
// dependent. Then dx is still unique, and dy is one of many.
#pragma once

#include "analysis/active_set.hpp"
#include "linalg/kkt.hpp"

namespace keel {

class ActiveKkt {
 public:
  // Factors the matrix with `kkt`, which nothing else may use while this object lives.
  ActiveKkt(const StationaryPoint& point, const ActiveSet& active, KktSolver& kkt);

  // Whether the inertia is that of a minimizer. If not, nothing can be solved.
  bool convex() const { return convex_; }

  // In the user's units. `step` holds (a, b) on entry, and (dx, dy) on return. The entries of held
  // variables and inactive rows are ignored, and come back as zero.
  void solve(Span step);

  // The direction of least curvature along the active constraints, roughly.
  struct Flattest {
    Vector direction;       // in the user's units; empty if the constraints leave no direction
    Index variable = 0;     // the one that moves most, relative to its size
    bool singular = false;  // the curvature is too small to tell from rounding error
  };
  Flattest flattest_direction();

 private:
  void choose_units(const StationaryPoint& point, const ActiveSet& active);
  double solve_scaled();
  double update_residual(View solution);

  const Pattern& hessian_pattern_;
  const Pattern& jacobian_pattern_;
  KktSolver& kkt_;
  Vector factors_;        // of each variable and row; 0 for one that is left out
  double objective_ = 0;  // the unit of f
  Vector hessian_;
  Vector jacobian_;
  Vector rhs_;
  Vector solution_;
  Vector residual_;
  Vector trial_;
  bool convex_ = false;
};

}  // namespace keel
