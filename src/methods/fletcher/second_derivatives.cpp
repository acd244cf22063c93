#include "methods/fletcher/second_derivatives.hpp"

#include "core/common_options.hpp"

namespace keel::fletcher {
namespace {

// Relative to x. Larger than the usual sqrt(epsilon), since the first derivatives may be
// differences themselves.
constexpr double kDifferenceStep = 1e-6;

}  // namespace

SecondDerivatives::SecondDerivatives(Model& model, Context& context)
    : model_(model),
      reducer_(context.reducer),
      options_(context.options),
      hessian_(model, context, Hessian::Need::kProducts),
      probe_(make_iterate(model)),
      work_(std::max(model.n(), model.m())) {
  if (hessian_.exact()) t_.emplace(model, context, Hessian::Need::kProducts);
}

// Beside the two iterative solves of a product with B, two more gradients cost little, and Newton's
// method needs far fewer such products than L-BFGS does.
void SecondDerivatives::reset() {
  by_differences_ = !hessian_.exact() && !model_.offers().jacobian_matrix &&
                    options_.choice<option::Hessian>(option::kHessian) == option::Hessian::kAuto;
  if (!by_differences_) hessian_.reset();
}

void SecondDerivatives::move_to(const Iterate& point, View y, View g_sigma, View w) {
  point_ = &point;
  y_ = y;
  g_sigma_ = g_sigma;
  w_ = w;
  probe_serves_s_ = false;
  exact_ = t_ && hessian_.evaluate(point.x, y) && t_->evaluate(point.x, w, 0);
}

void SecondDerivatives::multiply_h(View d, Span out) {
  if (exact_) return hessian_.multiply(d, out);
  place_probe(d);
  copy(y_, probe_.y);
  if (!evaluate_derivatives(model_, probe_)) throw UndefinedProduct{};
  combine(probe_.lagrangian_gradient, -1, g_sigma_, out);
  scale(inverse_step_, out);
}

void SecondDerivatives::multiply_approximate_h(View d, Span out) {
  if (by_differences_) return multiply_h(d, out);
  hessian_.multiply(d, out);
}

void SecondDerivatives::multiply_t(View d, Span out) {
  if (t_ && exact_) return t_->multiply(d, out);
  probe_jacobian(d);
  difference_transposed(w_, out);
}

void SecondDerivatives::probe_for_s() {
  if (!probe_serves_s_) probe_jacobian(g_sigma_);
  probe_serves_s_ = true;
}

void SecondDerivatives::multiply_s_transposed(View u, Span out) {
  probe_for_s();
  difference_transposed(u, out);
}

void SecondDerivatives::multiply_s(View d, Span out) {
  probe_for_s();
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
  probe_serves_s_ = false;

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
