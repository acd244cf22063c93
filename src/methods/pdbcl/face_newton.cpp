#include "methods/pdbcl/face_newton.hpp"

#include <array>

namespace keel {
namespace {

// Conjugate gradients end within the dimension in exact arithmetic; this allows for rounding.
std::int64_t iteration_limit(double dimension) {
  return 20 + 5 * static_cast<std::int64_t>(dimension);
}

// An error e in J d costs |e|^2 / mu in the model, against sigma |d|^2 for the step itself. The
// factor leaves room for an ill-conditioned J: looser projections give directions of ascent.
double projection_tolerance(double sigma, double mu) {
  return project(1e-6 * std::sqrt(sigma * mu), 1e-13, 1e-10);
}

// Limits on the share of the projected residual that is left, whatever the tolerance.
constexpr double kTightest = 1e-10;
constexpr double kLoosest = 1e-2;

}  // namespace

FaceNewton::FaceNewton(Model& model, Context& context, Hessian& hessian)
    : model_(model),
      context_(context),
      hessian_(hessian),
      lifted_cg_(model.n() + model.m(), context.reducer),
      normal_cg_(model.m(), context.reducer),
      lifted_gradient_(model.n() + model.m()),
      lifted_step_(model.n() + model.m()),
      q_(model.m()),
      primal_(model.n()),
      rhs_(model.m()),
      u_(model.m()) {}

bool FaceNewton::solve(const Iterate& w, const Face& face, double tolerance, double reach) {
  w_ = &w;
  face_ = &face;
  const Index n = model_.n();
  std::array<double, 4> totals{};
  auto& [free, active, softness, gap_squared] = totals;
  free = static_cast<double>(std::count(face.free.begin(), face.free.end(), true));
  copy(face.gradient, lifted_gradient_);
  for (Index i = 0; i < model_.m(); ++i) {
    const double d = face.softness[i];
    lifted_gradient_[n + i] = d > 0 ? face.gap[i] / std::sqrt(d) : 0;
    active += d > 0 ? 1 : 0;
    softness += d;
    gap_squared += lifted_gradient_[n + i] * lifted_gradient_[n + i];
  }
  context_.reducer.sum(totals);
  const double mu = softness / std::max(active, 1.0);
  normal_limits_ = {.relative = projection_tolerance(face.sigma, mu),
                    .iterations = active > 0 ? iteration_limit(active) : 0};

  fill(q_, 0);
  Lifted lifted(*this);
  const CgLimits limits{.radius = reach * std::sqrt(face.sigma * free) + 2 * std::sqrt(gap_squared),
                        .relative = kTightest,
                        .absolute = tolerance / std::sqrt(std::max(face.sigma, mu)),
                        .loosest = kLoosest,
                        .iterations = iteration_limit(free)};
  const CgResult result = lifted_cg_.solve(lifted, lifted_gradient_, limits, lifted_step_);
  context_.log.detail("face of ", free, " variables and ", active, " rows: ", result.iterations,
                      " iterations, shift ", face.shift);
  return !result.on_boundary();
}

void FaceNewton::keep_free(Span v) const {
  for (Index j = 0; j < length(v); ++j) v[j] = face_->free[j] ? v[j] : 0;
}

void FaceNewton::keep_active(Span v) const {
  for (Index i = 0; i < length(v); ++i) v[i] = face_->softness[i] > 0 ? v[i] : 0;
}

// Takes from the residual its part (J'u, -D^1/2 u) normal to the constraints. The u add up to q.
void FaceNewton::project(Span primal, Span dual) {
  if (normal_limits_.iterations == 0) return;
  const Face& face = *face_;
  multiply_jacobian(model_, *w_, primal, rhs_);
  for (Index i = 0; i < length(dual); ++i) {
    rhs_[i] = face.sigma * std::sqrt(face.softness[i]) * dual[i] - rhs_[i];
  }
  keep_active(rhs_);
  Normal normal(*this);
  normal_cg_.solve(normal, rhs_, normal_limits_, u_);

  multiply_jacobian_transposed(model_, *w_, u_, primal_);
  keep_free(primal_);
  axpy(-1, primal_, primal);
  for (Index i = 0; i < length(dual); ++i) dual[i] += std::sqrt(face.softness[i]) * u_[i];
  axpy(1, u_, q_);
}

void FaceNewton::Lifted::multiply(View v, Span out) {
  const std::size_t n = owner.primal_.size();
  owner.context_.check_time();
  owner.hessian_.multiply(v.first(n), out.first(n));
  axpy(owner.face_->shift, v.first(n), out.first(n));
  owner.keep_free(out.first(n));
  copy(v.subspan(n), out.subspan(n));
}

void FaceNewton::Lifted::precondition(Span residual, Span out) {
  const std::size_t n = owner.primal_.size();
  owner.project(residual.first(n), residual.subspan(n));
  copy(residual, out);
  scale(1 / owner.face_->sigma, out.first(n));
}

void FaceNewton::Normal::multiply(View v, Span out) {
  const Face& face = *owner.face_;
  multiply_jacobian_transposed(owner.model_, *owner.w_, v, owner.primal_);
  owner.keep_free(owner.primal_);
  multiply_jacobian(owner.model_, *owner.w_, owner.primal_, out);
  for (Index i = 0; i < length(v); ++i) out[i] += face.sigma * face.softness[i] * v[i];
  owner.keep_active(out);
}

void FaceNewton::Normal::precondition(Span residual, Span out) {
  if (!owner.model_.offers().preconditioner) return copy(residual, out);
  owner.model_.precondition(owner.w_->x, residual, out);
  owner.keep_active(out);
}

}  // namespace keel
