#include "subproblem/trust_region/trust_region_qp.hpp"

namespace keel {
namespace {

constexpr int kRayBisections = 30;

}  // namespace

TrustRegionQp::TrustRegionQp(const Pattern& hessian, const Pattern& jacobian, KktSolver& kkt,
                             Context& context)
    : hessian_(hessian),
      jacobian_(jacobian),
      solver_(hessian, jacobian, kkt, context),
      solution_(jacobian.columns, jacobian.rows),
      next_(solution_),
      ray_(jacobian.columns),
      work_(jacobian.columns),
      rows_(jacobian.rows),
      rows_ray_(jacobian.rows) {}

void TrustRegionQp::reset() {
  solver_.reset();
  std::ranges::fill(solution_.variables, Activity::kFree);
  std::ranges::fill(solution_.rows, Activity::kFree);
}

bool TrustRegionQp::solve(const Qp& qp) {
  if (solver_.solve(qp, solution_) == QpStatus::kFailed) return false;
  if (solution_.shift == 0 || !find_ray(qp)) return true;
  const double t = ray_minimizer(qp);
  if (t <= 1) return true;  // the shift cost little
  axpy(t, ray_, solution_.step);
  project(solution_.step, qp.lower, qp.upper);
  for (Index i = 0; i < jacobian_.rows; ++i) solution_.y[i] = multiplier(qp, i, t);
  return true;
}

// The change from one more proximal-point iteration on the same active set. Unlike the step itself,
// it has next to no part in the stiff directions normal to the constraints.
bool TrustRegionQp::find_ray(const Qp& qp) {
  combine(qp.gradient, -solution_.shift, solution_.step, work_);
  Qp recentred = qp;
  recentred.gradient = work_;
  next_ = solution_;
  if (!solver_.correct(recentred, next_)) return false;
  combine(next_.step, -1, solution_.step, ray_);
  return norm_inf(ray_) > 0;
}

double TrustRegionQp::ray_minimizer(const Qp& qp) {
  const View step = solution_.step;
  double reach = kInfinity;
  for (Index j = 0; j < length(ray_); ++j) {
    const double bound = ray_[j] < 0 ? qp.lower[j] : qp.upper[j];
    if (ray_[j] != 0) reach = std::min(reach, (bound - step[j]) / ray_[j]);
  }
  multiply(hessian_, qp.hessian, ray_, work_);
  const double first_slope = dot(qp.gradient, ray_) + dot(step, work_);
  const double curvature = dot(ray_, work_);
  multiply(jacobian_, qp.jacobian, step, rows_);
  axpy(1, qp.constraints, rows_);
  multiply(jacobian_, qp.jacobian, ray_, rows_ray_);
  const auto falls_at = [&](double t) {
    double slope = first_slope + t * curvature;
    for (Index i = 0; i < jacobian_.rows; ++i) slope += multiplier(qp, i, t) * rows_ray_[i];
    return slope < 0;
  };

  double low = 0;
  double high = std::min(1.0, reach);
  for (; falls_at(high); high = std::min(2 * high, reach)) {
    if (!(high < reach)) return high;
    low = high;
  }
  for (int k = 0; low > 0 && k < kRayBisections; ++k) {
    const double t = (low + high) / 2;
    (falls_at(t) ? low : high) = t;
  }
  return low;
}

// The derivative of phi_i, at distance t along the ray.
double TrustRegionQp::multiplier(const Qp& qp, Index i, double t) const {
  const double shifted = rows_[i] + t * rows_ray_[i] + qp.delta * qp.estimate[i];
  const double y = (shifted - project(shifted, qp.row_lower[i], qp.row_upper[i])) / qp.delta;
  return qp.y_lower.empty() ? y : project(y, qp.y_lower[i], qp.y_upper[i]);
}

}  // namespace keel
