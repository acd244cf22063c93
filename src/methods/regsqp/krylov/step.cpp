#include "methods/regsqp/krylov/step.hpp"

#include <array>

#include "subproblem/barrier/newton.hpp"

namespace keel {

KrylovStep::KrylovStep(Model& model, Context& context, const BarrierPoint& point)
    : model_(model),
      context_(context),
      point_(point),
      n_(model.n()),
      m_(model.m()),
      hessian_(model, context, Hessian::Need::kProducts),
      kkt_(*this, n_, m_, context.reducer),
      diagonal_(n_ + m_),
      work_(n_ + m_),
      rhs_(m_) {}

void KrylovStep::reset() {
  const Bounds& bounds = model_.bounds();
  kkt_.reset(context_.reducer.any(bounds.row_lower != bounds.row_upper));
  hessian_.reset();
  shifts_ = {};
}

void KrylovStep::linearize(const Iterate& w, double delta, double margin) {
  fraction_ = project(1 - margin, InteriorNewton::kLeastFraction, InteriorNewton::kMostFraction);
  at_ = &w;
  delta_ = delta;
  hessian_.evaluate(w.x, w.y);
  fill(diagonal_, 0);
  point_.barrier().add_curvature(diagonal_);
  for (Index i = 0; i < m_; ++i) {
    // A row without bounds has no curvature, and gets too little to matter.
    double& entry = diagonal_[n_ + i];
    entry = delta + (point_.has_slack(i) ? 1 / std::max(entry, kEpsilon * kEpsilon) : 0);
  }
  kkt_.prepare(View(diagonal_).first(n_), View(diagonal_).last(m_));
}

// Callbacks watch the clock, but a product with a stored Jacobian calls none.
void KrylovStep::multiply(View v, Span out) {
  if (!context_.reducer.distributed()) context_.check_time();
  model_.jacobian_product(at_->x, v, out);
}

// ds is this times (dy - the barrier problem's gradient in s).
double KrylovStep::slack_share(Index i) const { return diagonal_[n_ + i] - delta_; }

bool KrylovStep::compute(double mu, double least_rho, double forcing, Direction& d) {
  const Span gradient = work_;
  point_.lagrangian_gradient(*at_, gradient);
  point_.barrier().aim(mu, d);
  point_.barrier().add_gradient(mu, d, gradient);
  for (Index i = 0; i < m_; ++i)
    rhs_[i] = -point_.residual()[i] - slack_share(i) * gradient[n_ + i];

  if (!solve(least_rho, forcing, d)) return false;
  context_.log.detail(kkt_.iterations(), " CG iterations, and ", kkt_.inner_iterations(),
                      " in their projections");
  for (Index i = 0; i < m_; ++i) d.v[n_ + i] = slack_share(i) * (d.v[n_ + i] - gradient[n_ + i]);
  complete(d);
  return true;
}

// Starts again with a larger shift whenever CG meets negative curvature.
bool KrylovStep::solve(double least_rho, double forcing, Direction& d) {
  using enum ProjectedKkt::Outcome;
  for (shifts_.set(0);;) {
    rho_ = least_rho + shifts_.rho();
    const auto outcome =
        kkt_.solve(View(work_).first(n_), rhs_, rho_, forcing, point_.totals().violation, d.v, d.y);
    if (outcome == kIndefinitePreconditioner) {
      context_.log.write(KEEL_LOG_SUMMARY, "The preconditioner is not positive definite.");
    }
    if (outcome != kNotConvex) return outcome == kSolved;
    do {
      if (!shifts_.raise()) return false;
    } while (least_rho + shifts_.rho() <= kkt_.least_shift());
  }
}

bool KrylovStep::correct(double alpha, Direction& d) {
  const View r = point_.residual();
  for (Index i = 0; i < m_; ++i)
    rhs_[i] = ((1 - alpha) * r[i] - point_.trial_residual()[i]) / alpha;
  if (!kkt_.least_norm(rhs_, work_)) return false;
  for (Index i = 0; i < m_; ++i) work_[n_ + i] *= slack_share(i);
  axpy(1, work_, d.v);
  complete(d);
  return true;
}

void KrylovStep::complete(Direction& d) const {
  point_.barrier().complete(fraction_, d);
  std::array limits{-d.primal_limit, -d.dual_limit};
  context_.reducer.max(limits);
  d.primal_limit = -limits[0];
  d.dual_limit = -limits[1];
}

}  // namespace keel
