#include "problems/dense_rows.hpp"

#include <memory>
#include <random>

namespace keel::test {

TestProblem dense_rows(Index n, Index m) {
  TestProblem problem("dense_rows", n, m);
  const std::size_t entries = std::size_t(n) * m;
  const auto a = std::make_shared<Vector>(entries);
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> value(-1, 1);
  for (double& entry : *a) entry = value(generator) / std::sqrt(n);
  problem.jacobian_pattern.rows.reserve(entries);
  problem.jacobian_pattern.columns.reserve(entries);
  for (Index i = 0; i < m; ++i) {
    for (Index j = 0; j < n; ++j) problem.jacobian_pattern.add(i, j);
  }
  for (Index j = 0; j < n; ++j) problem.hessian_pattern.add(j, j);

  problem.objective = [n](const double* x) {
    double sum = 0;
    for (Index j = 0; j < n; ++j) sum += std::pow(x[j] - 1, 2) / 2 + std::pow(x[j] * x[j], 2) / 4;
    return sum;
  };
  problem.gradient = [n](const double* x, double* g) {
    for (Index j = 0; j < n; ++j) g[j] = x[j] - 1 + x[j] * x[j] * x[j];
  };
  problem.constraints = [n, m, a](const double* x, double* c) {
    for (Index i = 0; i < m; ++i) c[i] = dot(View(*a).subspan(std::size_t(i) * n, n), View(x, n));
  };
  problem.jacobian = [a](const double*, double* values) { std::ranges::copy(*a, values); };
  problem.hessian = [n](const double* x, double weight, const double*, double* values) {
    for (Index j = 0; j < n; ++j) values[j] = weight * (1 + 3 * x[j] * x[j]);
  };
  return problem;
}

}  // namespace keel::test
