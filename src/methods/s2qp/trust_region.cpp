#include "methods/s2qp/trust_region.hpp"

#include <algorithm>
#include <cmath>

namespace keel::s2qp {
namespace {

// From section 5 of the paper, whose eta_vs of 0.7 never widens the region on curved constraints.
constexpr double kSuccessful = 0.01;     // eta_s
constexpr double kVerySuccessful = 0.5;  // eta_vs
constexpr double kResetRadius = 1e-4;    // Delta_R
constexpr double kSqpFactor = 4;         // tau_f

// eta_e and eta_c, which here multiply the length of the step rather than the radius.
constexpr double kExpansion = 3;
constexpr double kContraction = 0.25;

// The optional contraction at a step taken on trust. The model's error is quadratic in the length,
// so the next step gets a radius at which its own error is about this share of the predicted
// decrease, but keeps room to correct the first.
constexpr double kTrustError = 0.3;
constexpr double kLeastTrustContraction = 0.03;

}  // namespace

// The correction of a step taken on trust falls to the predictor, which then gets half the room.
double TrustRegion::sqp_radius() const { return on_trust() ? radius_ : kSqpFactor * radius_; }

double TrustRegion::ratio(const Trial& trial) const {
  const Trial& first = on_trust() ? reference_ : trial;
  return (first.merit_before - trial.merit_after + first.noise) /
         (std::max(first.predicted, 0.0) + first.noise);
}

Verdict TrustRegion::judge(const Trial& trial) const {
  if (ratio(trial) >= kSuccessful) return Verdict::kAccept;
  return trial.promising && fails_ < max_fails_ ? Verdict::kTrust : Verdict::kReject;
}

Verdict TrustRegion::update(const Trial& trial) {
  if (!on_trust()) {
    reference_ = trial;
    reference_radius_ = radius_;
  }
  // The predictor's radius at which the SQP step would just have fitted.
  const double used = std::min(reference_radius_, reference_.length / kSqpFactor);
  const Verdict verdict = judge(trial);
  if (verdict == Verdict::kAccept) {
    radius_ = std::max(reference_radius_, kResetRadius);
    const double reach = std::max(used, std::min(reference_.length, reference_.predictor_length));
    if (ratio(trial) >= kVerySuccessful) radius_ = std::max(radius_, kExpansion * reach);
  } else if (verdict == Verdict::kTrust) {
    const double factor = std::sqrt(kTrustError / (1 - ratio(trial)));
    radius_ = std::max(factor, kLeastTrustContraction) * used * (1 + kSqpFactor) / 2;
  } else {
    radius_ = kContraction * used;
  }
  fails_ = verdict == Verdict::kTrust ? fails_ + 1 : 0;
  return verdict;
}

}  // namespace keel::s2qp
