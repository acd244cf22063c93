// Mehrotra's (1992) start, for linear and convex quadratic programs.
//
// Such a model has no local minima, so nothing is lost by leaving the user's start. What matters
// is that every gap and every multiplier begins about as large as it will end: from much smaller
// ones, the bounds cut step after step short.
#include "subproblem/barrier/newton.hpp"

namespace keel {
namespace {

// A variable keeps at most this share of its range from each of two bounds.
constexpr double kLargestMargin = 0.3;

// A gap counts as at most this many times the move, so that a bound that stands in for infinity
// does not set the shift.
constexpr double kWideGap = 1e3;

// The relative error up to which the model counts as quadratic along the move.
constexpr double kQuadratic = 1e-8;

// Mehrotra's shift, 1.5 max(-v) + mean(|v|) / 2, which makes all the values v positive and of one
// size. It is at least 1, the size of the scaled variables.
class Shift {
 public:
  void add(double v) {
    lowest_ = std::min(lowest_, v);
    sum_ += std::abs(v);
    ++count_;
  }
  double value() const { return std::max(1.0, 1.5 * -lowest_ + 0.5 * sum_ / std::max(1, count_)); }

 private:
  double lowest_ = 0;
  double sum_ = 0;
  int count_ = 0;
};

// A necessary condition: H_ij^2 <= H_ii H_jj, with no negative diagonal entry.
bool may_be_convex(const Pattern& pattern, View values) {
  const auto diagonal = [&](Index j) { return values[pattern.starts[j + 1] - 1]; };
  for (Index j = 0; j < pattern.columns; ++j) {
    if (diagonal(j) < 0) return false;
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      if (values[p] * values[p] > (1 + kQuadratic) * diagonal(j) * diagonal(pattern.indices[p]))
        return false;
    }
  }
  return true;
}

}  // namespace

bool InteriorNewton::move_to_mehrotra_start(Iterate& w) {
  if (m_ == 0 || !rows_are_linear() || barrier_.size() == 0 || !hessian_.exact() ||
      !hessian_.evaluate(w.x, w.y) ||
      !may_be_convex(model_.hessian_pattern(), hessian_.matrix().values) || !factor_projection(w)) {
    return false;
  }
  const double primal_shift = place_first_trial();
  trial_.y = w.y;
  if (!evaluate_derivatives(model_, trial_) || !quadratic_up_to_trial(w) ||
      !evaluate_values(model_, trial_))
    return false;
  std::swap(w, trial_);
  std::swap(v_, trial_v_);
  load_residual(w);
  barrier_.begin(lower_, upper_, v_);

  // y by least squares, and z from stationarity. A side far from its bound gets a smaller z, so
  // that all products gap * z are of one size.
  fill(rhs_, 0);
  fit_multipliers(model_, kkt_, rhs_, solution_, kRoughSolve, w);
  load_gradient(w);
  Shift shift;
  for (const Barrier::Side& side : barrier_.sides()) shift.add(side.sign * gradient_[side.index]);
  for (Barrier::Side& side : barrier_.sides()) {
    const double z = std::max(0.0, side.sign * gradient_[side.index]) + shift.value();
    side.z = z * primal_shift / side.gap;
  }
  balance_barrier(w);
  return true;
}

// The nearest (x, s) that satisfies the rows, moved well inside the bounds. Returns how far.
double InteriorNewton::place_first_trial() {
  fill(rhs_, 0);
  axpy(-1, residual_, Span(rhs_).last(m_));
  kkt_.solve(rhs_, move_, kRoughSolve);
  Shift shift;
  for (const Barrier::Side& side : barrier_.sides()) {
    const double gap = side.gap + side.sign * move_[side.index];
    shift.add(std::min(gap, kWideGap * std::max(1.0, std::abs(move_[side.index]))));
  }
  for (Index k = 0; k < n_ + m_; ++k) {
    const double keep = std::min(shift.value(), kLargestMargin * (upper_[k] - lower_[k]));
    trial_v_[k] = project(v_[k] + move_[k], lower_[k] + keep, upper_[k] - keep);
  }
  copy(View(trial_v_).first(n_), trial_.x);
  return shift.value();
}

// Whether J is the same at the trial point as at w, and g has changed by H dx.
bool InteriorNewton::quadratic_up_to_trial(const Iterate& w) {
  const Span dx = Span(move_).first(n_);
  const Span error = Span(solution_).first(n_);
  combine(trial_.x, -1, w.x, dx);
  multiply(model_.hessian_pattern(), hessian_.matrix(), dx, error);
  axpy(1, w.g, error);
  axpy(-1, trial_.g, error);
  return trial_.jacobian == w.jacobian && norm_inf(error) <= kQuadratic * norm_inf(trial_.g);
}

}  // namespace keel
