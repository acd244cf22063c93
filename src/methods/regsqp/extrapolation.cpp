#include "methods/regsqp/extrapolation.hpp"

#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

// From Wächter and Biegler (2006): the violation that counts as small, relative to the
// first; the exponents of their switching condition (19); and their limits on corrections,
// on the rise of the objective, and on a filter that keeps blocking.
constexpr double kSmallViolation = 1e-4;

constexpr double kSlopePower = 2.3;
constexpr double kViolationPower = 1.1;
constexpr int kMostCorrections = 4;
constexpr double kLargestRise = 1e5;
constexpr int kMostBlocked = 5;

// No step may end above this multiple of max(1, the first violation). Their 1e4 lets a falling
// objective lead far from feasibility.
constexpr double kLargeViolation = 10;

constexpr int kMostTrials = 60;
constexpr double kCorrectionGain = 0.9;

// Away from feasibility, a step shorter than this is left to the inner iterations; so is one that
// the bounds cut to this share of that.
constexpr double kShortestInfeasibleStep = 1e-4;
constexpr double kJammedShare = 1e-2;

// A rise of the objective by this share of itself, or a violation this small, may be noise in the
// model. A step this small relative to x cannot be judged at all.
constexpr double kNoise = 1e-9;
constexpr double kSmallObjective = 1e-3;
constexpr double kNoisyViolation = 1e-8;
constexpr double kTinyStep = 1e-13;

// theta of test (14): in that noise, and as the last resort.
constexpr double kTheta = 0.99;
constexpr double kLastResortTheta = 0.9;

}  // namespace

Extrapolation::Extrapolation(InteriorNewton& newton, const Monitor& monitor, Direction& corrected)
    : newton_(newton),
      monitor_(monitor),
      corrected_(corrected),
      shifted_(corrected.y.size()),
      watchdog_(newton) {}

void Extrapolation::begin() {
  const double size = std::max(1.0, norm2(newton_.residual()));
  small_violation_ = kSmallViolation * size;
  large_violation_ = kLargeViolation * size;
  blocked_ = 0;
  watchdog_.begin();
  forget();
}

double Extrapolation::search(Iterate& w, const Direction& d, double mu) {
  mu_ = mu;
  slope_ = newton_.slope(w, d, mu);
  current_ = here(w);
  filter_blocked_ = false;
  if (d.primal_limit < kJammedShare * shortest_step()) return 0;

  double alpha = d.primal_limit;
  for (int count = 0; count < kMostTrials; ++count) {
    const Trial trial = judge(w, d, alpha, alpha);
    if (take(w, d, alpha, trial.verdict) || (count == 0 && rescue(w, d, trial))) {
      note_blocking();
      return alpha;
    }
    alpha = nearly_feasible() && trial.change < kInfinity
                ? shorter_step(alpha, slope_, trial.change)
                : alpha / 2;
    const double size = newton_.relative_size(d);
    if (alpha * std::max(1.0, size) < shortest_step() || alpha * size < kEpsilon) break;
  }
  const bool taken =
      newton_.try_constraints(d, d.primal_limit) && take_for_its_residual(w, d, kLastResortTheta);
  return taken ? d.primal_limit : 0;
}

bool Extrapolation::went_back(Iterate& w, bool stepped) {
  if (!watchdog_.watching()) return false;
  const bool well = stepped && watchdog_.goes_well(here(w), mu_, small_violation_);

  // A trial must not end the solve on a plateau above where it began.
  if (well && !(watchdog_.watching() && monitor_.acceptable(monitor_.measure(w)))) return false;
  watchdog_.go_back(w);
  forget();
  return true;
}

Filter::Entry Extrapolation::here(const Iterate& w) const {
  return {norm2(newton_.residual()), w.f, newton_.barrier_value()};
}

