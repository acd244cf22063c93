// The damped step, (H + lambda D) d = -g, on the variables that no bound holds.
//
// D is the largest recent diagonal of H (Moré, 1978), so the step is the same in any units. And
// then H + lambda D has a condition number near 1 / lambda at worst, whatever that of the Jacobian.
// So the normal equations are safe down to kLeastNormalDamping. A smaller lambda takes a QR
// factorization of the Jacobian.
#pragma once

#include "core/fit_control.hpp"
#include "methods/method.hpp"

namespace keel {

inline constexpr double kLeastNormalDamping = 1e-11;

class DampedStep {
 public:
  explicit DampedStep(const Environment& environment);

  // Forgets D.
  void begin();

  // Evaluates H at w. False where that is undefined.
  bool linearize(const Iterate& w);

  // Writes the point that the step leads to, within the bounds. False if H + lambda D is not
  // positive definite, or the step promises no fall.
  bool compute(const Iterate& w, double lambda, Span to);

  // The residuals at `to` have just been evaluated, and missed their linear model by e. Moves `to`
  // by the damped step that removes e, which follows a curved valley. False if that is too long.
  bool correct(const Iterate& w, Span to);

  // Of the last step.
  double promise() const { return promise_; }  // the fall of the quadratic model
  double curvature() const;                    // d'Hd / d'Dd
  double damped_share() const { return lambda_ * length_ / slope_; }
  double relative_move(const Iterate& w) const;  // the longest of a variable, over its size
  bool orthogonal() const { return orthogonal_; }

  // Whether the damping has left more of the gradient than rounding would. If not, a smaller lambda
  // would only magnify that rounding along directions in which f is flat.
  bool held_back(double f) const;

  // The last step was taken.
  void accept() { approached_ = clipped_; }

 private:
  double size(const Iterate& w, Index j) const;
  void equilibrate();
  bool factor(const Iterate& w);
  void solve(Span v);
  bool clip(const Iterate& w, Span to);
  void multiply(View v, Span out);
  View in_users_units(View x, Span room) const;

  Model& model_;
  SharedKkt& kkt_;
  const Units& units_;
  View weights_;
  Vector hessian_;
  Vector scales_;    // D
  Vector factors_;   // F
  Vector diagonal_;  // lambda D, and infinite for a variable that is held
  Vector step_;
  Vector rhs_;
  Vector room_;
  std::vector<char> clipped_;     // the step would have crossed a bound
  std::vector<char> approached_;  // so would the one before
  double lambda_ = 0;
  double slope_ = 0;   // -g'd
  double length_ = 0;  // d'Dd
  double promise_ = 0;
  bool orthogonal_ = false;
};

}  // namespace keel
