#include "methods/ssqp_ir/subproblem.hpp"

namespace keel::ssqp_ir {
namespace {

// From section 6 of the paper.
constexpr double kMultiplierBox = 100;  // alpha_L and alpha_U
constexpr double kRestoration = 0.99;   // r
constexpr double kFirstTheta = 0.9;

// Only rounding can make (16) fail for every theta.
constexpr double kLeastTheta = 1e-30;

}  // namespace

void Subproblem::begin(View y, double rho) {
  rho_ = rho;
  const double limit = kMultiplierBox * std::sqrt(rho);
  for (Index i = 0; i < length(y); ++i) estimate_[i] = project(y[i], -limit, limit);
}

Values Subproblem::values(double f, View c, View y) const {
  double dual = 0;
  double squares = 0;
  for (Index i = 0; i < length(c); ++i) {
    const double shift = (y[i] - estimate_[i]) / rho_;
    const double row = c[i] - shift;
    const double residual = row - project(row, bounds_.row_lower[i], bounds_.row_upper[i]);
    dual += shift * (y[i] + estimate_[i]) / 2;
    squares += residual * residual;
  }
  return {.objective = f + dual, .residual = std::sqrt(squares)};
}

void Subproblem::restore(View c, Span y) const {
  for (Index i = 0; i < length(c); ++i) {
    y[i] = project(0, estimate_[i] + rho_ * (c[i] - bounds_.row_upper[i]),
                   estimate_[i] + rho_ * (c[i] - bounds_.row_lower[i]));
  }
}

double penalty_to_hold(View y) { return std::pow(norm_inf(y) / kMultiplierBox, 2); }

Merit::Merit(const Values& current, double restored_objective)
    : current_(current), theta_(kFirstTheta) {
  while (theta_ > kLeastTheta && !accepts({.objective = restored_objective})) theta_ /= 2;
}

bool Merit::accepts(const Values& trial, double noise) const {
  const double change = theta_ * (trial.objective - current_.objective) +
                        (1 - theta_) * (trial.residual - current_.residual);
  return change <= (kRestoration - 1) / 2 * current_.residual + noise;
}

}  // namespace keel::ssqp_ir
