#include "methods/s2qp/equality_qp.hpp"

namespace keel::s2qp {
namespace {

// Keeps the multipliers of dependent rows near the predictor's.
constexpr double kDualRegularization = 1e-12;

// The search for the shift of H, after Moré and Sorensen (1983). A step may be kOvershoot times
// too long, and is then scaled back.
constexpr int kMostFactorizations = 20;
constexpr double kOvershoot = 1.5;
constexpr double kFirstShift = 1e-4;
constexpr double kShiftGrowth = 8;

}  // namespace

EqualityQp::EqualityQp(const Environment& environment)
    : model_(environment.model),
      kkt_(environment.kkt()),
      held_(model_.n()),
      dropped_(model_.m()),
      rhs_(held_.size() + dropped_.size()),
      solution_(rhs_),
      derivative_rhs_(rhs_),
      derivative_(rhs_) {}

bool EqualityQp::solve(const Iterate& w, const Symmetric& faithful, const QpSolution& predictor,
                       View gradient, double radius) {
  choose_active_set(w, predictor);
  const Span top = Span(rhs_).first(held_.size());
  multiply_transposed(model_.jacobian_pattern(), w.jacobian, predictor.y, top);
  axpy(1, gradient, top);
  scale(-1, top);

  KktMatrix matrix{faithful, w.jacobian, held_, dropped_};
  double shift = 0;
  for (int count = 0; count < kMostFactorizations; ++count) {
    matrix.hessian.shift = faithful.shift + shift;
    if (kkt_.factor(matrix) != Inertia::kCorrect) {
      shift = std::max(kShiftGrowth * shift, kFirstShift);
      continue;
    }
    kkt_.solve(rhs_, solution_);
    const double size = norm2(step());
    if (size > kOvershoot * radius) {
      shift += shift_to_radius(radius);
      continue;
    }
    if (size > radius) scale(radius / size, Span(solution_).first(held_.size()));
    finish_multipliers(predictor);
    return true;
  }
  return false;
}

// A variable that only the predictor's trust region stopped is free.
void EqualityQp::choose_active_set(const Iterate& w, const QpSolution& predictor) {
  const Bounds& bounds = model_.bounds();
  for (Index j = 0; j < model_.n(); ++j) {
    const double step = predictor.step[j];
    const bool at_bound = step <= bounds.lower[j] - w.x[j] || step >= bounds.upper[j] - w.x[j];
    held_[j] = at_bound && predictor.variables[j] != Activity::kFree ? kInfinity : 0;
  }
  for (Index i = 0; i < model_.m(); ++i) {
    dropped_[i] = predictor.rows[i] == Activity::kFree ? kInfinity : kDualRegularization;
  }
}

// Newton's step on 1 / |s(shift)| = 1 / radius.
double EqualityQp::shift_to_radius(double radius) {
  copy(step(), derivative_rhs_);
  kkt_.solve(derivative_rhs_, derivative_);
  const double size = norm2(step());
  const double slope = dot(derivative_rhs_, derivative_);
  return slope > 0 ? size * size / slope * (size - radius) / radius : kFirstShift;
}

// The system gave the change from the predictor's multipliers. That of an inequality keeps its
// sign.
void EqualityQp::finish_multipliers(const QpSolution& predictor) {
  const Bounds& bounds = model_.bounds();
  const Span y = Span(solution_).subspan(held_.size());
  for (Index i = 0; i < model_.m(); ++i) {
    y[i] += predictor.y[i];
    if (bounds.row_lower[i] < bounds.row_upper[i] && y[i] * predictor.y[i] <= 0) y[i] = 0;
  }
}

}  // namespace keel::s2qp
