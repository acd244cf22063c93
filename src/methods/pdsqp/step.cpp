#include "methods/pdsqp/step.hpp"

#include "methods/pdsqp/knob.hpp"

namespace keel::pdsqp {
namespace {

// A start this near a bound, as a barrier method leaves it, may be meant to lie on it.
constexpr double kNearBound = 1e-4;

// Active where the multiplier has the bound's sign and exceeds the distance to it.
Activity guess_activity(double value, double multiplier, double lower, double upper) {
  const double pushed = value + project(multiplier, -kNearBound, kNearBound);
  if (pushed < lower) return Activity::kAtLower;
  return pushed > upper ? Activity::kAtUpper : Activity::kFree;
}

}  // namespace

Step::Step(const Environment& environment)
    : model_(environment.model),
      solver_(model_.hessian_pattern(), model_.jacobian_pattern(), environment.kkt(),
              environment.context),
      solution_(model_.n(), model_.m()),
      corrected_(solution_),
      arc_(model_.n(), model_.m()),
      lower_(model_.n()),
      upper_(model_.n()),
      constraints_(model_.m()) {}

void Step::begin(const Iterate& w) {
  solver_.reset();
  const Bounds& b = model_.bounds();
  for (Index j = 0; j < length(w.x); ++j) {
    solution_.variables[j] =
        guess_activity(w.x[j], -w.lagrangian_gradient[j], b.lower[j], b.upper[j]);
  }
  for (Index i = 0; i < length(w.c); ++i) {
    solution_.rows[i] = guess_activity(w.c[i], w.y[i], b.row_lower[i], b.row_upper[i]);
  }
}

bool Step::compute(const Iterate& w, const Symmetric& hessian, View estimate, double delta) {
  const Bounds& b = model_.bounds();
  combine(b.lower, -1, w.x, lower_);
  combine(b.upper, -1, w.x, upper_);
  qp_ = {hessian, w.jacobian, w.g, w.c, lower_, upper_, b.row_lower, b.row_upper, estimate, delta};
  if (solver_.solve(qp_, solution_) == QpStatus::kFailed) return false;
  copy(solution_.step, arc_.dx);
  combine(solution_.y, -1, w.y, arc_.dy);
  multiply_jacobian(model_, w, arc_.dx, arc_.jacobian_dx);
  arc_.bent = false;
  multiply(model_.hessian_pattern(), hessian, arc_.dx, arc_.bend_x);
  arc_.curvature = dot(arc_.dx, arc_.bend_x) + solution_.shift * dot(arc_.dx, arc_.dx);
  return true;
}

bool Step::bend(const Iterate& w, View end_values) {
  combine(end_values, -1, arc_.jacobian_dx, constraints_);
  Qp qp = qp_;
  qp.constraints = constraints_;
  corrected_ = solution_;
  if (!solver_.correct(qp, corrected_)) return false;
  combine(corrected_.step, -1, arc_.dx, arc_.bend_x);
  combine(corrected_.y, -1, solution_.y, arc_.bend_y);
  if (KNOB(BENDY, 0) == 0) fill(arc_.bend_y, 0);
  const double size = norm2(arc_.bend_x);
  arc_.bent = size > KNOB(BMIN, 1e-8) * norm2(arc_.dx) && size <= KNOB(BMAX, 1) * norm2(arc_.dx);
  (void)w;
  return arc_.bent;
}

bool Step::fit_multipliers(const Iterate& w, Span y) {
  const Bounds& b = model_.bounds();
  corrected_ = solution_;
  corrected_.shift = 0;
  fill(corrected_.step, 0);
  fill(corrected_.y, 0);
  fill(lower_, 0);
  fill(y, 0);
  for (Index i = 0; i < length(y); ++i) {
    const Activity row = solution_.rows[i];
    constraints_[i] = row == Activity::kFree ? 0 : row == Activity::kAtLower ? b.row_lower[i] : b.row_upper[i];
  }
  const Qp qp{{.shift = 1}, w.jacobian, w.g, constraints_, lower_, lower_, b.row_lower, b.row_upper, y, KNOB(LSD, 1e-12)};
  if (!solver_.correct(qp, corrected_)) return false;
  copy(corrected_.y, y);
  return true;
}

void Step::move(const Iterate& w, double alpha, Iterate& trial) const {
  combine(w.x, alpha, arc_.dx, trial.x);
  combine(w.y, alpha, arc_.dy, trial.y);
  if (arc_.bent) {
    axpy(alpha * alpha, arc_.bend_x, trial.x);
    axpy(alpha * alpha, arc_.bend_y, trial.y);
  }
  project(trial.x, model_.bounds().lower, model_.bounds().upper);
}

}  // namespace keel::pdsqp
