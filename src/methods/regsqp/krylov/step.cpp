#include "methods/regsqp/krylov/step.hpp"

#include <array>

namespace keel {

KrylovNewton::KrylovNewton(Model& model, Context& context, View weights)
    : BarrierPoint(model, context, Hessian::Need::kProducts, weights),
      kkt_(*this, n_, m_, context.reducer),
      diagonal_(n_ + m_),
      rhs_(m_) {}

void KrylovNewton::reset() {
  const Bounds& bounds = model_.bounds();
  kkt_.reset(context_.reducer.any(bounds.row_lower != bounds.row_upper));
}

void KrylovNewton::linearize(const Iterate& w, double delta) {
  at_ = &w;
  delta_ = delta;
  hessian_.evaluate(w.x, w.y);
  fill(diagonal_, 0);
  barrier_.add_curvature(diagonal_);
  for (Index i = 0; i < m_; ++i) {
    // A row without bounds has no curvature, and gets too little to matter.
    double& entry = diagonal_[n_ + i];
    entry = delta + (has_slack(i) ? 1 / std::max(entry, kEpsilon * kEpsilon) : 0);
  }
  kkt_.prepare(View(diagonal_).first(n_), View(diagonal_).last(m_));
}

// Callbacks watch the clock, but a product with a stored Jacobian calls none.
void KrylovNewton::multiply(View v, Span out) {
  if (!context_.reducer.distributed()) context_.check_time();
  model_.jacobian_product(at_->x, v, out);
}

// ds is this times (dy - the barrier problem's gradient in s).
double KrylovNewton::slack_share(Index i) const { return diagonal_[n_ + i] - delta_; }

bool KrylovNewton::compute(double mu, double least_rho, double forcing, Direction& d) {
  load_gradient(*at_);
  barrier_.aim(mu, d);
  barrier_.add_gradient(mu, d, gradient_);
  for (Index i = 0; i < m_; ++i) rhs_[i] = -residual_[i] - slack_share(i) * gradient_[n_ + i];

  if (!solve(least_rho, forcing, d)) return false;
  context_.log.detail(kkt_.iterations(), " CG iterations, and ", kkt_.inner_iterations(),
                      " in their projections");
  for (Index i = 0; i < m_; ++i) d.v[n_ + i] = slack_share(i) * (d.v[n_ + i] - gradient_[n_ + i]);
  complete(d);
  return true;
}

// Starts again with a larger shift whenever CG meets negative curvature.
bool KrylovNewton::solve(double least_rho, double forcing, Direction& d) {
  using enum ProjectedKkt::Outcome;
  for (shifts_.set(0);;) {
    rho_ = least_rho + shifts_.rho();
    const auto outcome =
        kkt_.solve(View(gradient_).first(n_), rhs_, rho_, forcing, violation(), d.v, d.y);
    if (outcome == kIndefinitePreconditioner) {
      context_.log.write(KEEL_LOG_SUMMARY, "The preconditioner is not positive definite.");
    }
    if (outcome != kNotConvex) return outcome == kSolved;
    do {
      if (!shifts_.raise()) return false;
    } while (least_rho + shifts_.rho() <= kkt_.least_shift());
  }
}

bool KrylovNewton::correct(const Iterate& /*w*/, const Direction& d, bool first, double alpha,
                           double /*mu*/, Direction& corrected) {
  const Span move = gradient_;
  if (first) corrected = d;
  for (Index i = 0; i < m_; ++i)
    rhs_[i] = ((1 - alpha) * residual_[i] - trial_residual_[i]) / alpha;
  if (!kkt_.least_norm(rhs_, move)) return false;
  for (Index i = 0; i < m_; ++i) move[n_ + i] *= slack_share(i);
  axpy(1, move, corrected.v);
  complete(corrected);
  return true;
}

void KrylovNewton::clip(const Direction& d, Direction& clipped) const {
  clipped = d;
  for (Index k = 0; k < barrier_.size(); ++k) {
    const Barrier::Side& side = barrier_.sides()[k];
    double& move = clipped.v[side.index];
    move = side.sign * std::max(side.sign * move, -kLeastFraction * side.gap);
    clipped.z[k] = std::max(d.z[k], -kLeastFraction * side.z);
  }
  clipped.dual_limit = 1;
}

void KrylovNewton::complete(Direction& d) const {
  barrier_.complete(fraction_, d);
  std::array limits{-d.primal_limit, -d.dual_limit};
  context_.reducer.max(limits);
  d.primal_limit = -limits[0];
  d.dual_limit = -limits[1];
}

}  // namespace keel
