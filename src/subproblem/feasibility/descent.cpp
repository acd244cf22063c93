#include "subproblem/feasibility/descent.hpp"

#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

constexpr int kMostTrials = 30;
constexpr int kMostCorrections = 3;
// The proximal term changes by this factor, and grows after a step shorter than this share.
constexpr double kFirstDamping = 1e-3;
constexpr double kDampingFactor = 10;
constexpr double kShortStep = 0.2;
constexpr double kLeastDamping = 1e-10;

}  // namespace

ViolationDescent::ViolationDescent(InteriorNewton& newton)
    : newton_(newton),
      direction_(newton.make_direction()),
      corrected_(direction_),
      shifted_(direction_.y.size()),
      damping_(kFirstDamping) {}

// Infinite where the model is undefined.
double ViolationDescent::change_at(const Iterate& w, const Direction& d, double alpha) {
  if (!newton_.try_constraints(d, alpha, true)) return kInfinity;
  const View before = newton_.residual();
  const View after = newton_.trial_residual();
  double change = newton_.trial_change(w, mu_);
  for (Index i = 0; i < length(before); ++i) {
    change += (after[i] - before[i]) * ((after[i] + before[i]) / (2 * delta_));
  }
  return std::isnan(change) ? kInfinity : change;
}

bool ViolationDescent::take(Iterate& w, const Direction& d, double alpha) {
  if (!newton_.complete_trial(w, d, alpha)) return false;
  newton_.accept(w, d, mu_);
  return true;
}

// With a small delta the merit function is a narrow curved valley, which a straight step leaves at
// once. Solving again with the error of the linearization bends the step along it.
bool ViolationDescent::corrected_step(Iterate& w, double enough) {
  const Direction* d = &direction_;
  double previous = kInfinity;
  for (int count = 0; count < kMostCorrections; ++count) {
    const double alpha = d->primal_limit;
    const View r = newton_.residual();
    const View reached = newton_.trial_residual();
    for (Index i = 0; i < length(r); ++i) {
      const double predicted = r[i] + alpha * (delta_ * d->y[i] - shifted_[i]);
      shifted_[i] = r[i] - delta_ * w.y[i] + (reached[i] - predicted);
    }
    newton_.solve(w, shifted_, mu_, corrected_);
    d = &corrected_;
    const double change = change_at(w, *d, d->primal_limit);
    if (change <= enough) return take(w, *d, d->primal_limit);
    if (!(change < previous / 2)) break;
    previous = change;
  }
  return false;
}

ViolationDescent::Outcome ViolationDescent::step(Iterate& w, double delta, double mu) {
  delta_ = delta;
  mu_ = mu;
  newton_.linearize(w);
  if (!newton_.factor(w, delta_, damping_)) return {0, kInfinity, newton_.rho()};
  const View r = newton_.residual();
  for (Index i = 0; i < length(r); ++i) shifted_[i] = r[i] - delta_ * w.y[i];
  const Direction& d = direction_;
  newton_.solve(w, shifted_, mu_, direction_);

  double slope = newton_.slope(w, d, mu_);
  double size = 0;
  for (Index i = 0; i < length(r); ++i) {
    const double multiplier = r[i] / delta_;
    slope += multiplier * (delta_ * d.y[i] - shifted_[i]);
    size += std::abs(multiplier) * (std::abs(r[i]) + std::abs(w.c[i]));
  }
  Outcome outcome{0, std::abs(slope), newton_.rho(), d.primal_limit};
  slope = std::min(slope, 0.0);

  double alpha = d.primal_limit;
  for (int trial = 0; trial < kMostTrials && outcome.alpha == 0; ++trial) {
    const double change = change_at(w, d, alpha);
    const double enough = kArmijo * alpha * slope + rounding_of(size);
    const bool curved = trial == 0 && !r.empty() && change < kInfinity && alpha > 0.5;
    if (change <= enough ? take(w, d, alpha) : curved && corrected_step(w, enough)) {
      outcome.alpha = alpha;
    } else if (alpha * newton_.step_size(d).to_value < kEpsilon) {
      break;
    }
    alpha = shorter_step(alpha, slope, change);
  }

  if (outcome.alpha == d.primal_limit) {
    damping_ /= kDampingFactor;
  } else if (outcome.alpha < kShortStep * d.primal_limit) {
    damping_ = kDampingFactor * std::max(outcome.rho, kLeastDamping);
  }
  return outcome;
}

}  // namespace keel
