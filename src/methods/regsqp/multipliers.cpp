#include "methods/regsqp/multipliers.hpp"

namespace keel {
namespace {

// Multiples of max(1, |g|): a y that is suspect, and a dual residual that it has not earned.
constexpr double kSuspect = 1e2;
constexpr double kLargeResidual = 10;

// A fit replaces y if it is this many times smaller.
constexpr double kGain = 10;

// Of growth().
constexpr double kMostGrowth = 1e3;
constexpr double kLeastGrowth = 10;
constexpr double kRecovery = 2;

}  // namespace

void MultiplierGuard::begin() {
  checked_size_ = 0;
  growth_ = kMostGrowth;
}

void MultiplierGuard::estimate(Iterate& w) {
  if (newton_.estimate_multipliers(w) <= InteriorNewton::kBelievable) return;
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
}

void MultiplierGuard::check(Iterate& w, double mu) {
  growth_ = std::min(kRecovery * growth_, kMostGrowth);
  const double size = norm_inf(w.y);
  if (size <= kSuspect) return;
  const double gradient = std::max(1.0, norm_inf(w.g));
  if (size <= kSuspect * gradient) return;

  // Where no multiplier exists, x converges while Newton's y stays a step behind on its way to
  // infinity. The best fit at this x may pass the stopping test already.
  const Measures measures = monitor_.measure(w);
  if (size > InteriorNewton::kBelievable * gradient && measures.violation <= monitor_.tolerance() &&
      !monitor_.converged(measures)) {
    Iterate* fitted = newton_.refitted(w, mu, 0, room_);
    if (fitted != nullptr && monitor_.converged(monitor_.measure(*fitted))) {
      std::swap(w, *fitted);
      return;
    }
  }

  // Where rows are dependent, y drifts along the null space of J', and fills the Hessian with
  // curvature that is not there. The fit of least norm takes the drift out.
  if (size <= checked_size_ ||
      (newton_.convex() && newton_.dual_residual(w) <= kLargeResidual * gradient)) {
    return;
  }
  Iterate* fitted = newton_.refitted(w, mu, InteriorNewton::kZeta, room_);
  checked_size_ = kGain * size;
  if (fitted == nullptr || norm_inf(fitted->y) >= size / kGain) return;
  std::swap(w, *fitted);
  checked_size_ = size;
  growth_ = kLeastGrowth;
  newton_.limit_bound_multipliers(mu, std::max(InteriorNewton::kBelievable, norm_inf(w.y)));
}

}  // namespace keel
