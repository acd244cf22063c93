#include "methods/ssqp_ir/residual.hpp"

namespace keel::ssqp_ir {

Residual Residuals::natural(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  for (Index i = 0; i < model_.m(); ++i) {
    rows_[i] = project(-w.y[i], w.c[i] - bounds.row_upper[i], w.c[i] - bounds.row_lower[i]);
  }
  const double rows = norm2(rows_);
  return {.total = std::hypot(rows, projected_gradient(w.x, w.lagrangian_gradient)), .rows = rows};
}

double Residuals::violation(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  for (Index i = 0; i < model_.m(); ++i) {
    rows_[i] = w.c[i] - project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
  }
  return norm2(rows_);
}

double Residuals::violation_slope(const Iterate& w) {
  const double size = violation(w);
  multiply_jacobian_transposed(model_, w, rows_, gradient_);
  return projected_gradient(w.x, gradient_) / size;
}

double Residuals::projected_gradient(View x, View gradient) const {
  const Bounds& bounds = model_.bounds();
  double squares = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    const double move = project(-gradient[j], bounds.lower[j] - x[j], bounds.upper[j] - x[j]);
    squares += move * move;
  }
  return std::sqrt(squares);
}

}  // namespace keel::ssqp_ir
