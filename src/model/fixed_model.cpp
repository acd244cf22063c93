#include "model/fixed_model.hpp"

#include <utility>

namespace keel {

FixedModel::FixedModel(Model& inner, const Problem& problem)
    : ModelWrapper(inner),
      problem_(problem),
      is_fixed_(problem.n),
      terms_(problem.m),
      is_constant_(problem.m) {
  fixed_.reserve(problem.n);
  masked_.reserve(problem.n);
}

void FixedModel::refresh() {
  bounds_ = problem_.bounds;
  fixed_.clear();
  const Pattern& pattern = jacobian_pattern();
  std::ranges::fill(is_constant_, offers().jacobian_matrix ? 1 : 0);
  for (Index j = 0; j < problem_.n; ++j) {
    is_fixed_[j] = static_cast<char>(problem_.fixed(j));
    if (is_fixed_[j] == 0) {
      for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
        is_constant_[pattern.indices[p]] = 0;
      continue;
    }
    fixed_.push_back(j);
    bounds_.lower[j] = -kInfinity;
    bounds_.upper[j] = kInfinity;
  }
}

// No step moves a fixed variable, since its gradient is zero and nothing couples to it. So the
// added term is zero, and only its derivatives need writing.
bool FixedModel::objective(View x, double& f) { return inner_.objective(x, f); }

bool FixedModel::gradient(View x, Span g) {
  if (!inner_.gradient(x, g)) return false;
  for (const Index j : fixed_) g[j] = offset(x, j);
  return true;
}

bool FixedModel::jacobian(View x, Span values) {
  if (!inner_.jacobian(x, values)) return false;
  const Pattern& pattern = jacobian_pattern();
  std::ranges::copy(is_constant_, terms_.begin());
  for (const Index j : fixed_) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      terms_[pattern.indices[p]] +=
          std::abs(std::exchange(values[p], 0) * problem_.bounds.lower[j]);
    }
  }
  return true;
}

bool FixedModel::hessian(View x, double weight, View y, Span values) {
  if (!inner_.hessian(x, weight, y, values)) return false;
  if (fixed_.empty()) return true;
  const Pattern& pattern = hessian_pattern();
  for (Index j = fixed_.front(); j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      if ((is_fixed_[j] | is_fixed_[pattern.indices[p]]) != 0) values[p] = 0;
    }
  }
  // One whatever the weight, so that a Hessian of the constraints alone is not made singular.
  for (const Index j : fixed_) values[pattern.starts[j + 1] - 1] = 1;
  return true;
}

void FixedModel::jacobian_product(View x, View v, Span out) {
  inner_.jacobian_product(x, without_fixed(v), out);
}

void FixedModel::jacobian_transposed_product(View x, View v, Span out) {
  inner_.jacobian_transposed_product(x, v, out);
  for (const Index j : fixed_) out[j] = 0;
}

void FixedModel::hessian_product(View x, double weight, View y, View v, Span out) {
  inner_.hessian_product(x, weight, y, without_fixed(v), out);
  for (const Index j : fixed_) out[j] = v[j];
}

View FixedModel::without_fixed(View v) {
  if (fixed_.empty()) return v;
  masked_.assign(v.begin(), v.end());
  for (const Index j : fixed_) masked_[j] = 0;
  return masked_;
}

}  // namespace keel
