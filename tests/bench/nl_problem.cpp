#include "bench/nl_problem.hpp"

#include <functional>
#include <memory>
#include <stdexcept>

#include "ampl/nl_file.hpp"
#include "capi/formulas.hpp"
#include "expression/evaluator.hpp"

namespace keel::bench {
namespace {

test::Triplets triplets(const Pattern& pattern) {
  test::Triplets result;
  for (std::size_t j = 0; j + 1 < pattern.starts.size(); ++j) {
    for (auto p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      result.add(pattern.indices[p], static_cast<std::int64_t>(j));
    }
  }
  return result;
}

}  // namespace

test::TestProblem read_problem(const std::filesystem::path& path) {
  const auto kept = std::make_shared<ampl::NlFile>(ampl::read_nl_file(path));
  ampl::NlFile& file = *kept;
  if (!file.refusal.empty()) throw std::runtime_error(file.refusal);
  if (!file.integer_variables.empty()) throw std::runtime_error("the model has integer variables");
  file.imported->load();
  const auto evaluator =
      std::make_shared<expression::Evaluator>(capi::formulas_of(file.solver.get()));
  const expression::Structure structure = evaluator->take_structure();
  test::TestProblem p;
  p.n = static_cast<Index>(file.n);
  p.m = static_cast<Index>(file.m);
  p.lower = std::move(file.data.x_lower);
  p.upper = std::move(file.data.x_upper);
  p.row_lower = std::move(file.data.c_lower);
  p.row_upper = std::move(file.data.c_upper);
  p.start = std::move(file.data.start.x);
  p.jacobian_pattern = triplets(structure.jacobian);
  p.hessian_pattern = triplets(*structure.hessian);
  std::swap(p.hessian_pattern.rows, p.hessian_pattern.columns);  // to the lower triangle
  p.linear_rows.assign(structure.linear_constraints.begin(), structure.linear_constraints.end());

  p.objective = [kept, evaluator](const double* x) {
    double value = 0;
    evaluator->objective(x, &value);
    return value;
  };
  p.gradient = std::bind_front(&expression::Evaluator::gradient, evaluator);
  p.constraints = std::bind_front(&expression::Evaluator::constraints, evaluator);
  p.jacobian = std::bind_front(&expression::Evaluator::jacobian, evaluator);
  p.hessian = std::bind_front(&expression::Evaluator::hessian, evaluator);
  return p;
}

}  // namespace keel::bench
