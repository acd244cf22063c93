#include "methods/pdsqp/regularization.hpp"

#include <algorithm>
#include <cmath>

namespace keel::pdsqp {
namespace {

constexpr double kShortStep = 0.2;

// Relative to max(1, |estimate|): the change of y that is too much, and the one then aimed at.
constexpr double kExcessiveChange = 1e3;
constexpr double kWantedChange = 3;

constexpr double kDeltaDecay = 0.1;
constexpr double kSmallestDelta = 1e-20;
constexpr double kFirstPhaseDelta = 1e-3;

// Near a solution delta stays in proportion to the error, as stabilized SQP needs (Wright 1998).
constexpr double kDeltaPerError = 1e-8;
constexpr double kRoundingDelta = 1e-16;

// delta holds a step back if it leaves this share of a violation that is above rounding.
constexpr double kHeldBack = 1e-2;
constexpr double kRoundingViolation = 1e-11;

constexpr double kRhoGrowth = 4;
constexpr double kLargestRhoGrowth = 1e3;
constexpr double kFirstRho = 1e-8;
constexpr double kNegligibleRho = 1e-12;
constexpr double kRhoDecayAfterFullStep = 0.1;
constexpr double kRhoDecay = 0.5;

}  // namespace

bool DualRegularization::restrain(double change, double estimate_size, double violation) {
  const double size = std::max(1.0, estimate_size);
  const double largest = std::min(1.0, violation) / size;
  if (change <= kExcessiveChange * size || 2 * delta_ > largest) return false;
  delta_ = std::min(largest, delta_ * change / (kWantedChange * size));
  return true;
}

void DualRegularization::lower(const StepReport& step) {
  const double error = std::max(step.violation, step.stationarity);
  const bool held_back =
      step.violation_predicted > std::max(kHeldBack * step.violation_before, kRoundingViolation);
  const double floor =
      held_back ? kSmallestDelta : std::clamp(kDeltaPerError * error, kRoundingDelta, kNominal);
  double factor = step.alpha >= kShortStep ? kDeltaDecay : 1;
  if (step.violation < step.violation_before) factor *= step.violation / step.violation_before;
  delta_ = std::max(factor * delta_, std::min(floor, delta_));
}

void DualRegularization::begin_phase() {
  delta_ = std::max(delta_, kFirstPhaseDelta * std::pow(kDeltaDecay, phases_++));
}

// Adding k times the curvature along a step cuts it to about 1 / (k + 1).
void Damping::update(double alpha, double shift, double curvature) {
  if (alpha < kShortStep) {
    const double cut = kShortStep / std::max(alpha, kShortStep / kLargestRhoGrowth);
    rho_ = std::max({kFirstRho, kRhoGrowth * shift, cut * std::abs(curvature)});
    return;
  }
  rho_ *= alpha == 1 ? kRhoDecayAfterFullStep : kRhoDecay;
  if (rho_ < kNegligibleRho) rho_ = 0;
}

}  // namespace keel::pdsqp
