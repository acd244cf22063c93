#include "subproblem/barrier/point.hpp"

#include <array>

#include "subproblem/barrier/margin.hpp"

namespace keel {
namespace {

// A lone bound pushes its variable out to this many times its first gap, or its size if that is
// more. A variable that appears only linearly, or a slack, may go to kLinearPush times its size.
constexpr double kPush = 4;
constexpr double kLinearPush = 1e3;

// The shift's weight for a variable that appears only linearly is far below this.
constexpr double kNonlinearWeight = 1e-4;

// A slack is reset only if it gains this share of itself, which is well above its rounding.
constexpr double kWorthResetting = 1e-9;

}  // namespace

BarrierPoint::BarrierPoint(Model& model, Context& context, Hessian::Need need, View weights)
    : model_(model),
      context_(context),
      weights_(weights),
      n_(model.n()),
      m_(model.m()),
      hessian_(model, context, need),
      lower_(n_ + m_),
      upper_(n_ + m_),
      v_(n_ + m_),
      residual_(m_),
      trial_(make_iterate(model)),
      trial_v_(n_ + m_),
      trial_residual_(m_),
      move_(n_ + m_),
      gradient_(n_ + m_) {}

void BarrierPoint::begin(Iterate& w, double margin, double weight) {
  const Bounds& bounds = model_.bounds();
  weight_ = weight;
  barrier_value_ = 0;
  shifts_ = {};
  hessian_.reset();

  for (Index j = 0; j < n_; ++j)
    trial_.x[j] = inside(w.x[j], bounds.lower[j], bounds.upper[j], margin);
  trial_.y = w.y;
  if (reducer().any(trial_.x != w.x) && evaluate(model_, trial_)) std::swap(w, trial_);
  copy(bounds.lower, lower_);
  copy(bounds.upper, upper_);
  copy(bounds.row_lower, Span(lower_).last(m_));
  copy(bounds.row_upper, Span(upper_).last(m_));
  copy(w.x, v_);
  for (Index k = n_; k < n_ + m_; ++k) v_[k] = inside(w.c[k - n_], lower_[k], upper_[k], margin);
  reducer().together([&] {
    inequalities_.clear();
    for (Index i = 0; i < m_; ++i) {
      if (has_slack(i)) inequalities_.push_back(i);
    }
    barrier_.begin(lower_, upper_, v_);
  });
  sides_ = reducer().sum(barrier_.size());
  load_residual(w);
  balance_barrier(w);
}

// The barrier alone would push a variable away from a lone bound for ever, along any direction in
// which f is flat. The term gap / G stops it at the gap G. A variable that nothing else acts on
// stays where it is.
void BarrierPoint::balance_barrier(const Iterate& w) {
  const std::vector<Index>& starts = model_.jacobian_pattern().starts;
  for (Barrier::Side& side : barrier_.sides()) {
    const Index k = side.index;
    const bool in_no_row = k < n_ && model_.offers().jacobian_matrix && starts[k] == starts[k + 1];
    if (in_no_row && weight_ * w.g[k] == 0) {
      side.damping = 1 / side.gap;
    } else if (upper_[k] - lower_[k] == kInfinity) {
      const bool curved = k < length(weights_) && weights_[k] > kNonlinearWeight;
      side.damping =
          1 / (curved ? kPush * std::max(1.0, side.gap) : std::max(kLinearPush, side.gap));
    }
  }
}

void BarrierPoint::rescale(const Iterate& w, const Scaling& change) {
  const auto factor = [&](Index k) { return k < n_ ? change.variables[k] : change.rows[k - n_]; };
  for (Index k = 0; k < n_ + m_; ++k) {
    for (Vector* v : {&lower_, &upper_, &v_}) (*v)[k] *= factor(k);
  }
  barrier_.rescale(change.objective, factor);

  // With linear rows the damping keeps its strength, or a variable that drifts would outgrow it. A
  // nonlinear row may need its variables to go on growing.
  if (m_ > 0 && rows_are_linear()) {
    for (Barrier::Side& side : barrier_.sides()) side.damping /= std::min(1.0, factor(side.index));
  }
  load_residual(w);
  shifts_ = {};
  hessian_.reset();
}

void BarrierPoint::load_residual(const Iterate& w) {
  combine(w.c, -1, View(v_).last(m_), residual_);
  violation_ = reducer().norm2(residual_);
}

void BarrierPoint::load_gradient(const Iterate& w) {
  const Span in_x = Span(gradient_).first(n_);
  if (weight_ == 1) {
    copy(w.lagrangian_gradient, in_x);
  } else {
    multiply_jacobian_transposed(model_, w, w.y, in_x);
    axpy(weight_, w.g, in_x);
  }
  fill(Span(gradient_).last(m_), 0);
  for (const Index i : inequalities_) gradient_[n_ + i] = -w.y[i];
}

void BarrierPoint::fit_bound_multipliers(const Iterate& w, double mu) {
  load_gradient(w);
  for (Barrier::Side& side : barrier_.sides()) {
    const double asked = side.gap <= std::sqrt(mu) ? side.sign * gradient_[side.index] : 0;
    side.z = std::max(mu / side.gap, asked);
  }
}

double BarrierPoint::slope(const Iterate& w, const Direction& d, double mu) const {
  return weight_ * dot(w.g, d.v) + mu * barrier_.slope(d.v);
}

BarrierPoint::StepSize BarrierPoint::step_size(const Direction& d) const {
  const View origins = model_.origins();
  std::array<double, 2> sizes{};
  for (Index k = 0; k < n_ + m_; ++k)
    sizes[0] = std::max(sizes[0], std::abs(d.v[k]) / std::max(1.0, std::abs(v_[k])));
  for (Index j = 0; j < length(weights_); ++j) {
    const double move = d.v[j] / std::max(1.0, extent(origins, v_, j));
    sizes[1] = std::max(sizes[1], weights_[j] * move * move);
  }
  reducer().max(sizes);
  return {sizes[0], std::sqrt(sizes[1])};
}

bool BarrierPoint::try_constraints(const Direction& d, double alpha, bool reset_slacks) {
  for (Index k = 0; k < n_ + m_; ++k) {
    move_[k] = alpha * d.v[k];
    trial_v_[k] = project(v_[k] + move_[k], lower_[k], upper_[k]);
  }
  copy(View(trial_v_).first(n_), trial_.x);
  if (!model_.constraints(trial_.x, trial_.c)) return false;

  // Where c is farther inside its bounds than s, taking s = c lowers both |r| and the barrier.
  for (const Index i : inequalities_) {
    const Index k = n_ + i;
    const double c = trial_.c[i];
    const auto room = [&](double s) { return std::min(s - lower_[k], upper_[k] - s); };
    if (unbounded_row(i) ||
        (reset_slacks && room(c) > room(trial_v_[k]) + kWorthResetting * std::abs(trial_v_[k]))) {
      move_[k] += c - trial_v_[k];
      trial_v_[k] = c;
    }
  }
  combine(trial_.c, -1, View(trial_v_).last(m_), trial_residual_);
  std::array sums{dot(trial_residual_, trial_residual_), barrier_.change(move_)};
  reducer().sum(sums);
  trial_violation_ = std::sqrt(sums[0]);
  barrier_change_ = sums[1];
  return true;
}

double BarrierPoint::trial_change(const Iterate& w, double mu) const {
  return (weight_ == 0 ? 0 : weight_ * (trial_.f - w.f)) + mu * barrier_change_;
}

bool BarrierPoint::complete_trial(const Iterate& w, const Direction& d, double alpha) {
  const View dy = other_dy_.empty() ? d.y : other_dy_;
  combine(w.y, alpha, dy, trial_.y);
  if (!((weight_ > 0 || try_objective()) && evaluate_derivatives(model_, trial_))) return false;
  if (weight_ > 0 && m_ > 0 && barrier_.size() > 0 && alpha != d.dual_limit) adjust_y(d, dy, alpha);
  return true;
}

void BarrierPoint::accept(Iterate& w, const Direction& d, double mu) {
  hessian_.learn(w, trial_, weight_);
  std::swap(w, trial_);
  std::swap(v_, trial_v_);
  std::swap(residual_, trial_residual_);
  violation_ = trial_violation_;
  barrier_value_ += barrier_change_;
  barrier_.advance(v_, move_, d, mu);
}

double BarrierPoint::dual_residual(const Iterate& w) {
  load_gradient(w);
  for (const Barrier::Side& side : barrier_.sides()) gradient_[side.index] -= side.sign * side.z;
  return norm_inf(gradient_);
}

RowNoise BarrierPoint::row_noise(const Iterate& w) {
  return estimate_row_noise(model_, reducer(), w, Span(gradient_).first(n_),
                            Span(gradient_).last(m_));
}

void BarrierPoint::save(const Iterate& w, Snapshot& snapshot) const {
  snapshot.w = w;
  snapshot.v = v_;
  snapshot.barrier = barrier_;
  snapshot.barrier_value = barrier_value_;
  snapshot.shifts = shifts_;
}

void BarrierPoint::restore(const Snapshot& snapshot, Iterate& w) {
  w = snapshot.w;
  v_ = snapshot.v;
  barrier_ = snapshot.barrier;
  barrier_value_ = snapshot.barrier_value;
  shifts_ = snapshot.shifts;
  load_residual(w);
}

}  // namespace keel
