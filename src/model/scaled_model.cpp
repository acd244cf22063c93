#include "model/scaled_model.hpp"

namespace keel {
namespace {

bool all_ones(View v) {
  return std::all_of(v.begin(), v.end(), [](double factor) { return factor == 1; });
}

void multiply_entries(View a, View b, Span out) {
  for (std::size_t k = 0; k < a.size(); ++k) out[k] = a[k] * b[k];
}

void divide_entries(View a, View b, Span out) {
  for (std::size_t k = 0; k < a.size(); ++k) out[k] = a[k] / b[k];
}

}  // namespace

ScaledModel::ScaledModel(Model& inner) : ModelWrapper(inner), origins_(inner.n()) {
  // Not in an initializer: GCC 12 frees a nested aggregate twice if a later member throws.
  units_.scaling.variables.assign(inner.n(), 1);
  units_.scaling.rows.assign(inner.m(), 1);
  units_.typical.assign(inner.n(), 1);
  x_.reserve(inner.n());
  direction_.reserve(inner.n());
  row_vector_.reserve(inner.m());
}

void ScaledModel::refresh() {
  scales_variables_ = !all_ones(scaling_.variables);
  scales_rows_ = !all_ones(scaling_.rows);
  const Bounds& below = inner_.bounds();
  multiply_entries(below.lower, scaling_.variables, bounds_.lower);
  multiply_entries(below.upper, scaling_.variables, bounds_.upper);
  multiply_entries(below.row_lower, scaling_.rows, bounds_.row_lower);
  multiply_entries(below.row_upper, scaling_.rows, bounds_.row_upper);
}

void ScaledModel::scale_point(Span x, Span y) const {
  multiply_entries(x, scaling_.variables, x);
  divide_entries(y, scaling_.rows, y);
  scale(scaling_.objective, y);
}

void ScaledModel::unscale_point(Span x, Span y) const {
  divide_by_variables(x);
  multiply_by_rows(y);
  scale(1 / scaling_.objective, y);
}

View ScaledModel::over_variables(View v, Vector& room) const {
  if (!scales_variables_) return v;
  room.resize(v.size());
  divide_entries(v, scaling_.variables, room);
  return room;
}

View ScaledModel::times_rows(View v) {
  if (!scales_rows_) return v;
  row_vector_.resize(v.size());
  multiply_entries(v, scaling_.rows, row_vector_);
  return row_vector_;
}

void ScaledModel::divide_by_variables(Span v) const {
  if (scales_variables_) divide_entries(v, scaling_.variables, v);
}

void ScaledModel::multiply_by_rows(Span v) const {
  if (scales_rows_) multiply_entries(v, scaling_.rows, v);
}

const Noise* ScaledModel::noise() {
  const Noise* below = inner_.noise();
  if (below == nullptr) return nullptr;
  noise_ = *below;
  noise_.objective *= scaling_.objective;
  multiply_by_rows(noise_.rows);
  scale(scaling_.objective, noise_.gradient);
  divide_by_variables(noise_.gradient);
  scale_jacobian(noise_.jacobian);
  return &noise_;
}

bool ScaledModel::objective(View x, double& f) {
  if (!inner_.objective(over_variables(x, x_), f)) return false;
  f *= scaling_.objective;
  return std::isfinite(f);
}

bool ScaledModel::constraints(View x, Span c) {
  if (!inner_.constraints(over_variables(x, x_), c)) return false;
  multiply_by_rows(c);
  return true;
}

bool ScaledModel::gradient(View x, Span g) {
  if (!inner_.gradient(over_variables(x, x_), g)) return false;
  if (scaling_.objective != 1) scale(scaling_.objective, g);
  divide_by_variables(g);
  return true;
}

void ScaledModel::scale_jacobian(Span values) const {
  if (!scales_rows_ && !scales_variables_) return;
  const Pattern& pattern = jacobian_pattern();
  for (Index j = 0; j < pattern.columns; ++j) {
    const double factor = 1 / scaling_.variables[j];
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      values[p] *= factor * scaling_.rows[pattern.indices[p]];
    }
  }
}

bool ScaledModel::jacobian(View x, Span values) {
  if (!inner_.jacobian(over_variables(x, x_), values)) return false;
  scale_jacobian(values);
  return true;
}

bool ScaledModel::hessian(View x, double weight, View y, Span values) {
  if (!inner_.hessian(over_variables(x, x_), weight * scaling_.objective, times_rows(y), values)) {
    return false;
  }
  if (!scales_variables_) return true;
  const Pattern& pattern = hessian_pattern();
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      values[p] /= scaling_.variables[j] * scaling_.variables[pattern.indices[p]];
    }
  }
  return true;
}

void ScaledModel::jacobian_product(View x, View v, Span out) {
  inner_.jacobian_product(over_variables(x, x_), over_variables(v, direction_), out);
  multiply_by_rows(out);
}

void ScaledModel::jacobian_transposed_product(View x, View v, Span out) {
  inner_.jacobian_transposed_product(over_variables(x, x_), times_rows(v), out);
  divide_by_variables(out);
}

void ScaledModel::hessian_product(View x, double weight, View y, View v, Span out) {
  inner_.hessian_product(over_variables(x, x_), weight * scaling_.objective, times_rows(y),
                         over_variables(v, direction_), out);
  divide_by_variables(out);
}

// (R J J' R)^-1 = R^-1 (J J')^-1 R^-1. Of the variables' factors, only a common one carries over.
void ScaledModel::precondition(View x, View v, Span out) {
  if (scales_rows_) {
    row_vector_.resize(v.size());
    divide_entries(v, scaling_.rows, row_vector_);
    v = row_vector_;
  }
  inner_.precondition(over_variables(x, x_), v, out);
  if (scales_rows_) divide_entries(out, scaling_.rows, out);
  if (state_factor_ != 1) scale(state_factor_ * state_factor_, out);
}

}  // namespace keel
