#include "methods/fletcher/second_derivatives.hpp"

namespace keel::fletcher {
namespace {

// Relative to x. Larger than the usual sqrt(epsilon), since the first derivatives may be
// differences themselves.
constexpr double kDifferenceStep = 1e-6;

}  // namespace

SecondDerivatives::SecondDerivatives(Model& model, Context& context)
    : model_(model),
      reducer_(context.reducer),
      hessian_(model, context, Hessian::Need::kProducts),
      probe_(make_iterate(model)),
      work_(std::max(model.n(), model.m())) {
  if (hessian_.exact()) t_.emplace(model, context, Hessian::Need::kProducts);
}

void SecondDerivatives::move_to(const Iterate& point, View y, View g_sigma, View w) {
  point_ = &point;
  y_ = y;
  g_sigma_ = g_sigma;
  w_ = w;
  exact_ = t_ && hessian_.evaluate(point.x, y) && t_->evaluate(point.x, w, 0);
}

void SecondDerivatives::multiply_h(View d, Span out) {
  if (exact()) return hessian_.multiply(d, out);
  place_probe(d);
  copy(y_, probe_.y);
  if (!evaluate_derivatives(model_, probe_)) throw UndefinedProduct{};
  multiply_jacobian_transposed(model_, *point_, y_, out);
  for (Index j = 0; j < length(out); ++j) {
    out[j] = (probe_.lagrangian_gradient[j] - (point_->g[j] + out[j])) * inverse_step_;
  }
}

void SecondDerivatives::multiply_t(View d, Span out) {
  if (t_ && exact_) return t_->multiply(d, out);
  probe_jacobian(d);
  difference_transposed(w_, out);
}

void SecondDerivatives::prepare_s() { probe_jacobian(g_sigma_); }

void SecondDerivatives::multiply_s(View d, Span out) {
  const Span here = Span(work_).first(out.size());
  multiply_jacobian(model_, *point_, d, here);
  multiply_jacobian(model_, probe_, d, out);
  axpy(-1, here, out);
  scale(inverse_step_, out);
}

void SecondDerivatives::difference_transposed(View u, Span out) {
  const Span here = Span(work_).first(out.size());
  multiply_jacobian_transposed(model_, probe_, u, out);
  multiply_jacobian_transposed(model_, *point_, u, here);
  axpy(-1, here, out);
  scale(inverse_step_, out);
}

void SecondDerivatives::place_probe(View d) {
  // No entry of x moves by more than kDifferenceStep times its own size.
  double reach = 0;
  for (Index j = 0; j < length(d); ++j) {
    reach = std::max(reach, std::abs(d[j]) / (1 + std::abs(point_->x[j])));
  }
  inverse_step_ = reducer_.max(reach) / kDifferenceStep;
  if (!std::isnormal(inverse_step_)) inverse_step_ = 0;
  combine(point_->x, inverse_step_ > 0 ? 1 / inverse_step_ : 0, d, probe_.x);
}

void SecondDerivatives::probe_jacobian(View d) {
  place_probe(d);
  if (model_.offers().jacobian_matrix && !model_.jacobian(probe_.x, probe_.jacobian)) {
    throw UndefinedProduct{};
  }
}

}  // namespace keel::fletcher
