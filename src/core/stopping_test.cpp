#include "core/stopping_test.hpp"

#include <utility>

namespace keel {
namespace {

// No run is called infeasible, and no point loses to another for its violation, below this.
constexpr double kFeasible = 1e-6;

// A residual this small beside its terms may be all rounding, unless x is far out.
constexpr double kRounding = 1e-12;

// The loose test allows this many times what the strict one does.
constexpr double kLoose = 100;

// Convergence is fast while each iterate has at most this share of the last one's inaccuracy.
constexpr double kFast = 0.2;

// At an acceptable point, a run ends after this many iterates that do not lower the error by a
// tenth.
constexpr int kPatience = 25;

// The strict test: this is at most tol. With tol = 1e-8, rows hold to 1e-9 of their terms, and
// either x is right to 1e-8 or f to 1e-9.
double inaccuracy(const Measures& measures, const Remainder& remainder) {
  return std::max({measures.scaled_error, 10 * measures.relative_violation,
                   remainder.tiny_step / 100, std::min(remainder.step, 10 * remainder.decrease)});
}

// The loose test, for singular solutions, which are approached only linearly. Where x and f both go
// to zero, as for x^4, they are measured against their typical sizes.
bool loosely_accurate(const Measures& measures, const Remainder& remainder, double tol) {
  const double step = kLoose * 100 * tol;
  const bool vanishing = remainder.typical_step <= step && remainder.typical_decrease <= tol * tol;
  const double error = measures.scaled_error * (remainder.step > tol ? remainder.unit_excess : 1);
  return std::max(error, measures.relative_violation) <= kLoose * tol &&
         remainder.tiny_step <= step &&
         (remainder.step <= step || 10 * remainder.decrease <= kLoose * tol || vanishing);
}

}  // namespace

void StoppingTest::begin_solve(double tolerance, double acceptable_tolerance) {
  tolerance_ = needed_accuracy_ = tolerance;
  acceptable_tolerance_ = acceptable_tolerance;
  rounded_ = singular_ = false;

  // A start has no history, and gets the loose test: an earlier solve may have ended by it.
  last_inaccuracy_ = older_inaccuracy_ = 0;
}

bool StoppingTest::converged(const Measures& measures) const {
  return measures.error() <= tolerance_ &&
         std::max(measures.scaled_error, measures.relative_violation) <= kLoose * tolerance_;
}

bool StoppingTest::acceptable(const Measures& measures) const {
  return acceptable_tolerance_ > 0 && measures.error() <= acceptable_tolerance_ &&
         measures.scaled_error <= kLoose * acceptable_tolerance_;
}

bool StoppingTest::feasible(const Measures& measures) const {
  return std::max(measures.violation, measures.relative_violation) <=
             std::max(tolerance_, kFeasible) ||
         (measures.relative_violation <= kRounding && measures.reach <= kFarOut);
}

std::optional<Status> StoppingTest::judge(const Iterate& w, const Measures& measures) {
  const double older = std::exchange(older_inaccuracy_, last_inaccuracy_);
  const double last = std::exchange(last_inaccuracy_, kInfinity);
  const bool fast = measures.error() <= kFast * phase_.least_error;
  phase_.idle = measures.error() > 0.9 * phase_.least_error ? phase_.idle + 1 : 0;
  if (phase_.idle == 0) phase_.least_error = measures.error();

  if (--phase_.wait <= 0 && phase_.idle >= kPatience && acceptable(measures)) {
    phase_.wait = kPatience;
    const Status status = settle(w, measures, tolerance_);
    if (status != Status::kStalled) return status;
  }
  if (converged(measures)) {
    // Only the strict test applies at the first converged point. If the residuals alone fail it and
    // are falling fast, the remaining step is not computed, which saves a factorization.
    const bool too_early = fast && last == kInfinity && inaccuracy(measures, {}) > tolerance_;
    if (!too_early && solved(measures, remainder_(w), last, older)) return Status::kSolved;
    needed_accuracy_ = std::max(needed_accuracy_ / 100, std::numeric_limits<float>::min() + 0.0);
  } else if (phase_.idle > 0 && acceptable_tolerance_ > 0 && measures.scaled_error <= kRounding &&
             feasible(measures) && at_rounding_level(measures, remainder_(w))) {
    rounded_ = true;
    return Status::kAcceptable;
  }
  return std::nullopt;
}

// While convergence is fast, another iteration is cheap, and the strict test applies.
bool StoppingTest::solved(const Measures& measures, const Remainder& remainder, double last,
                          double older) {
  double& now = last_inaccuracy_;
  now = inaccuracy(measures, remainder);

  // Small units of f must not make `stationarity` easier to meet, unless x cannot move any more.
  if (remainder.decrease <= tolerance_ && remainder.step > 100 * kEpsilon &&
      remainder.objective_terms > 0) {
    now = std::max(now, measures.stationarity / remainder.objective_terms);
  }
  singular_ = now > kFast * last && last > 0;
  if (now <= tolerance_) return true;

  // An inaccuracy that rises is no sign of a singular solution, but of leaving a saddle.
  const bool slow = now > kFast * last && now > kFast * kFast * older && (now <= last || last == 0);
  return slow && loosely_accurate(measures, remainder, tolerance_);
}

// In huge units, rounding alone can keep the residuals above `tol`. They then stop falling at an
// accurate point. They vary at random from there on, so the run waits a little for a good one.
bool StoppingTest::at_rounding_level(const Measures& measures, const Remainder& remainder) {
  const bool fell = measures.scaled_error <= phase_.least_scaled_error / 2;
  phase_.least_scaled_error = std::min(phase_.least_scaled_error, measures.scaled_error);
  if (fell || inaccuracy(measures, remainder) > tolerance_) return false;
  return ++phase_.noisy >= (measures.error() <= 2 * phase_.least_error ? 2 : 8);
}

Status StoppingTest::settle(const Iterate& w, const Measures& measures) {
  return settle(w, measures, acceptable_tolerance_);
}

Status StoppingTest::settle(const Iterate& w, const Measures& measures, double accuracy) {
  if (measures.scaled_error > kLoose * std::max(tolerance_, acceptable_tolerance_))
    return Status::kStalled;
  const Remainder remainder = remainder_(w);
  if (measures.error() <= tolerance_ && loosely_accurate(measures, remainder, tolerance_))
    return Status::kSolved;
  if (acceptable(measures)) {
    // Where the terms of a row vanish at the solution, it cannot be met to a tiny share of them.
    const double step = kLoose * 100 * acceptable_tolerance_;
    const bool vanishing_row =
        measures.relative_violation > kLoose * tolerance_ &&
        std::max(100 * measures.relative_violation, remainder.typical_step) <= step;
    if (vanishing_row || loosely_accurate(measures, remainder, accuracy))
      return Status::kAcceptable;
  }
  // In a narrow, curved valley Newton's step is long but promises little decrease. That is not
  // rounding, so the residuals must be at rounding level or the step must be short.
  const bool at_rest =
      measures.scaled_error <= kRounding || remainder.step <= kLoose * 100 * tolerance_;
  rounded_ = acceptable_tolerance_ > 0 && feasible(measures) && at_rest &&
             inaccuracy(measures, remainder) <= std::min(tolerance_, acceptable_tolerance_);
  return rounded_ ? Status::kAcceptable : Status::kStalled;
}

}  // namespace keel
