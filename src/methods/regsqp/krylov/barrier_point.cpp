#include "methods/regsqp/krylov/barrier_point.hpp"

#include <array>

#include "subproblem/barrier/margin.hpp"

namespace keel {

BarrierPoint::BarrierPoint(Model& model, const Reducer& reducer)
    : model_(model),
      reducer_(reducer),
      n_(model.n()),
      m_(model.m()),
      lower_(n_ + m_),
      upper_(n_ + m_),
      v_(n_ + m_),
      residual_(m_),
      trial_(make_iterate(model)),
      move_(n_ + m_),
      trial_residual_(m_) {}

void BarrierPoint::begin(Iterate& w, double margin) {
  const Bounds& bounds = model_.bounds();
  copy(bounds.lower, lower_);
  copy(bounds.upper, upper_);
  copy(bounds.row_lower, Span(lower_).last(m_));
  copy(bounds.row_upper, Span(upper_).last(m_));

  for (Index j = 0; j < n_; ++j) trial_.x[j] = inside(w.x[j], lower_[j], upper_[j], margin);
  copy(w.y, trial_.y);
  if (reducer_.any(trial_.x != w.x) && evaluate(model_, trial_)) std::swap(w, trial_);
  copy(w.x, v_);
  for (Index i = 0; i < m_; ++i)
    v_[n_ + i] = inside(w.c[i], lower_[n_ + i], upper_[n_ + i], margin);
  combine(w.c, -1, View(v_).last(m_), residual_);
  reducer_.together([&] { barrier_.begin(lower_, upper_, v_); });
  add_up();
}

void BarrierPoint::fit_bound_multipliers(const Iterate& w, double mu) {
  const Span gradient = move_;
  lagrangian_gradient(w, gradient);
  for (Barrier::Side& side : barrier_.sides()) {
    const bool near = side.gap * side.gap <= mu;
    side.z = std::max(mu / side.gap, near ? side.sign * gradient[side.index] : 0);
  }
  add_up();
}

void BarrierPoint::lagrangian_gradient(const Iterate& w, Span out) const {
  copy(w.lagrangian_gradient, out);
  for (Index i = 0; i < m_; ++i) out[n_ + i] = has_slack(i) ? -w.y[i] : 0;
}

BarrierPoint::Largest BarrierPoint::largest(const Iterate& w) {
  const Span dual = move_;
  lagrangian_gradient(w, dual);
  for (const Barrier::Side& side : barrier_.sides()) dual[side.index] -= side.sign * side.z;
  std::array sizes{norm_inf(residual_), norm_inf(dual), norm_inf(w.y)};
  reducer_.max(sizes);
  return {sizes[0], sizes[1], sizes[2]};
}

BarrierPoint::Trial BarrierPoint::try_step(const Iterate& w, const Direction& d, double alpha,
                                           double mu) {
  for (Index k = 0; k < n_ + m_; ++k) move_[k] = alpha * d.v[k];
  combine(w.x, 1, move_, trial_.x);
  project(trial_.x, lower_, upper_);
  if (!evaluate_values(model_, trial_)) return {};

  for (Index i = 0; i < m_; ++i) {
    const Index k = n_ + i;
    if (lower_[k] == -kInfinity && upper_[k] == kInfinity) move_[k] = trial_.c[i] - v_[k];
    trial_residual_[i] = trial_.c[i] - project(v_[k] + move_[k], lower_[k], upper_[k]);
  }
  std::array sums{dot(trial_residual_, trial_residual_), barrier_.change(move_)};
  reducer_.sum(sums);
  if (!all_finite(sums)) return {};
  return {std::sqrt(sums[0]), trial_.f - w.f + mu * sums[1]};
}

bool BarrierPoint::complete_trial(const Iterate& w, const Direction& d, double alpha) {
  combine(w.y, alpha, d.y, trial_.y);
  return evaluate_derivatives(model_, trial_);
}

void BarrierPoint::accept(Iterate& w, const Direction& d, double mu) {
  std::swap(w, trial_);
  std::swap(residual_, trial_residual_);
  axpy(1, move_, v_);
  project(v_, lower_, upper_);
  barrier_.advance(v_, move_, d, mu);
  add_up();
}

void BarrierPoint::add_up() {
  std::array<double, 3> sums{1.0 * barrier_.size(), barrier_.size() * barrier_.complementarity(),
                             dot(residual_, residual_)};
  reducer_.sum(sums);
  totals_ = {sums[0], sums[1] / std::max(1.0, sums[0]), std::sqrt(sums[2])};
}

}  // namespace keel
