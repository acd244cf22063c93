#include "methods/regsqp/iterative_search.hpp"

#include <array>

#include "core/status.hpp"
#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

constexpr int kMostTrials = 20;

// The most that a change of the preconditioner may hide of the violation.
constexpr double kMostDrift = 2;

}  // namespace

IterativeSearch::IterativeSearch(Model& model, const Reducer& reducer, IterativeStep& step)
    : model_(model), reducer_(reducer), step_(step), trial_(make_iterate(model)) {}

KktResidual IterativeSearch::residual_of(const Iterate& w) {
  std::array<double, 2> squares{dot(w.lagrangian_gradient, w.lagrangian_gradient),
                                step_.squared_violation(w, w.x)};
  reducer_.sum(squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

IterativeSearch::Outcome IterativeSearch::run(const Iterate& w, double primal,
                                              const OuterIteration& outer, bool extrapolating) {
  const double start =
      w.f + reducer_.sum(lagrangian_share(w, outer)) + primal * primal / (2 * outer.delta);
  combine(outer.estimate, 1, step_.dy(), trial_.y);
  length_ = longest_length(w);
  double corrected_length = 0;  // once there is a correction, the path is a parabola through it
  const double rounding =
      rounding_of(start) + (model_.offers().preconditioner ? step_.row_noise(w) : 0);
  bool defined = false;

  for (int trials = 0; trials < kMostTrials; ++trials) {
    combine(w.x, length_, step_.dx(), trial_.x);
    if (corrected_length > 0) {
      axpy(std::pow(length_ / corrected_length, 2), step_.correction(), trial_.x);
    }
    const Merit merit = evaluate_values(model_, trial_) ? merit_of_trial(trial_.x, outer) : Merit{};
    const double predicted = length_ * step_.decrement();
    const double bound = start - kArmijo * predicted + rounding;
    const bool decreases = merit.value <= bound || (trials > 0 && decreases_with_old_preconditioner(
                                                                      w, merit, bound, outer));
    const bool may_reach = extrapolating && trials == 0 && merit.primal <= outer.target;

    defined = std::isfinite(merit.value);
    if (defined && (decreases || may_reach)) {
      defined = complete_trial(merit);
      if (defined && (decreases || outer.reached(residual_))) return Outcome::kFound;
    }
    if (defined && corrected_length == 0 && step_.correct(w, trial_, length_, outer.delta)) {
      corrected_length = length_;
    } else {
      length_ *= shorter_step(1, -predicted, defined ? merit.value - start : kInfinity);
    }
  }
  return defined ? Outcome::kNoDecrease : Outcome::kUndefined;
}

// L-BFGS knows nothing of directions it has not seen, so no step is longer than x is large.
double IterativeSearch::longest_length(const Iterate& w) const {
  const double size = extent(model_, w.x, reducer_);
  return std::min(1.0, size / reducer_.norm_inf(step_.dx()));
}

double IterativeSearch::lagrangian_share(const Iterate& point, const OuterIteration& outer) const {
  const View right_hand_side = model_.bounds().row_lower;
  double sum = 0;
  for (Index i = 0; i < model_.m(); ++i)
    sum += outer.estimate[i] * (point.c[i] - right_hand_side[i]);
  return sum;
}

IterativeSearch::Merit IterativeSearch::merit_of_trial(View preconditioner_at,
                                                       const OuterIteration& outer) {
  std::array<double, 2> sums{lagrangian_share(trial_, outer)};
  try {
    sums[1] = step_.squared_violation(trial_, preconditioner_at);
  } catch (const UndefinedProduct&) {
    return {};
  }
  reducer_.sum(sums);
  return {trial_.f + sums[0] + sums[1] / (2 * outer.delta), std::sqrt(sums[1])};
}

// Where P changes fast with x, the step descends only on the phi that keeps P as it is at w. That
// is asked second, because it makes the model set its preconditioner up again.
bool IterativeSearch::decreases_with_old_preconditioner(const Iterate& w, const Merit& merit,
                                                        double bound, const OuterIteration& outer) {
  if (!model_.offers().preconditioner || std::isnan(merit.primal)) return false;
  const Merit old = merit_of_trial(w.x, outer);
  return old.value <= bound && merit.primal <= kMostDrift * old.primal;
}

bool IterativeSearch::complete_trial(const Merit& merit) {
  if (!evaluate_derivatives(model_, trial_)) return false;
  residual_ = {reducer_.norm2(trial_.lagrangian_gradient), merit.primal};
  return true;
}

}  // namespace keel
