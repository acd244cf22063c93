#include "methods/s2qp/penalty_model.hpp"

namespace keel::s2qp {
namespace {

// Roundings allowed for in one function value (Conn, Gould and Toint 2000, section 17.4.2).
constexpr double kRounding = 10 * kEpsilon;

}  // namespace

PenaltyModel::PenaltyModel(const Bounds& bounds, const Pattern& hessian, const Pattern& jacobian)
    : bounds_(bounds),
      hessian_(hessian),
      jacobian_(jacobian),
      rows_(jacobian.rows),
      rates_(jacobian.rows),
      product_(jacobian.columns) {
  kinks_.reserve(2 * rows_.size() + 1);
}

double PenaltyModel::violation(View c) const {
  double sum = 0;
  for (Index i = 0; i < length(c); ++i) {
    sum += std::abs(c[i] - project(c[i], bounds_.row_lower[i], bounds_.row_upper[i]));
  }
  return sum;
}

// The terms of a row have about the sizes |J_ij x_j|. Rows well inside their range add nothing.
double PenaltyModel::violation_noise(const Iterate& w) const {
  double size = 0;
  for (Index j = 0; j < jacobian_.columns; ++j) {
    for (Index k = jacobian_.starts[j]; k < jacobian_.starts[j + 1]; ++k) {
      const Index i = jacobian_.indices[k];
      const bool inside = bounds_.row_lower[i] < w.c[i] && w.c[i] < bounds_.row_upper[i];
      if (!inside || w.y[i] != 0) size += std::abs(w.jacobian[k] * w.x[j]);
    }
  }
  return kRounding * (size + violation(w.c));
}

double PenaltyModel::merit_noise(const Iterate& w) const {
  return kRounding * std::max(1.0, std::abs(w.f)) + sigma_ * violation_noise(w);
}

View PenaltyModel::linearized(const Iterate& w, View step) {
  multiply(jacobian_, w.jacobian, step, rows_);
  axpy(1, w.c, rows_);
  return rows_;
}

View PenaltyModel::gradient(const Iterate& w, const Symmetric& matrix, View step) {
  multiply(hessian_, matrix, step, product_);
  axpy(1, w.g, product_);
  return product_;
}

double PenaltyModel::decrease(const Iterate& w, const Symmetric& matrix, View step) {
  const double smooth = (dot(w.g, step) + dot(gradient(w, matrix, step), step)) / 2;
  return sigma_ * (violation(w.c) - violation(linearized(w, step))) - smooth;
}

// Lists, in order, where c + t rates_ crosses a bound, and returns the slope of the penalty
// term at t = 0. A row's slope is -sigma |rate| before its range, 0 in it, and the opposite after.
double PenaltyModel::collect_kinks(View c) {
  kinks_.clear();
  double slope = 0;
  for (Index i = 0; i < length(c); ++i) {
    if (rates_[i] == 0) continue;
    const double rise = sigma_ * std::abs(rates_[i]);
    int passed = 0;
    for (const double bound : {bounds_.row_lower[i], bounds_.row_upper[i]}) {
      const double t = (bound - c[i]) / rates_[i];
      if (t <= 0) {
        ++passed;
      } else if (t < 1) {
        kinks_.emplace_back(t, rise);
      }
    }
    slope += (passed - 1) * rise;
  }
  std::sort(kinks_.begin(), kinks_.end());
  kinks_.emplace_back(1, 0);
  return slope;
}

double PenaltyModel::cauchy_length(const Iterate& w, const Symmetric& matrix, View direction) {
  multiply(jacobian_, w.jacobian, direction, rates_);
  double slope = collect_kinks(w.c) + dot(w.g, direction);
  multiply(hessian_, matrix, direction, product_);
  const double curvature = dot(product_, direction);

  double t = 0;
  double value = 0;
  double best_t = 0;
  double best_value = 0;
  for (const auto& [kink, rise] : kinks_) {
    const double width = kink - t;
    const double move = curvature > 0 ? project(-slope / curvature, 0, width) : width;
    const double lowest = value + move * (slope + curvature * move / 2);
    if (lowest < best_value) {
      best_value = lowest;
      best_t = t + move;
    }
    value += width * (slope + curvature * width / 2);
    slope += curvature * width + rise;
    t = kink;
  }
  return best_t;
}

}  // namespace keel::s2qp
