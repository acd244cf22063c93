#include "methods/regsqp/multipliers.hpp"

#include <utility>

namespace keel {
namespace {

// The growth that delta allows. The first step is as good as unregularized, like the paper's. After
// a drift the step is the paper's stabilized one, and the growth doubles until it is the usual
// again.
constexpr double kFirstGrowth = 1e12;
constexpr double kUsualGrowth = 1e6;
constexpr double kGrowthAfterDrift = 10;

// A search has cut a step much if it takes less than this share of what the bounds allow.
constexpr double kCutStep = 0.1;

// The weight of |y|^2 in the fit that removes drift, and the least violation that delta is taken
// from.
constexpr double kTiny = 1e-12;

// y is examined for drift above this multiple of max(1, |g|). A fit replaces it if that is kGain
// times smaller.
constexpr double kLargeMultipliers = 1e2;
constexpr double kGain = 10;

// Above this multiple, the objective has no more say in the steps.
constexpr double kDiverged = 1e7;

// Below this scaled violation, and a hundredth of it in complementarity, x is near a solution.
constexpr double kNear = 1e-4;

// Below the violation kRowsHold, delta follows the complementarity, up to kMostRelaxed / |y|.
constexpr double kRowsHold = 1e-8;
constexpr double kMostRelaxed = 1e-7;

}  // namespace

void MultiplierGuard::begin() {
  checked_size_ = last_size_ = 0;
  rises_ = 0;
  growth_ = kFirstGrowth;
}

void MultiplierGuard::stabilize(Iterate& w) {
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
  growth_ = 1;
}

double MultiplierGuard::regularization(const Iterate& w) const {
  const double violation = norm_inf(newton_.residual()) + kTiny;
  const double size = std::max(1.0, norm_inf(w.y));
  const double delta = std::min(1.0, violation) / (growth_ * size);
  if (violation > kRowsHold) return delta;
  return std::max(
      delta, std::min(newton_.barrier().complementarity() / kUsualGrowth, kMostRelaxed / size));
}

// The next step may change y by as much as this one did, over kCutStep. That is the trust region of
// Levenberg and Marquardt in terms of y. Without an objective it would lead to the nearest
// minimizer of the violation, which Newton's steps often pass by.
void MultiplierGuard::follow_search(const Iterate& w, double size, const Direction& d,
                                    double alpha) {
  if (alpha >= kCutStep * d.primal_limit || norm_inf(w.g) == 0) return;
  const double taken = alpha * norm_inf(d.y) / std::max(1.0, size);
  growth_ = project(taken / kCutStep, 1, growth_);
}

void MultiplierGuard::check(Iterate& w, double mu) {
  growth_ = std::min(2 * growth_, kUsualGrowth);
  if (!catch_up(w, mu)) remove_drift(w, mu);
}

bool MultiplierGuard::diverging(const Iterate& w, double alpha) const {
  return alpha < kCutStep && monitor_.current().scaled_violation > kNear &&
         norm_inf(w.y) > kDiverged * std::max(1.0, norm_inf(w.g));
}

// Both y and the fit of least norm satisfy stationarity, and so does any mix of them. The mix goes
// as far towards the fit as the signs of the inequalities' multipliers allow.
void MultiplierGuard::shrink(Iterate& w) {
  const double size = norm_inf(w.y);
  if (size <= kLargeMultipliers * std::max(1.0, norm_inf(w.g))) return;
  Iterate* fitted = newton_.refitted(w, monitor_.least_barrier(), kTiny, room_);
  if (fitted != nullptr && norm_inf(fitted->y) < size / kGain) {
    double share = 1;
    for (const Index i : newton_.inequalities()) {
      if (w.y[i] * fitted->y[i] < 0 && std::abs(w.y[i]) > size / kLargeMultipliers)
        share = std::min(share, w.y[i] / (w.y[i] - fitted->y[i]));
    }
    for (const auto part : {&Iterate::y, &Iterate::lagrangian_gradient}) {
      scale(share, fitted->*part);
      axpy(1 - share, w.*part, fitted->*part);
    }
    if (monitor_.settle(*fitted).status == Status::kSolved) return std::swap(w, *fitted);
    monitor_.settle(w);
  }
}

// Where no multiplier exists, x converges while Newton's y stays a step behind on its way to
// infinity. The best fit at this x does not lag. It is tried while y keeps rising, or is huge.
bool MultiplierGuard::catch_up(Iterate& w, double mu) {
  const double size = norm_inf(w.y);
  rises_ = size > 1.1 * std::exchange(last_size_, size) ? rises_ + 1 : 0;
  const double huge = kLargeMultipliers * kLargeMultipliers * std::max(1.0, norm_inf(w.g));
  const bool lagging = rises_ >= 3 || size >= huge;
  if (!lagging || monitor_.current().scaled_violation > kNear ||
      newton_.barrier().complementarity() > kNear / 100) {
    return false;
  }
  Iterate* fitted = newton_.refitted(w, mu, 0, room_);
  if (fitted == nullptr ||
      monitor_.measure(*fitted).stationarity >= monitor_.measure(w).stationarity / 2)
    return false;
  std::swap(w, *fitted);
  return true;
}

// Where rows are dependent, y drifts along the null space of J', and fills the Hessian with
// curvature that is not there. The fit of least norm takes the drift out.
void MultiplierGuard::remove_drift(Iterate& w, double mu) {
  if (newton_.rows_are_linear()) return;  // H does not depend on y
  const double size = norm_inf(w.y);
  const double gradient = std::max(1.0, norm_inf(w.g));
  if (size <= std::max(checked_size_, kLargeMultipliers * gradient) ||
      (newton_.convex() && newton_.dual_residual(w) <= kGain * gradient)) {
    return;
  }
  Iterate* fitted = newton_.refitted(w, mu, kTiny, room_);
  checked_size_ = kGain * size;
  if (fitted == nullptr || norm_inf(fitted->y) >= size / kGain) return;

  // Near a minimizer where the rows are only nearly dependent, the large y is needed. The fit is
  // then far from stationary.
  if (newton_.convex() && monitor_.current().scaled_violation <= kNear &&
      newton_.dual_residual(*fitted) > gradient / kGain) {
    return;
  }
  std::swap(w, *fitted);
  checked_size_ = size;
  growth_ = kGrowthAfterDrift;
}

}  // namespace keel
