#include "methods/pdsqp/flexible_search.hpp"

#include "methods/pdsqp/residuals.hpp"

namespace keel::pdsqp {
namespace {

constexpr double kLargestMu = 1;  // the paper's first
constexpr double kMuFactor = 4;

// The range is mu, mu / 10, ... Were it to reach down to delta, any rise of f would be accepted.
constexpr int kRangeDecades = 3;

constexpr double kPredictedShare = 0.25;  // as in (5.6)
constexpr double kArmijo = 1e-2;

// Limits on the factor by which a rejected step is cut.
constexpr double kDeepestCut = 0.1;
constexpr double kMildestCut = 0.5;
constexpr double kUndefinedCut = 0.25;
constexpr int kMostTrials = 30;

// M may be unbounded below far from the feasible set. These are relative to the extent of x, and to
// max(1, the first violation) as in Waechter and Biegler (2006).
constexpr double kLongestStep = 1e3;
constexpr double kViolationGrowth = 1e4;

double squared_violation(View c, const Bounds& bounds) {
  double sum = 0;
  for (Index i = 0; i < length(c); ++i) {
    const double excess = c[i] - project(c[i], bounds.row_lower[i], bounds.row_upper[i]);
    sum += excess * excess;
  }
  return sum;
}

}  // namespace

FlexibleSearch::FlexibleSearch(const Environment& environment, View estimate)
    : model_(environment.model), reducer_(environment.context.reducer), estimate_(estimate) {}

void FlexibleSearch::begin(const Iterate& w, double nu) {
  nu_ = nu;
  mu_ = kLargestMu;
  violation_limit_ = kViolationGrowth * std::max(1.0, violation(w.c, model_.bounds()));
}

void FlexibleSearch::relax() { mu_ = std::min(kLargestMu, kMuFactor * mu_); }

double FlexibleSearch::search(const Iterate& w, Step& step, double delta, Iterate& trial) {
  const Direction& d = step.direction();
  choose_mu(w, d, delta, trial);
  double alpha = std::min(1.0, kLongestStep * extent(model_, w.x, reducer_) / norm_inf(d.dx));
  for (int k = 0; k < kMostTrials; ++k) {
    step.move(w, alpha, trial);
    if (k > 0 && trial.x == w.x) break;
    if (!evaluate_values(model_, trial)) {
      alpha *= kUndefinedCut;
      continue;
    }
    const Verdict verdict = judge(w, d, delta, alpha, trial);
    if (verdict.accepted_by > 0) {
      if (evaluate_derivatives(model_, trial)) {
        // Lowering mu for good keeps steps from being accepted in turn at both ends of the range.
        if (verdict.accepted_by < mu_) mu_ /= 2 * kMuFactor;
        return alpha;
      }
      alpha *= kMildestCut;
    } else if (k > 0 || alpha < 1 || !step.bend(trial.c)) {
      alpha = verdict.next_alpha;
    }
  }
  return 0;
}

FlexibleSearch::Origin FlexibleSearch::origin(const Iterate& w, const Direction& d,
                                              double mu) const {
  Origin sum{w.f, dot(w.g, d.dx)};
  for (Index i = 0; i < length(w.c); ++i) {
    const MeritRow row = merit(mu).row(i, w.c[i], w.y[i]);
    sum.value += row.value;
    sum.slope += row.weight * d.jacobian_dx[i] + row.dual_gradient * d.dy[i];
  }
  return sum;
}

// In place of (5.6), whose constant depends on the units: mu is lowered until M descends and the
// QP's model of it accepts the full step. That holds at mu = delta, where the step minimizes it.
void FlexibleSearch::choose_mu(const Iterate& w, const Direction& d, double delta,
                               Iterate& predicted) {
  predicted.f = w.f + dot(w.g, d.dx) + d.curvature / 2;
  copy(d.linearized, predicted.c);
  combine(w.y, 1, d.dy, predicted.y);
  const double infeasibility = (1 + nu_) * squared_violation(w.c, model_.bounds());
  for (mu_ = std::max(mu_, delta);; mu_ = std::max(mu_ / kMuFactor, delta)) {
    origin_ = origin(w, d, mu_);
    const double change = merit(mu_).value(predicted, reducer_) - origin_.value;
    expected_ = std::min(0.0, std::max(origin_.slope, 2 * change));

    // The slope overstates what can be gained where a step goes past the bound of a violated row.
    const double gain = std::min(-origin_.slope, std::max(d.curvature, 0.0) + infeasibility / mu_);
    const double noise = origin_.rounding();
    if (!(mu_ > delta) || (origin_.slope < noise && change <= noise - kPredictedShare * gain))
      return;
  }
}

FlexibleSearch::Verdict FlexibleSearch::judge(const Iterate& w, const Direction& d, double delta,
                                              double alpha, const Iterate& trial) const {
  if (violation(trial.c, model_.bounds()) > violation_limit_) return {0, kUndefinedCut * alpha};
  double cut = kDeepestCut;
  double mu = mu_;
  for (int decade = 0; decade <= kRangeDecades; ++decade, mu = std::max(mu / 10, delta)) {
    const Origin start = decade == 0 ? origin_ : origin(w, d, mu);
    const double change = merit(mu).value(trial, reducer_) - start.value;
    if (change <= kArmijo * alpha * expected_ + start.rounding()) return {mu};

    // The minimizer of the interpolating parabola.
    const double linear = alpha * std::min(start.slope, expected_);
    cut = std::max(cut, -linear / (2 * (change - linear)));
    if (mu == delta) break;
  }
  return {0, std::min(cut, kMildestCut) * alpha};
}

}  // namespace keel::pdsqp
