#include "linalg/krylov/golub_kahan.hpp"

namespace keel {
namespace {

void copy_or_clear(View from, Span to) {
  if (from.empty()) {
    fill(to, 0);
  } else {
    copy(from, to);
  }
}

// y = a x + b y, over the length of y.
void blend(double a, View x, double b, Span y) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = a * x[i] + b * y[i];
}

double inverse_or_zero(double norm) { return norm > 0 ? 1 / norm : 0; }

}  // namespace

GolubKahan::GolubKahan(Index n, Index m, const Reducer& reducer)
    : reducer_(reducer), weighted_v_(n), weighted_u_(m), scratch_(std::max(n, m)) {
  // Room that a kind of system does not need is never touched.
  v_.reserve(n);
  for (Vector* part : {&tail_, &weighted_tail_, &u_}) part->reserve(m);
  for (Vector& direction : directions_) direction.reserve(m);
}

void GolubKahan::begin(const KrylovSystem& system) {
  matrix_ = &system.matrix;
  root_delta_ = std::sqrt(system.delta);
  by_p_ = system.regularize_by_p && system.delta > 0 && matrix_->preconditioned();
  latest_ = 0;
  norm_ = 0;
  v_.resize(matrix_->weighted() ? weighted_v_.size() : 0);
  u_.resize(matrix_->preconditioned() ? weighted_u_.size() : 0);
  tail_.assign(system.delta > 0 ? weighted_u_.size() : 0, 0.0);
  weighted_tail_.assign(by_p_ ? weighted_u_.size() : 0, 0.0);
}

double GolubKahan::start_variables(const KrylovSystem& system) {
  begin(system);
  fill(weighted_u_, 0);
  copy_or_clear(system.w, weighted_v_);
  if (system.delta > 0) axpy(-1 / root_delta_, system.z, weighted_tail());
  if (by_p_) matrix_->precondition(weighted_tail_, tail_);
  return normalize_variables();
}

double GolubKahan::start_constraints(const KrylovSystem& system, Span p) {
  begin(system);
  fill(weighted_v_, 0);
  copy_or_clear(system.z, weighted_u_);
  // A rank without variables sees an empty w either way, and must join the others' products.
  if (reducer_.any(!system.w.empty())) {
    matrix_->inverse_weight(system.w, p);
    matrix_->multiply(p, scratch(weighted_u_));
    axpy(-1, scratch(weighted_u_), weighted_u_);
  } else {
    fill(p, 0);
  }
  return normalize_constraints();
}

double GolubKahan::next_variables() {
  const Span product = scratch(weighted_v_);
  matrix_->multiply_transposed(u(), product);
  combine(product, -latest_, weighted_v_, weighted_v_);
  blend(root_delta_, u(), -latest_, tail_);
  blend(root_delta_, weighted_u_, -latest_, weighted_tail_);
  return record(normalize_variables());
}

double GolubKahan::next_constraints() {
  const Span product = scratch(weighted_u_);
  matrix_->multiply(v(), product);
  axpy(root_delta_, weighted_tail(), product);
  combine(product, -latest_, weighted_u_, weighted_u_);
  return record(normalize_constraints());
}

double GolubKahan::normalize_variables() {
  if (matrix_->weighted()) matrix_->inverse_weight(weighted_v_, v_);
  const double norm = std::sqrt(reducer_.sum(dot(v(), weighted_v_) + dot(tail_, weighted_tail())));
  for (Vector* part : {&weighted_v_, &v_, &tail_, &weighted_tail_})
    scale(inverse_or_zero(norm), *part);
  return std::isfinite(norm) ? norm : kNaN;
}

double GolubKahan::normalize_constraints() {
  if (matrix_->preconditioned()) matrix_->precondition(weighted_u_, u_);
  const double norm = std::sqrt(reducer_.dot(u(), weighted_u_));
  for (Vector* part : {&weighted_u_, &u_}) scale(inverse_or_zero(norm), *part);
  return std::isfinite(norm) ? norm : kNaN;
}

double GolubKahan::record(double entry) {
  latest_ = entry;
  norm_ = std::max(norm_, entry);
  return entry;
}

View GolubKahan::recover(const KrylovSystem& system, View q, Span p) {
  matrix_->multiply_transposed(q, weighted_v_);
  scale(-1, weighted_v_);
  axpy(1, system.w, weighted_v_);
  matrix_->inverse_weight(weighted_v_, p);
  return weighted_v_;
}

Span GolubKahan::direction(int which) {
  directions_[which].assign(weighted_u_.size(), 0.0);
  return directions_[which];
}

}  // namespace keel
