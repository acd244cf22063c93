#include "methods/regsqp/line_search.hpp"

#include "subproblem/merit/backtracking.hpp"

namespace keel {
namespace {

// No step moves a nonlinear variable by more than this multiple of its size. Along a direction of
// almost no curvature, Newton's step can be absurdly long. A shifted Hessian earns less trust.
constexpr double kLongestMove = 10;
constexpr double kLongestShiftedMove = 2;

// A search gives up below this step length, or relative move if that is larger. While the violation
// is not small it gives up much sooner, since restoration does better than such short steps.
constexpr double kShortestStep = 1e-12;
constexpr double kShortestInfeasibleStep = 1e-4;

// Second-order corrections go on while each leaves at most kCorrectionGain of the violation.
constexpr int kMostCorrections = 4;
constexpr double kCorrectionGain = 0.9;

// A violation, or a rise of f over max(1, |f|), that may be noise in the model; in scaled units.
constexpr double kNoise = 1e-9;

// theta of test (14).
constexpr double kTheta = 0.99;

}  // namespace

LineSearch::LineSearch(InteriorNewton& newton, const Monitor& monitor, Direction& corrected)
    : newton_(newton),
      monitor_(monitor),
      corrected_(corrected),
      shifted_(corrected.y.size()),
      watchdog_(newton) {}

void LineSearch::begin() {
  filter_.begin(norm2(newton_.residual()), length(newton_.residual()));
  watchdog_.begin();
}

void LineSearch::rescale(double ratio) {
  filter_.rescale(ratio);
  watchdog_.begin();
}

double LineSearch::search(Iterate& w, const Direction& d, double mu) {
  const View r = newton_.residual();
  mu_ = mu;
  line_ = {.violation = norm2(r),
           .slope = newton_.slope(w, d, mu),
           .price = 0,
           .rounding = rounding_of(std::abs(w.f) + mu * newton_.barrier().size())};
  for (Index i = 0; i < length(r); ++i) line_.price += std::abs((w.y[i] + d.y[i]) * r[i]);

  const double size = newton_.relative_size(d);
  const bool infeasible = line_.violation > filter_.small_violation();
  const double shortest =
      std::max(kEpsilon / size,
               (infeasible ? kShortestInfeasibleStep : kShortestStep) / std::max(1.0, size));
  double alpha = first_length(d, infeasible);
  do {
    const bool whole = alpha == d.primal_limit;
    if (!try_step(w, d, alpha)) {
      alpha /= 2;
      continue;
    }
    if (take_if_better(w, d) || (whole && take_for_its_residual(w, d))) return alpha;
    const double change = trial_.change;
    if (const double corrected = take_corrected(w, d); corrected > 0) return corrected;
    if (whole && change < kInfinity && take_on_trial(w, d)) return alpha;
    alpha = -line_.slope > line_.price && change < kInfinity
                ? shorter_step(alpha, line_.slope, change)
                : alpha / 2;
  } while (alpha >= shortest);
  return 0;
}

// A variable's size may be underestimated. So Newton's step is not limited if it halves the
// violation, which shows that the linear model of the rows holds that far.
double LineSearch::first_length(const Direction& d, bool infeasible) {
  const double longest = newton_.convex() ? kLongestMove : kLongestShiftedMove;
  const double limited = longest / newton_.weighted_size(d);
  if (!(limited < d.primal_limit)) return d.primal_limit;
  const bool proven = infeasible && newton_.convex() &&
                      newton_.try_constraints(d, d.primal_limit) &&
                      norm2(newton_.trial_residual()) <= line_.violation / 2;
  return proven ? d.primal_limit : limited;
}

bool LineSearch::went_back(Iterate& w, bool stepped) {
  if (!watchdog_.watching()) return false;
  const bool well = stepped && watchdog_.goes_well(w, mu_, filter_.small_violation());

  // A trial must not end the solve on a plateau above where it began.
  if (well && !(watchdog_.watching() && monitor_.acceptable(monitor_.measure(w)))) return false;
  watchdog_.go_back(w);
  return true;
}

// Evaluates trial_. The objective is spared if the violation alone rejects the point. False where
// the model is undefined.
bool LineSearch::try_step(const Iterate& w, const Direction& d, double alpha) {
  if (!newton_.try_constraints(d, alpha)) return false;
  trial_ = {alpha, norm2(newton_.trial_residual()), kInfinity};
  if (!filter_.within_limit(line_, trial_.violation)) return true;
  if (!newton_.try_objective()) return false;
  trial_.change = newton_.trial_change(w, mu_);
  return true;
}

bool LineSearch::take_if_better(Iterate& w, const Direction& d) {
  const Filter::Verdict verdict = filter_.judge(line_, trial_);
  if (verdict == Filter::Verdict::kRejected || !newton_.complete_trial(w, d, trial_.alpha))
    return false;
  filter_.record(verdict, trial_.violation);
  newton_.accept(w, d, mu_);
  return true;
}

// Near a solution, noise in the model can hide the last changes of the objective and the
// violation. Test (14) then decides: the optimality error must fall, unless the step is too short
// to be judged at all.
bool LineSearch::take_for_its_residual(Iterate& w, const Direction& d) {
  if (trial_.change > kNoise * std::max(1.0, std::abs(w.f)) ||
      trial_.violation > std::max(line_.violation, kNoise) ||
      !newton_.complete_trial(w, d, trial_.alpha) ||
      (monitor_.measure(newton_.trial()).scaled_error > kTheta * monitor_.current().scaled_error &&
       newton_.relative_size(d) > 1e3 * kEpsilon)) {
    return false;
  }
  newton_.accept(w, d, mu_);
  return true;
}

// Second-order corrections, for a trial point that the curvature of the rows has spoilt. Each adds
// the error of the linearization to the residual, which bends the step along the rows. They are
// tried at every step length, so the search follows an arc. Returns the length taken, or zero.
double LineSearch::take_corrected(Iterate& w, const Direction& d) {
  if (!(trial_.violation > line_.violation && trial_.violation < kInfinity)) return 0;
  const View r = newton_.residual();
  const double wanted = trial_.alpha;
  copy(r, shifted_);
  corrected_.y = d.y;
  corrected_.target = d.target;
  for (int count = 0; count < kMostCorrections; ++count) {
    const Filter::Trial last = trial_;
    for (Index i = 0; i < length(r); ++i) {
      const double predicted = r[i] + last.alpha * (newton_.delta() * corrected_.y[i] - r[i]);
      shifted_[i] += (newton_.trial_residual()[i] - predicted) / last.alpha;
    }
    newton_.solve_aimed(w, shifted_, mu_, corrected_);
    const double alpha = std::min(wanted, corrected_.primal_limit);
    if (alpha < wanted / 3 || !newton_.try_constraints(corrected_, alpha) ||
        !(norm2(newton_.trial_residual()) < kCorrectionGain * last.violation) ||
        !try_step(w, corrected_, alpha)) {
      break;
    }
    if (take_if_better(w, corrected_)) return alpha;
  }
  return 0;
}

// Only a true Newton step can be trusted to come back.
bool LineSearch::take_on_trial(Iterate& w, const Direction& d) {
  if (!newton_.exact() || !newton_.convex() || line_.violation > filter_.small_violation() ||
      !watchdog_.grants_trial() || !newton_.try_constraints(d, d.primal_limit) ||
      !newton_.complete_trial(w, d, d.primal_limit)) {
    return false;
  }
  watchdog_.depart(w);
  newton_.accept(w, d, mu_);
  return true;
}

}  // namespace keel
