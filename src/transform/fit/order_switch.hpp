// Decides when Gauss-Newton's matrix A'WA is no longer enough, from the steps that a method takes.
//
// While f falls fast the residuals are on their way to being small, and S does not matter (Fletcher
// and Xu, 1987). Once it falls slowly, the curvature seen along each step s, s'(g+ - g), is
// compared with that of the model. Their relative difference is the rate at which the iteration
// converges. S is computed when the slow steps have cost about as much as it does. It is then kept,
// and used while it explains the last step better than A'WA alone, as in NL2SOL.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class OrderSwitch {
 public:
  explicit OrderSwitch(Index n) : x_(n), gradient_(n), step_(n) {}

  void reset();

  // Moves to a new point. True if f has changed so little that judge() should follow.
  bool move_to(View x, double f, View gradient);

  View step() const { return step_; }

  // `first` is s'A'WAs, and `second` is s'Ss for the S that is kept. True if S is to be computed
  // now, at a cost of so many Jacobians.
  bool judge(double first, double second, Index cost);

  // S has been computed here for another reason.
  void adopt() { second_order_ = true; }

  // Whether f has settled, so that a robust loss may have its true curvature.
  bool settled() const { return settled_; }
  bool second_order() const { return second_order_; }

 private:
  Vector x_;
  Vector gradient_;
  Vector step_;
  double f_ = kNaN;
  double change_ = kNaN;
  double seen_ = 0;
  Index slow_steps_ = 0;
  bool settled_ = false;
  bool resolved_ = false;
  bool converging_ = false;
  bool second_order_ = false;
};

}  // namespace keel
