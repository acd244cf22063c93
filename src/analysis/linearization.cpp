#include "analysis/linearization.hpp"

namespace keel {

Linearization::Linearization(const Problem& given, UserModel& model, View point, View typical)
    : problem(given),
      pattern(model.jacobian_pattern()),
      x(point.begin(), point.end()),
      c(given.m),
      jacobian(pattern.nonzeros()),
      lengths(given.n),
      row_sizes(given.m) {
  const Bounds& bounds = problem.bounds;
  project(x, bounds.lower, bounds.upper);
  if (!model.constraints(x, c) || !model.jacobian(x, jacobian)) refuse_undefined(problem, model);
  for (Index j = 0; j < problem.n; ++j) {
    if (problem.fixed(j)) continue;
    lengths[j] = std::min(std::max(std::abs(x[j]), typical.empty() ? 1 : typical[j]),
                          bounds.upper[j] - bounds.lower[j]);
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      double& size = row_sizes[pattern.indices[p]];
      size = std::max(size, std::abs(jacobian[p]) * lengths[j]);
    }
  }
}

void refuse_undefined(const Problem& problem, UserModel& model) {
  throw Error(KEEL_ERROR_UNSUPPORTED, text("the model cannot be analysed at this point: ",
                                           model.gate().fault.describe(problem)));
}

NearestBound nearest_variable_bound(const Linearization& at, Index j) {
  return {at.x[j], at.problem.bounds.lower[j], at.problem.bounds.upper[j]};
}

NearestBound nearest_row_bound(const Linearization& at, Index i) {
  return {at.c[i], at.problem.bounds.row_lower[i], at.problem.bounds.row_upper[i]};
}

}  // namespace keel
