#include "subproblem/lagrangian_descent.hpp"

#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

constexpr int kMostTrials = 30;
constexpr int kMostCorrections = 3;
// The proximal term changes by this factor, and grows after a step shorter than this share.
constexpr double kDampingFactor = 10;
constexpr double kShortStep = 0.2;
constexpr double kLeastDamping = 1e-10;

double estimate_of(const LagrangianDescent::Merit& merit, Index i) {
  return merit.estimate.empty() ? 0 : merit.estimate[i];
}

}  // namespace

LagrangianDescent::LagrangianDescent(InteriorNewton& newton, Direction& direction,
                                     Direction& corrected)
    : newton_(newton), direction_(direction), corrected_(corrected), shifted_(direction.y.size()) {}

// Infinite where the model is undefined.
double LagrangianDescent::change_at(const Iterate& w, const Merit& merit, const Direction& d,
                                    double alpha) {
  if (!newton_.try_constraints(d, alpha, merit.estimate.empty())) return kInfinity;
  if (newton_.weight() != 0 && !newton_.try_objective()) return kInfinity;
  const View before = newton_.residual();
  const View after = newton_.trial_residual();
  double change = newton_.trial_change(w, merit.mu);
  for (Index i = 0; i < length(before); ++i) {
    change += (after[i] - before[i]) *
              (estimate_of(merit, i) + (after[i] + before[i]) / (2 * merit.delta));
  }
  return std::isnan(change) ? kInfinity : change;
}

bool LagrangianDescent::take(Iterate& w, const Merit& merit, const Direction& d, double alpha) {
  if (!newton_.complete_trial(w, d, alpha)) return false;
  newton_.accept(w, d, merit.mu);
  return true;
}

// With a small delta the merit function is a narrow curved valley, which a straight step leaves at
// once. Solving again with the error of the linearization bends the step along it.
bool LagrangianDescent::corrected_step(Iterate& w, const Merit& merit, double enough) {
  const Direction* d = &direction_;
  double previous = kInfinity;
  for (int count = 0; count < kMostCorrections; ++count) {
    const double alpha = d->primal_limit;
    const View r = newton_.residual();
    const View reached = newton_.trial_residual();
    for (Index i = 0; i < length(r); ++i) {
      const double predicted = r[i] + alpha * (merit.delta * d->y[i] - shifted_[i]);
      shifted_[i] =
          r[i] - merit.delta * (w.y[i] - estimate_of(merit, i)) + (reached[i] - predicted);
    }
    newton_.solve(w, shifted_, merit.mu, nullptr, corrected_);
    d = &corrected_;
    const double change = change_at(w, merit, *d, d->primal_limit);
    if (change <= enough) return take(w, merit, *d, d->primal_limit);
    if (!(change < previous / 2)) break;
    previous = change;
  }
  return false;
}

LagrangianDescent::Outcome LagrangianDescent::step(Iterate& w, const Merit& merit) {
  newton_.linearize(w);
  if (!newton_.factor(w, merit.delta, damping_)) return {0, kInfinity, newton_.rho()};
  const View r = newton_.residual();
  for (Index i = 0; i < length(r); ++i)
    shifted_[i] = r[i] - merit.delta * (w.y[i] - estimate_of(merit, i));
  const Direction& d = direction_;
  newton_.solve(w, shifted_, merit.mu, nullptr, direction_);

  double slope = newton_.slope(w, d, merit.mu);
  double size = std::abs(newton_.weight() * w.f);
  for (Index i = 0; i < length(r); ++i) {
    const double multiplier = estimate_of(merit, i) + r[i] / merit.delta;
    slope += multiplier * (merit.delta * d.y[i] - shifted_[i]);
    size += std::abs(multiplier) * (std::abs(r[i]) + std::abs(w.c[i]));
  }
  Outcome outcome{0, std::abs(slope), newton_.rho()};
  slope = std::min(slope, 0.0);

  double alpha = d.primal_limit;
  for (int trial = 0; trial < kMostTrials && outcome.alpha == 0; ++trial) {
    const double change = change_at(w, merit, d, alpha);
    const double enough = kArmijo * alpha * slope + rounding_of(size);
    const bool curved = trial == 0 && !r.empty() && change < kInfinity && alpha > 0.5;
    if (change <= enough ? take(w, merit, d, alpha) : curved && corrected_step(w, merit, enough)) {
      outcome.alpha = alpha;
    } else if (alpha * newton_.relative_size(d) < kEpsilon) {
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
