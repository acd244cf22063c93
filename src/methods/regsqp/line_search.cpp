#include "methods/regsqp/line_search.hpp"

#include <array>

#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

// No step moves a nonlinear variable by more than this multiple of its size. Along a direction of
// almost no curvature, Newton's step can be absurdly long. A shifted Hessian earns less trust.
constexpr double kLongestMove = 10;
constexpr double kLongestShiftedMove = 2;

// A search gives up after so many trials, or below this step length. While the violation is not
// small it gives up much sooner, since restoration does better than such short steps.
constexpr int kMostTrials = 60;
constexpr double kShortestStep = 1e-12;
constexpr double kShortestInfeasibleStep = 1e-4;

// Second-order corrections go on while each leaves at most kCorrectionGain of the violation.
constexpr int kMostCorrections = 4;
constexpr double kCorrectionGain = 0.9;

// A violation, or a rise of f over max(1, |f|), that may be noise in the model; in scaled units.
constexpr double kNoise = 1e-9;

}  // namespace

LineSearch::LineSearch(BarrierPoint& point, const Monitor& monitor, Direction& corrected)
    : point_(point), monitor_(monitor), corrected_(corrected), watchdog_(point) {}

void LineSearch::begin() {
  funnel_.begin(point_.violation(), point_.reducer().sum(length(point_.residual())));
  watchdog_.begin();
}

void LineSearch::rescale(double ratio) {
  funnel_.rescale(ratio);
  watchdog_.begin();
}

double LineSearch::search(Iterate& w, const Direction& d, double mu) {
  set_line(w, d, mu);
  const bool infeasible = line_.violation > funnel_.small_violation();
  const double shortest =
      std::max(kEpsilon / size_.to_value, (infeasible ? kShortestInfeasibleStep : kShortestStep) /
                                              std::max(1.0, size_.to_extent));
  double alpha = first_length(d, infeasible);
  for (int count = 0; count < kMostTrials && (count == 0 || alpha >= shortest); ++count) {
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
  }
  return 0;
}

bool LineSearch::take_whole(Iterate& w, const Direction& d, double mu) {
  set_line(w, d, mu);
  return size_.to_extent <= kLongestMove && try_step(w, d, 1) && take_if_better(w, d);
}

void LineSearch::set_line(const Iterate& w, const Direction& d, double mu) {
  const View r = point_.residual();
  std::array<double, 2> sums{point_.slope(w, d, mu)};
  for (Index i = 0; i < length(r); ++i) sums[1] += std::abs((w.y[i] + d.y[i]) * r[i]);
  point_.reducer().sum(sums);
  mu_ = mu;
  size_ = point_.step_size(d);
  line_ = {.violation = point_.violation(),
           .slope = sums[0],
           .price = sums[1],
           .rounding = rounding_of(std::abs(w.f) + mu * point_.sides()) + point_.objective_noise()};
}

// A variable's size may be underestimated. So Newton's step may be far longer if it halves the
// violation, which shows that the linear model of the rows holds that far.
double LineSearch::first_length(const Direction& d, bool infeasible) {
  const double limited = (point_.convex() ? kLongestMove : kLongestShiftedMove) / size_.to_extent;
  if (!(limited < d.primal_limit)) return d.primal_limit;
  const bool proven = infeasible && point_.convex() && d.primal_limit < kFarOut * limited &&
                      point_.try_constraints(d, d.primal_limit) &&
                      point_.trial_violation() <= line_.violation / 2;
  return proven ? d.primal_limit : limited;
}

bool LineSearch::went_back(Iterate& w, bool stepped) {
  if (!watchdog_.watching()) return false;
  const bool well = stepped && watchdog_.goes_well(w, mu_, funnel_.small_violation());

  // A trial must not end the solve on a plateau above where it began.
  if (well && !(watchdog_.watching() && monitor_.measure(w).error() <= kFeasible)) return false;
  watchdog_.go_back(w);
  return true;
}

// Evaluates trial_. The objective is spared if the violation alone rejects the point. False where
// the model is undefined.
bool LineSearch::try_step(const Iterate& w, const Direction& d, double alpha) {
  if (!point_.try_constraints(d, alpha)) return false;
  trial_ = {alpha, point_.trial_violation(), kInfinity};
  if (!funnel_.within_limit(line_, trial_.violation)) return true;
  if (!point_.try_objective()) return false;
  trial_.change = point_.trial_change(w, mu_);
  return true;
}

bool LineSearch::take_if_better(Iterate& w, const Direction& d) {
  const Funnel::Verdict verdict = funnel_.judge(line_, trial_);
  if (verdict == Funnel::Verdict::kRejected || !point_.complete_trial(w, d, trial_.alpha))
    return false;
  funnel_.record(verdict, trial_.violation);
  point_.accept(w, d, mu_);
  return true;
}

// Near a solution, noise in the model can hide the last changes of the objective and the
// violation. Test (14) then decides: the optimality error must fall, unless the step is too short
// to be judged at all.
bool LineSearch::take_for_its_residual(Iterate& w, const Direction& d) {
  const RowNoise noise = point_.row_noise(w);
  if (!(trial_.change <= noise.lagrangian + kNoise * std::max(1.0, std::abs(w.f))) ||
      trial_.violation > std::max({line_.violation, noise.violation, kNoise}) ||
      !point_.complete_trial(w, d, trial_.alpha) ||
      (monitor_.measure(point_.trial()).scaled_error >= monitor_.current().scaled_error &&
       size_.to_value > 1e3 * kEpsilon)) {
    return false;
  }
  point_.accept(w, d, mu_);
  return true;
}

// Second-order corrections, for a trial point that the curvature of the rows has spoilt. They are
// tried at every step length, so the search follows an arc. Returns the length taken, or zero.
double LineSearch::take_corrected(Iterate& w, const Direction& d) {
  if (!(trial_.violation > line_.violation && trial_.violation < kInfinity)) return 0;
  const double wanted = trial_.alpha;
  for (int count = 0; count < kMostCorrections; ++count) {
    const Funnel::Trial last = trial_;
    if (!point_.correct(w, d, count == 0, last.alpha, mu_, corrected_)) break;
    const double alpha = std::min(wanted, corrected_.primal_limit);
    if (alpha < wanted / 3 || !point_.try_constraints(corrected_, alpha) ||
        !(point_.trial_violation() < kCorrectionGain * last.violation) ||
        !try_step(w, corrected_, alpha)) {
      break;
    }
    if (take_if_better(w, corrected_)) return alpha;
  }
  return 0;
}

// Only a true Newton step can be trusted to come back.
bool LineSearch::take_on_trial(Iterate& w, const Direction& d) {
  if (!point_.exact() || !point_.convex() || line_.violation > funnel_.small_violation() ||
      !watchdog_.grants_trial() || !point_.try_constraints(d, d.primal_limit) ||
      !point_.try_objective() || !point_.complete_trial(w, d, d.primal_limit)) {
    return false;
  }
  watchdog_.depart(w);
  point_.accept(w, d, mu_);
  return true;
}

}  // namespace keel
