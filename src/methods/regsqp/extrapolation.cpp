#include "methods/regsqp/extrapolation.hpp"

#include "subproblem/backtracking.hpp"
#include "subproblem/knob.hpp"

namespace keel {

Extrapolation::Extrapolation(InteriorNewton& newton, const Monitor& monitor, Direction& corrected)
    : newton_(newton), monitor_(monitor), corrected_(corrected), shifted_(corrected.y.size()), watchdog_(newton) {}

void Extrapolation::begin() {
  const double size = std::max(1.0, norm2(newton_.residual()));
  small_violation_ = 1e-4 * size;
  large_violation_ = KNOB(THMAX, 1e4) * size;
  radius_ = kInfinity;
  blocked_ = 0;
  watchdog_.begin();
  forget();
}

void Extrapolation::forget() {
  filter_.clear();
  remembered_ = 0;
}

Filter::Entry Extrapolation::here(const Iterate& w) const {
  return {norm2(newton_.residual()), w.f, newton_.barrier_value()};
}

void Extrapolation::bar(const Iterate& w) {
  filter_.add(here(w));
  remembered_ = 0;
}

bool Extrapolation::admits(const Iterate& w, double mu) const { return filter_.admits(here(w), mu); }

Extrapolation::Verdict Extrapolation::judge(const Iterate& w, const Direction& d, double alpha,
                                            double nominal_alpha) {
  change_ = trial_violation_ = kInfinity;
  if (!newton_.try_constraints(w, d, alpha, KNOB(RESET, 0) > 0)) return Verdict::kUndefined;
  trial_violation_ = norm2(newton_.trial_residual());
  if (!(trial_violation_ <= large_violation_)) return Verdict::kRejected;
  if (trial_violation_ > KNOB(THJUMP, 1e20) * std::max(current_.violation, 1.0)) return Verdict::kRejected;
  if (!newton_.try_objective()) return Verdict::kUndefined;
  change_ = newton_.trial_change(w, mu_);
  const Filter::Entry point{trial_violation_, current_.objective + change_, current_.barrier};

  // Where the step promises more for the objective than there is violation, it must deliver.
  const bool promising = slope_ < 0 && nominal_alpha * std::pow(-slope_, 2.3) > std::pow(current_.violation, 1.1);
  double allowance = 0;
  for (std::size_t k = 0; k < std::min<std::size_t>(remembered_, KNOB(NM, 0)); ++k) {
    allowance = std::max(allowance, recent_[(remembered_ - 1 - k) % kMemory].merit(mu_) - current_.merit(mu_));
  }
  const bool descends = change_ <= allowance + kArmijo * nominal_alpha * slope_ + rounding_of(std::abs(w.f) + mu_ * newton_.barrier().size());
  if ((promising && current_.violation <= small_violation_) || shifted_.empty()) {
    if (!descends) return Verdict::kRejected;
  } else if (!Filter::improves(point, current_, mu_) || change_ > 1e5 * std::max(10.0, std::abs(w.f))) {
    return Verdict::kRejected;
  }
  if (!filter_.admits(point, mu_)) {
    filter_blocked_ = true;
    return Verdict::kRejected;
  }
  return (promising && descends) || shifted_.empty() ? Verdict::kDescends : Verdict::kImproves;
}

bool Extrapolation::take(Iterate& w, const Direction& d, double alpha, Verdict verdict) {
  if (verdict != Verdict::kDescends && verdict != Verdict::kImproves) return false;
  if (!newton_.complete_trial(w, d, alpha)) return false;
  if (verdict == Verdict::kImproves) filter_.add(current_);
  if (current_.violation > small_violation_) {
    remembered_ = 0;
  } else {
    recent_[remembered_++ % kMemory] = current_;
  }
  newton_.accept(w, d, mu_);
  return true;
}

// Second-order corrections, for a step that the curvature of the constraints has spoilt.
bool Extrapolation::correct(Iterate& w, const Direction& d, double delta) {
  static_cast<void>(delta);
  copy(newton_.residual(), shifted_);
  double alpha = d.primal_limit;
  for (int count = 0; count < KNOB(SOC, 4); ++count) {
    const double previous = trial_violation_;
    combine(newton_.trial_residual(), alpha, shifted_, shifted_);
    newton_.solve(w, shifted_, mu_, nullptr, corrected_);
    alpha = corrected_.primal_limit;
    if (!newton_.try_constraints(w, corrected_, alpha, KNOB(RESET, 0) > 0)) return false;
    if (!(norm2(newton_.trial_residual()) < KNOB(SOCRED, 0.9) * previous)) return false;
    const Verdict verdict = judge(w, corrected_, alpha, d.primal_limit);
    if (take(w, corrected_, alpha, verdict)) return true;
    if (verdict != Verdict::kRejected) return false;
  }
  return false;
}

bool Extrapolation::went_back(Iterate& w, bool stepped) {
  if (!watchdog_.watching()) return false;
  const bool well = stepped && watchdog_.goes_well(here(w), mu_, small_violation_);

  // A trial must not end the solve on a plateau above where it began.
  if (well && !watchdog_.watching()) remembered_ = 0;
  if (well && !(watchdog_.watching() && monitor_.acceptable(monitor_.measure(w)))) return false;
  watchdog_.go_back(w);
  forget();
  return true;
}

// Test (14), at the trial point.
bool Extrapolation::lowers_residual(const Iterate& w, const Direction& d, double factor) {
  if (!newton_.complete_trial(w, d, d.primal_limit)) return false;
  return monitor_.measure(newton_.trial()).scaled_error <= factor * monitor_.current().scaled_error;
}

// Below this no step can pass, if the linear model holds: their (23).
double Extrapolation::shortest_step() const {
  double alpha = 1e-5;
  if (slope_ < 0) alpha = std::min(alpha, 1e-8 * current_.violation / -slope_);
  if (current_.violation > small_violation_) return KNOB(AMIN, 1e-4);
  return 0.05 * alpha;
}

double Extrapolation::search(Iterate& w, const Direction& d, double delta, double mu) {
  mu_ = mu;
  slope_ = newton_.slope(w, d, mu);
  current_ = here(w);
  filter_blocked_ = false;
  const double size = newton_.relative_size(d);
  const double shortest = shortest_step();

  double alpha = d.primal_limit;
  if (alpha * size > radius_ && (newton_.rho() > 0 || KNOB(RADALL, 0) > 0)) alpha = radius_ / size;
  if (d.primal_limit < shortest * KNOB(AMINB, 1e-2)) return 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Verdict verdict = judge(w, d, alpha, alpha);
    const double change = change_;
    const double violation = trial_violation_;
    bool taken = take(w, d, alpha, verdict);
    if (!taken && alpha == d.primal_limit && verdict == Verdict::kRejected) {
      // So near a solution that the objective cannot tell the points apart, the residual decides.
      const double noise = KNOB(NOISE, 1e-9) * std::max(KNOB(NOISEF, 1e-3), std::abs(w.f));
      if (change <= noise && violation <= std::max(current_.violation, 1e-8) &&
          (size < 1e-13 || lowers_residual(w, d, 0.99))) {
        taken = take(w, d, alpha, Verdict::kDescends);
      } else if (violation >= current_.violation && violation > 0 && violation < kInfinity) {
        taken = correct(w, d, delta);
      }
      if (!taken && change > noise && change < kInfinity && newton_.exact() && (newton_.convex() || KNOB(WRHO, 0) > 0) && current_.violation <= small_violation_ && watchdog_.grants_trial() &&
          (shifted_.empty() || newton_.try_constraints(w, d, alpha, true)) && newton_.complete_trial(w, d, alpha)) {
        watchdog_.depart(w, current_);
        newton_.accept(w, d, mu_);
        remembered_ = 0;
        taken = true;
      }
    }
    if (taken) {
      radius_ = trial == 0 ? std::max(radius_, KNOB(RADUP, 4) * alpha * size) : KNOB(RAD, 1e20) * alpha * size;
      blocked_ = filter_blocked_ ? blocked_ + 1 : 0;
      if (blocked_ >= KNOB(BLOCK, 5)) {
        filter_.clear();
        large_violation_ = std::max(small_violation_ * 1e3, large_violation_ / 10);
        blocked_ = 0;
      }
      return alpha;
    }
    alpha = current_.violation <= small_violation_ && change < kInfinity && KNOB(INTERP, 1) > 0 ? shorter_step(alpha, slope_, change) : alpha * (trial >= 3 ? KNOB(CUT, 0.5) : 0.5);
    if (alpha < shortest * std::min(1.0, 1 / size) || alpha * size < kEpsilon) break;
  }
  if (newton_.try_constraints(w, d, d.primal_limit, false) && lowers_residual(w, d, KNOB(SOFT, 0.9)) &&
      take(w, d, d.primal_limit, Verdict::kDescends)) {
    return d.primal_limit;
  }
  return 0;
}

}  // namespace keel
