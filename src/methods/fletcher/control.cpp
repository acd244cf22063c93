#include "methods/fletcher/control.hpp"

namespace keel::fletcher {
namespace {

// The constants were chosen on equality-constrained CUTEst problems from perturbed starts.

constexpr double kProgress = 0.1;        // of rr, for a new level
constexpr double kRegress = 4;           // of rr, above the level
constexpr double kSharpestFall = 1e-2;   // of delta, at once
constexpr double kNegligible = 1e-3;     // delta^2 over the J J' that r sees
constexpr double kSingularDelta = 1e-2;  // the paper's delta_0 for MSS1
constexpr double kFarthest = 1e4;        // Newton's step over the size of x

// Bending is 1 - 1/p at a root of order p, and 1 at a spurious minimizer (section A.1).
constexpr double kMostBending = 0.85;
constexpr double kAimedBending = 0.4;
constexpr double kTwistingWeight = 0.75;
constexpr double kLittleTwisting = 0.03;
constexpr double kAimedTwisting = 4 * kLittleTwisting;

constexpr double kLeastPaperDelta = 1e-7;  // delta_min of section 9.5

constexpr double kSigmaStep = 4;
constexpr double kSteepestRise = 1e3;  // of sigma, at once

}  // namespace

void Control::guess_sigma(const Terms& terms, double gradient_norm) {
  if (p_.sigma > 0) return;
  p_.sigma = gradient_norm > 0 ? std::max(gradient_norm / terms.size(), kEpsilon) : 1;
}

bool Control::react(const Terms& terms, const StepReport& report) {
  last_ = report;
  const double delta = p_.delta;
  if (terms.rr < kProgress * level_ && level_ < kInfinity) {
    p_.rho = least_rho_;
    lower_delta(terms, std::max(std::sqrt(terms.rr / level_), kSharpestFall));
    level_ = terms.rr;
  }
  if (report.strayed) {
    p_.sigma *= kSigmaStep;
    p_.rho = std::max(kSigmaStep * p_.rho, p_.sigma * terms.rw / terms.rr);
  }
  hold_until_progress(terms);
  return p_.delta != delta;
}

// In rw = vv + delta^2 ww, the second term is the part of r outside the range of J. A delta^2
// proportional to |r| keeps w bounded.
bool Control::regularize(const Terms* terms) {
  if (terms == nullptr) {
    p_.delta = std::max(kSingularDelta, p_.delta / kSharpestFall);
    return true;
  }
  const bool singular = !terms->accurate || terms->vv < terms->rw / 2 ||
                        std::sqrt(terms->vv) > kFarthest * terms->size();
  const double delta = kSingularDelta * std::min(1.0, std::pow(terms->rr, 0.25));
  if (!singular || p_.delta >= delta / 2) return false;
  p_.delta = delta;
  hold_until_progress(*terms);
  return true;
}

// T(w) is inversely proportional to the eigenvalues of J J' + delta^2 I that r sees, and rw / ww
// is their mean. Twisting is harmless to descent, so it counts only after a poor step.
bool Control::smooth(const Terms& terms, const NormalSlope& slope) {
  if (!(terms.vv > 0 && terms.ww > 0)) return false;
  const double pull = p_.rho * (terms.rr - p_.delta * p_.delta * terms.rw);
  const double excess = std::max(slope.bending - pull / (2 * p_.sigma * terms.vv),
                                 (last_.poor ? kTwistingWeight : 0) * slope.twisting);
  if (!(excess > kMostBending)) return false;
  p_.delta = std::sqrt(p_.delta * p_.delta + terms.rw / terms.ww * (excess / kAimedBending - 1));
  hold_until_progress(terms);
  return true;
}

bool Control::sharpen(const Terms& terms, const NormalSlope& slope) {
  if (!(drag(terms) > p_.sigma && slope.twisting < kLittleTwisting)) return false;
  lower_delta(terms, std::max(std::sqrt(slope.twisting / kAimedTwisting), kSharpestFall));
  return true;
}

bool Control::steer(const Terms& terms, const NormalSlope& slope) {
  if (!(terms.vv > 0)) return false;
  const double needed =
      (slope.curvature + drag(terms)) / (1 - std::min(slope.bending, kMostBending));
  if (needed > p_.sigma) {
    // A floor that rises whenever a fall is undone lets sigma fall only finitely often.
    if (sigma_lowered_) least_sigma_ = 2 * std::max(least_sigma_, p_.sigma);
    p_.sigma = std::min(2 * needed, kSteepestRise * p_.sigma);
    return true;
  }
  const double lower =
      std::max({p_.sigma / kSigmaStep, kSigmaStep * std::abs(needed), least_sigma_});
  if (!last_.hampered || !(lower < p_.sigma / 2)) return false;
  p_.sigma = lower;
  sigma_lowered_ = true;
  return true;
}

void Control::lower_delta(const Terms& terms, double factor) {
  if (p_.delta > 0) last_delta_ = p_.delta;
  p_.delta *= factor;
  if (!keeps_delta_ && p_.delta * p_.delta * terms.ww <= kNegligible * terms.rw) p_.delta = 0;
}

bool Control::undo_zero_delta() {
  if (p_.delta > 0 || last_delta_ == 0) return false;
  p_.delta = last_delta_;
  keeps_delta_ = true;
  return true;
}

bool Control::follow_gradient(double gradient_norm) {
  const double delta = std::max({gradient_norm, p_.delta * p_.delta, kLeastPaperDelta});
  if (!(delta < p_.delta)) return false;
  p_.delta = delta;
  return true;
}

void Control::hold_until_progress(const Terms& terms) {
  const bool in_use = p_.delta > 0 || p_.rho > least_rho_;
  if (in_use && level_ == kInfinity && terms.rr > 0) level_ = terms.rr;
}

// With delta > 0 the minimizer of the penalty is infeasible, by about delta^2 y / sigma. As in
// (31), that matters only once the iterates are near it, or when they drift from feasibility.
double Control::drag(const Terms& terms) const {
  const bool settled = std::sqrt(terms.gg) < kSigmaStep * p_.sigma * std::sqrt(terms.vv);
  const bool drifting = terms.rr > kRegress * level_;
  return (settled || drifting) && terms.vv > 0 ? p_.delta * p_.delta * terms.wy / terms.vv : 0;
}

}  // namespace keel::fletcher
