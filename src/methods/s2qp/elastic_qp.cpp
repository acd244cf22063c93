#include "methods/s2qp/elastic_qp.hpp"

namespace keel::s2qp {
namespace {

// The QP solver rounds each kink of the l1 term over a width delta * sigma, around the present
// multipliers. That steadies those of dependent rows, and leaves no error once they converge.
constexpr double kKinkWidth = 1e-8;
constexpr double kLeastDelta = 1e-14;

// A bound that must hold weighs this many times sigma. A finite weight keeps the multipliers
// finite where such bounds are dependent and disagree by rounding.
constexpr double kFirmWeight = 100;

// A bound of a row holds if it is missed by less than this.
constexpr double kHolds = 1e-9;

// Makes the linear program of reduce_violation() strictly convex: over the whole box, the
// quadratic term of one variable is worth this fraction of what a unit gradient gains.
constexpr double kTieBreak = 1e-6;

}  // namespace

ElasticQp::ElasticQp(const Environment& environment, PenaltyModel& penalty)
    : bounds_(environment.model.bounds()),
      penalty_(penalty),
      solver_(environment.model.hessian_pattern(), environment.model.jacobian_pattern(),
              environment.kkt(), environment.context),
      origin_(environment.model.n()),
      no_estimate_(environment.model.m()),
      lower_(origin_),
      upper_(origin_),
      y_lower_(no_estimate_),
      y_upper_(no_estimate_) {}

bool ElasticQp::predict(const Iterate& w, const Symmetric& convex, double radius,
                        QpSolution& solution) {
  set_box(w, origin_, radius);
  set_weights(penalty_.sigma());
  return solve({.hessian = convex,
                .jacobian = w.jacobian,
                .gradient = w.g,
                .constraints = w.c,
                .estimate = w.y},
               penalty_.sigma(), solution);
}

bool ElasticQp::reduce_violation(const Iterate& w, double radius, QpSolution& solution) {
  set_box(w, origin_, radius);
  set_weights(1);
  return solve({.hessian = {.shift = kTieBreak / radius},
                .jacobian = w.jacobian,
                .gradient = origin_,
                .constraints = w.c,
                .estimate = no_estimate_},
               1, solution);
}

bool ElasticQp::improve(const Iterate& w, const Symmetric& faithful, View cauchy, double radius,
                        QpSolution& solution) {
  set_box(w, cauchy, radius);
  set_weights(penalty_.sigma());
  const View rows = penalty_.linearized(w, cauchy);
  for (Index i = 0; i < length(rows); ++i) {
    if (rows[i] >= bounds_.row_lower[i] - kHolds) y_lower_[i] *= kFirmWeight;
    if (rows[i] <= bounds_.row_upper[i] + kHolds) y_upper_[i] *= kFirmWeight;
  }
  return solve({.hessian = faithful,
                .jacobian = w.jacobian,
                .gradient = penalty_.gradient(w, faithful, cauchy),
                .constraints = rows,
                .estimate = w.y},
               penalty_.sigma(), solution);
}

// The bounds of s: x + from + s is within its bounds, and |s| <= radius.
void ElasticQp::set_box(const Iterate& w, View from, double radius) {
  for (Index j = 0; j < length(lower_); ++j) {
    lower_[j] = project(bounds_.lower[j] - w.x[j] - from[j], -radius, 0);
    upper_[j] = project(bounds_.upper[j] - w.x[j] - from[j], 0, radius);
  }
}

void ElasticQp::set_weights(double sigma) {
  fill(y_lower_, -sigma);
  fill(y_upper_, sigma);
}

bool ElasticQp::solve(Qp qp, double sigma, QpSolution& solution) {
  qp.lower = lower_;
  qp.upper = upper_;
  qp.row_lower = bounds_.row_lower;
  qp.row_upper = bounds_.row_upper;
  qp.delta = std::max(kKinkWidth / std::max(sigma, 1.0), kLeastDelta);
  qp.y_lower = y_lower_;
  qp.y_upper = y_upper_;
  return solver_.solve(qp, solution) != QpStatus::kFailed;
}

}  // namespace keel::s2qp
