#include "methods/regsqp/filter.hpp"

#include "subproblem/merit/backtracking.hpp"

namespace keel {
namespace {

// The first limit, and the violation that counts as small, as multiples of max(1, the first
// violation) in scaled units.
constexpr double kFirstLimit = 100;
constexpr double kSmallViolation = 1e-4;

// The limit shrinks by this factor with each step that lowers only the violation.
constexpr double kShrink = 0.8;

// Such a step may raise phi by at most kLargestRise times what the linear model allows.
constexpr double kLargestRise = 100;

}  // namespace

void Filter::begin(double violation) {
  limit_ = kFirstLimit * std::max(1.0, violation);
  small_ = kSmallViolation * std::max(1.0, violation);
}

void Filter::rescale(double ratio) { limit_ = std::max(limit_ * ratio, small_); }

Filter::Verdict Filter::judge(const Line& line, const Trial& trial) const {
  if (!within_limit(line, trial.violation)) return Verdict::kRejected;
  if (line.slope < 0 && trial.change <= kArmijo * trial.alpha * line.slope + line.rounding) {
    return Verdict::kLowersObjective;
  }
  const double allowed = std::abs(line.slope) + line.price + line.violation;
  if (trial.change > kLargestRise * trial.alpha * allowed + line.rounding)
    return Verdict::kRejected;
  if (trial.violation < (1 - kArmijo * trial.alpha) * line.violation)
    return Verdict::kLowersViolation;
  return Verdict::kRejected;
}

void Filter::record(Verdict verdict, double violation) {
  if (verdict == Verdict::kLowersViolation)
    limit_ = std::max({kShrink * limit_, violation, small_ / 100});
}

}  // namespace keel
