#include "methods/pdsqp/step.hpp"

#include "subproblem/qp/guess.hpp"

namespace keel::pdsqp {
namespace {

// Relative to the step: a smaller bend would only repeat a trial point, and a larger one is not of
// second order.
constexpr double kLeastBend = 1e-8;
constexpr double kMostBend = 1;

// Picks the least multipliers where dependent rows leave a choice.
constexpr double kFitRegularization = 1e-12;

}  // namespace

Step::Step(const Environment& environment)
    : model_(environment.model),
      solver_(model_.hessian_pattern(), model_.jacobian_pattern(), environment.kkt(),
              environment.context),
      solution_(model_.n(), model_.m()),
      corrected_(solution_),
      direction_{Vector(model_.n()), Vector(model_.m()), Vector(model_.m()), Vector(model_.m())},
      bend_(model_.n()),
      lower_(model_.n()),
      upper_(model_.n()),
      constraints_(model_.m()) {}

void Step::begin(const Iterate& w) {
  solver_.reset();
  guess_active_set(w, model_.bounds(), solution_);
}

bool Step::compute(const Iterate& w, const Symmetric& hessian, View estimate, double delta) {
  const Bounds& b = model_.bounds();
  combine(b.lower, -1, w.x, lower_);
  combine(b.upper, -1, w.x, upper_);
  qp_ = {hessian, w.jacobian, w.g, w.c, lower_, upper_, b.row_lower, b.row_upper, estimate, delta};
  if (solver_.solve(qp_, solution_) == QpStatus::kFailed) return false;

  Direction& d = direction_;
  copy(solution_.step, d.dx);
  combine(solution_.y, -1, w.y, d.dy);
  multiply_jacobian(model_, w, d.dx, d.jacobian_dx);
  combine(w.c, 1, d.jacobian_dx, d.linearized);
  Symmetric shifted = hessian;
  shifted.shift += solution_.shift;
  multiply(model_.hessian_pattern(), shifted, d.dx, bend_);
  d.curvature = dot(d.dx, bend_);
  d.shift = shifted.shift;
  bent_ = false;
  return true;
}

double Step::multiplier_change() const {
  double largest = 0;
  for (Index i = 0; i < length(solution_.y); ++i) {
    largest = std::max(largest, std::abs(solution_.y[i] - qp_.estimate[i]));
  }
  return largest;
}

// Fletcher's second-order correction: the same QP with c(x + dx) - J dx in place of c.
bool Step::bend(View end_values) {
  if (end_values.empty()) return false;
  combine(end_values, -1, direction_.jacobian_dx, constraints_);
  Qp qp = qp_;
  qp.constraints = constraints_;
  corrected_ = solution_;
  if (!solver_.correct(qp, corrected_)) return false;
  combine(corrected_.step, -1, direction_.dx, bend_);
  const double ratio = norm2(bend_) / norm2(direction_.dx);
  bent_ = ratio > kLeastBend && ratio <= kMostBend;
  return bent_;
}

void Step::move(const Iterate& w, double alpha, Iterate& trial) const {
  combine(w.x, alpha, direction_.dx, trial.x);
  combine(w.y, alpha, direction_.dy, trial.y);
  if (bent_) axpy(alpha * alpha, bend_, trial.x);
  project(trial.x, model_.bounds().lower, model_.bounds().upper);
}

// They are the multipliers of the projection of -g on the active constraints: H = I and no gaps.
bool Step::fit_multipliers(const Iterate& w, Span y) {
  const Bounds& b = model_.bounds();
  for (Index i = 0; i < length(y); ++i) {
    const Activity row = solution_.rows[i];
    const double bound = row == Activity::kAtLower ? b.row_lower[i] : b.row_upper[i];
    constraints_[i] = row == Activity::kFree ? 0 : bound;
  }
  const Span zeros = lower_;
  fill(zeros, 0);  // the QP's bounds are not needed any more
  fill(y, 0);
  corrected_ = solution_;
  corrected_.shift = 0;
  fill(corrected_.step, 0);
  fill(corrected_.y, 0);
  if (!solver_.correct({Symmetric{.shift = 1}, w.jacobian, w.g, constraints_, zeros, zeros,
                        b.row_lower, b.row_upper, y, kFitRegularization},
                       corrected_)) {
    return false;
  }
  copy(corrected_.y, y);
  return true;
}

}  // namespace keel::pdsqp
