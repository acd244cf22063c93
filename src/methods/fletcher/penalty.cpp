#include "methods/fletcher/penalty.hpp"

#include <array>

namespace keel::fletcher {
namespace {

double quotient(double a, double b) { return std::isnormal(b) ? a / b : 0; }

}  // namespace

Penalty::Penalty(Model& model, Context& context)
    : model_(model),
      reducer_(context.reducer),
      options_(context.options),
      system_(model, context, JacobianSystem::Rows::kAll),
      second_(model, context) {
  for (Vector* vector : {&r_, &w_, &y_sigma_, &q_, &z_}) vector->resize(model.m());
  for (Vector* vector : {&v_, &projected_, &g_sigma_, &gradient_, &a_, &b_})
    vector->resize(model.n());
}

void Penalty::reset() {
  system_.reset();
  second_.reset();
  with_s_ = options_.choice<Approximation>(kHessian) == Approximation::kB1;
}

bool Penalty::move_to(Iterate& w, double delta) {
  point_ = &w;
  if (!system_.prepare(w, delta)) return false;
  combine(w.c, -1, model_.bounds().row_lower, r_);
  const bool refined = refine_multipliers(w, delta);
  const bool solved = system_->least_norm(r_, v_, w_);

  const View g = w.lagrangian_gradient;
  std::array sums{dot(r_, w.y), dot(r_, w_),  dot(r_, r_),   dot(v_, v_),
                  dot(w_, w_),  dot(w_, w.y), dot(w.x, w.x), dot(g, g)};
  reducer_.sum(sums);
  const auto [ry, rw, rr, vv, ww, wy, xx, gg] = sums;
  terms_ = {w.f, ry, rw, rr, vv, ww, wy, xx, gg, refined && solved};
  return all_finite(sums);
}

// Solving for the change in y makes the error of an inexact solve relative to g + J'y, which
// vanishes at a solution, and not to g.
bool Penalty::refine_multipliers(Iterate& w, double delta) {
  std::array squares{dot(w.lagrangian_gradient, w.lagrangian_gradient), dot(w.g, w.g)};
  reducer_.sum(squares);
  if (!(squares[0] < squares[1])) {
    fill(w.y, 0);
    copy(w.g, w.lagrangian_gradient);
  }
  copy(w.y, z_);
  scale(-delta * delta, z_);
  const bool solved = delta > 0 ? system_->solve(w.lagrangian_gradient, z_, projected_, q_)
                                : system_->least_squares(w.lagrangian_gradient, projected_, q_);
  axpy(-1, q_, w.y);
  update_lagrangian_gradient(model_, w);
  return solved;
}

// The gradient is g_sigma + (sigma I - H) v - T(w) g_sigma + rho J'r: Algorithm 1 with u = r.
bool Penalty::differentiate(const Parameters& parameters) {
  const Iterate& w = *point_;
  parameters_ = parameters;
  combine(w.y, parameters.sigma, w_, y_sigma_);
  combine(w.lagrangian_gradient, parameters.sigma, v_, g_sigma_);
  second_.move_to(w, y_sigma_, g_sigma_, w_);

  second_.multiply_h(v_, a_);
  second_.multiply_t(w.lagrangian_gradient, b_);
  axpy(1, b_, a_);
  second_.multiply_t(v_, b_);
  for (Index j = 0; j < length(v_); ++j) {
    gradient_[j] = projected_[j] + parameters.sigma * (2 * v_[j] - b_[j]) - a_[j];
  }
  const double along_v = dot(v_, a_);
  second_.multiply_t(b_, a_);
  std::array sums{along_v, dot(v_, b_), dot(b_, b_), dot(a_, a_), dot(gradient_, gradient_)};
  reducer_.sum(sums);
  slope_ = {.curvature = quotient(sums[0] - parameters.sigma * sums[1], terms_.vv),
            .bending = quotient(sums[1], terms_.vv),
            .twisting = std::sqrt(quotient(sums[3], sums[2]))};

  if (parameters.rho > 0) {
    multiply_jacobian_transposed(model_, w, r_, b_);
    axpy(parameters.rho, b_, gradient_);
  }
  return all_finite(sums);
}

// With P = J'M^-1 J, each of these takes two solves:
//
//     B2 d = H (d - P d) + 2 sigma P d - P H d,       B1 d = B2 d - S'M^-1 J d - J'M^-1 S d.
//
// B2 is also (I - P) H (I - P) + P (2 sigma I - H) P. L-BFGS learns little about P H P, and its
// guess could make B indefinite, so with L-BFGS P H (d - P d) replaces P H d, which drops it.
void Penalty::multiply(View d, Span out) {
  system_->least_squares(d, a_, q_);  // d - P d and M^-1 J d
  second_.multiply_approximate_h(a_, b_);
  for (Index j = 0; j < length(d); ++j) out[j] = b_[j] + 2 * parameters_.sigma * (d[j] - a_[j]);

  if (!second_.quasi_newton()) second_.multiply_approximate_h(d, b_);
  if (with_s_) {
    second_.multiply_s_transposed(q_, a_);
    axpy(-1, a_, out);
    second_.multiply_s(d, z_);
    scale(-1, z_);
    system_->solve(b_, z_, a_, q_);
  } else {
    system_->least_squares(b_, a_, q_);
  }
  for (Index j = 0; j < length(d); ++j) out[j] -= b_[j] - a_[j];

  if (parameters_.rho > 0) {
    multiply_jacobian(model_, *point_, d, z_);
    multiply_jacobian_transposed(model_, *point_, z_, a_);
    axpy(parameters_.rho, a_, out);
  }
}

void Penalty::second_order_correction(View step, const Iterate& trial, Span out) {
  multiply_jacobian(model_, *point_, step, z_);
  for (Index i = 0; i < length(z_); ++i) z_[i] += point_->c[i] - trial.c[i];
  system_->least_norm(z_, out, q_);
}

}  // namespace keel::fletcher
