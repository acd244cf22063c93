#include "methods/regsqp/funnel.hpp"

#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

// This share of the first violation, or of 1 in scaled units if that is more, counts as small. The
// limit never falls below kLeeway times that.
constexpr double kSmallViolation = 1e-4;

// Each step that lowers only the violation shrinks the limit by kShrink, and to at most kLeeway
// times the new violation. A wider limit lets the iterates trade feasibility for f and back again.
constexpr double kShrink = 0.8;
constexpr double kLeeway = 10;

// Such a step may raise phi by at most kLargestRise times what the linear model allows. Once the
// violation is small, a negative slope adds nothing to that allowance. Otherwise a fall in the
// rounding error of the rows could excuse a large rise of phi.
constexpr double kLargestRise = 100;

}  // namespace

// A nearly feasible start needs room: the way to the solution may leave curved rows far behind.
// So the first limit lets each row be off by 1 in scaled units.
void Funnel::begin(double violation, double rows) {
  limit_ = std::max({kLeeway, std::sqrt(rows), violation});
  small_ = kSmallViolation * std::max(1.0, violation);
}

void Funnel::rescale(double ratio) { limit_ = std::max(limit_ * ratio, small_); }

Funnel::Verdict Funnel::judge(const Line& line, const Trial& trial) const {
  if (!within_limit(line, trial.violation)) return Verdict::kRejected;
  if (line.slope < 0 && trial.change <= kArmijo * trial.alpha * line.slope + line.rounding) {
    return Verdict::kLowersObjective;
  }
  const double rise = line.violation > small_ ? std::abs(line.slope) : std::max(0.0, line.slope);
  const double allowed = rise + line.price + line.violation;
  if (trial.change > kLargestRise * trial.alpha * allowed + line.rounding)
    return Verdict::kRejected;
  if (trial.violation < (1 - kArmijo * trial.alpha) * line.violation)
    return Verdict::kLowersViolation;
  return Verdict::kRejected;
}

void Funnel::record(Verdict verdict, double violation) {
  if (verdict == Verdict::kLowersViolation)
    limit_ =
        std::max({std::min(kShrink * limit_, kLeeway * violation), violation, kLeeway * small_});
}

}  // namespace keel