// A corrected step is held to the promise of the step `nominal_alpha` that it corrects.
Extrapolation::Trial Extrapolation::judge(const Iterate& w, const Direction& d, double alpha,
                                          double nominal_alpha) {
  Trial trial;
  if (!newton_.try_constraints(d, alpha)) return trial;
  trial.violation = norm2(newton_.trial_residual());
  if (trial.violation <= large_violation_ && !newton_.try_objective()) return trial;
  trial.verdict = Verdict::kRejected;
  if (!(trial.violation <= large_violation_)) return trial;
  trial.change = newton_.trial_change(w, mu_);
  const Filter::Entry point{trial.violation, current_.objective + trial.change, current_.barrier};

  // Where the step promises more for the objective than there is violation, it must deliver.
  const bool promising =
      shifted_.empty() || (slope_ < 0 && nominal_alpha * std::pow(-slope_, kSlopePower) >
                                             std::pow(current_.violation, kViolationPower));
  const double size = std::abs(w.f) + mu_ * newton_.barrier().size();
  const bool descends = trial.change <= kArmijo * nominal_alpha * slope_ + rounding_of(size);
  const bool passes = promising && nearly_feasible()
                          ? descends
                          : Filter::improves(point, current_, mu_) &&
                                trial.change <= kLargestRise * std::max(10.0, std::abs(w.f));
  if (passes && filter_.admits(point, mu_)) {
    trial.verdict = promising && descends ? Verdict::kDescends : Verdict::kImproves;
  } else if (passes) {
    filter_blocked_ = true;
  }
  return trial;
}

bool Extrapolation::take(Iterate& w, const Direction& d, double alpha, Verdict verdict) {
  if (verdict != Verdict::kDescends && verdict != Verdict::kImproves) return false;
  if (!newton_.complete_trial(w, d, alpha)) return false;
  if (verdict == Verdict::kImproves) filter_.add(current_);
  newton_.accept(w, d, mu_);
  return true;
}

// The ways to keep a whole step that the filter has rejected.
bool Extrapolation::rescue(Iterate& w, const Direction& d, const Trial& rejected) {
  if (rejected.verdict != Verdict::kRejected) return false;
  const double noise = kNoise * std::max(kSmallObjective, std::abs(w.f));
  if (rejected.change <= noise &&
      rejected.violation <= std::max(current_.violation, kNoisyViolation) &&
      take_for_its_residual(w, d, newton_.relative_size(d) < kTinyStep ? kInfinity : kTheta)) {
    return true;
  }
  if (rejected.violation >= current_.violation && rejected.violation > 0 &&
      rejected.violation < kInfinity && correct(w, d, rejected.violation)) {
    return true;
  }
  return rejected.change > noise && rejected.change < kInfinity && take_on_trial(w, d);
}

// Second-order corrections, for a step that the curvature of the constraints has spoilt.
bool Extrapolation::correct(Iterate& w, const Direction& d, double violation) {
  copy(newton_.residual(), shifted_);
  double alpha = d.primal_limit;
  for (int count = 0; count < kMostCorrections; ++count) {
    combine(newton_.trial_residual(), alpha, shifted_, shifted_);
    newton_.solve(w, shifted_, mu_, nullptr, corrected_);
    alpha = corrected_.primal_limit;
    if (!newton_.try_constraints(corrected_, alpha) ||
        !(norm2(newton_.trial_residual()) < kCorrectionGain * violation)) {
      return false;
    }
    const Trial trial = judge(w, corrected_, alpha, d.primal_limit);
    if (trial.verdict != Verdict::kRejected) return take(w, corrected_, alpha, trial.verdict);
    violation = trial.violation;
  }
  return false;
}

// Only a true Newton step can be trusted to come back.
bool Extrapolation::take_on_trial(Iterate& w, const Direction& d) {
  if (!newton_.exact() || !newton_.convex() || !nearly_feasible() || !watchdog_.grants_trial() ||
      !newton_.try_constraints(d, d.primal_limit) ||
      !newton_.complete_trial(w, d, d.primal_limit)) {
    return false;
  }
  watchdog_.depart(w, current_);
  newton_.accept(w, d, mu_);
  return true;
}

// Test (14) itself, at the trial point.
bool Extrapolation::take_for_its_residual(Iterate& w, const Direction& d, double factor) {
  if (!newton_.complete_trial(w, d, d.primal_limit) ||
      monitor_.measure(newton_.trial()).scaled_error > factor * monitor_.current().scaled_error) {
    return false;
  }
  newton_.accept(w, d, mu_);
  return true;
}

// Old entries can wall off the way to a solution. Dropping them is safe if the largest violation
// falls each time.
void Extrapolation::note_blocking() {
  blocked_ = filter_blocked_ ? blocked_ + 1 : 0;
  if (blocked_ < kMostBlocked) return;
  blocked_ = 0;
  forget();
  large_violation_ = std::max(large_violation_ / 10, small_violation_ / kSmallViolation / 10);
}

// Near feasibility, the step below which none can pass if the linear model holds: their (23).
double Extrapolation::shortest_step() const {
  if (!nearly_feasible()) return kShortestInfeasibleStep;
  return 0.05 * (slope_ < 0 ? std::min(1e-5, 1e-8 * current_.violation / -slope_) : 1e-5);
}

}  // namespace keel
