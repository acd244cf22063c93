#include "bench/kkt_model.hpp"

namespace keel::bench {
namespace {

// `values` come in the order of the triplets, and leave in that of the pattern.
Pattern compress(Index rows, Index columns, const test::Triplets& triplets, Vector& values) {
  const std::vector<Index> row_of(triplets.rows.begin(), triplets.rows.end());
  const std::vector<Index> column_of(triplets.columns.begin(), triplets.columns.end());
  std::vector<Index> slots;
  Pattern pattern = Pattern::from_triplets(rows, columns, row_of, column_of, slots);
  Vector summed(pattern.nonzeros());
  for (std::size_t k = 0; k < slots.size(); ++k) summed[slots[k]] += values[k];
  values = std::move(summed);
  return pattern;
}

Pattern hessian_of(const test::TestProblem& problem, Vector& values) {
  test::Triplets upper{problem.hessian_pattern.columns, problem.hessian_pattern.rows};
  for (Index j = 0; j < problem.n; ++j) upper.add(j, j);
  values.resize(upper.size());
  problem.hessian(problem.start.data(), 1, Vector(problem.m).data(), values.data());
  return compress(problem.n, problem.n, upper, values);
}

Pattern jacobian_of(const test::TestProblem& problem, Vector& values) {
  values.resize(problem.jacobian_pattern.size());
  if (problem.m > 0) problem.jacobian(problem.start.data(), values.data());
  return compress(problem.m, problem.n, problem.jacobian_pattern, values);
}

}  // namespace

KktModel::KktModel(const test::TestProblem& problem, FactorControl& control)
    : hessian_(hessian_of(problem, hessian_values_)),
      jacobian_(jacobian_of(problem, jacobian_values_)),
      solver_(hessian_, jacobian_, factorizations_, control) {}

}  // namespace keel::bench
