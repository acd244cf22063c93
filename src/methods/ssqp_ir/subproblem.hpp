// Problem (4), which one outer iteration solves inexactly, and its merit function:
//
//     minimize F = f(x) + |y|^2 / (2 rho)   subject to   H = c(x) - s - (y - estimate) / rho = 0.
//
// The slacks s lie in the ranges of the rows. They are never stored: F does not depend on them,
// so they always take the values that make |H| least.
#pragma once

#include "core/iterate.hpp"

namespace keel::ssqp_ir {

// F and |H| at a point.
struct Values {
  double objective = 0;
  double residual = 0;
};

class Subproblem {
 public:
  explicit Subproblem(const Bounds& bounds) : bounds_(bounds), estimate_(bounds.row_lower.size()) {}

  double rho() const { return rho_; }
  View estimate() const { return estimate_; }

  // Starts a subproblem whose estimate is y, projected on the box of (13).
  void begin(View y, double rho);

  // F less the constant |estimate|^2 / (2 rho), and |H|.
  Values values(double f, View c, View y) const;

  // Step 2.1: of the y that make H zero, the one with the least F.
  void restore(View c, Span y) const;

 private:
  const Bounds& bounds_;
  Vector estimate_;
  double rho_ = 1;
};

// The least rho whose box (13) holds y.
double penalty_to_hold(View y);

// The merit function theta F + (1 - theta) |H| of Fischer and Friedlander (2010), for one step.
class Merit {
 public:
  // Step 2.3: halves theta from theta_0 until the restored point, where H = 0, satisfies (16).
  Merit(const Values& current, double restored_objective);

  // (17), allowing for an error of `noise` in the merit function.
  bool accepts(const Values& trial, double noise = 0) const;

  double theta() const { return theta_; }

 private:
  Values current_;
  double theta_;
};

}  // namespace keel::ssqp_ir
