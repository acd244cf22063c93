// Fletcher's penalty of a small problem, with its Hessian approximations as dense matrices.
#pragma once

#include "core/common_options.hpp"
#include "methods/fletcher/linear_constraints.hpp"
#include "methods/fletcher/penalty.hpp"
#include "model/user_model.hpp"
#include "problems/test_problem.hpp"

namespace keel::test {

using Dense = std::vector<Vector>;

inline const TestProblem& source(void* user) { return *static_cast<const TestProblem*>(user); }

template <TestProblem::Evaluation TestProblem::*kFunction>
int evaluate(const double* x, double* out, void* user) {
  (source(user).*kFunction)(x, out);
  return KEEL_OK;
}

inline UserPattern user_pattern(Index rows, Index columns, const std::vector<std::int64_t>& row_of,
                                const std::vector<std::int64_t>& column_of, bool with_diagonal) {
  std::vector<Index> i(row_of.begin(), row_of.end());
  std::vector<Index> j(column_of.begin(), column_of.end());
  for (Index k = 0; with_diagonal && k < rows; ++k) {
    i.push_back(k);
    j.push_back(k);
  }
  UserPattern given;
  given.pattern = Pattern::from_triplets(rows, columns, i, j, given.slots);
  given.slots.resize(row_of.size());
  return given;
}

inline Problem as_problem(TestProblem& p) {
  Problem problem(p.n, p.m);
  problem.bounds = {p.lower, p.upper, p.row_lower, p.row_upper};
  problem.objective = {[](const double* x, double* out, void* user) {
                         *out = source(user).objective(x);
                         return KEEL_OK;
                       },
                       &p};
  problem.gradient = {evaluate<&TestProblem::gradient>, &p};
  problem.constraints = {evaluate<&TestProblem::constraints>, &p};
  problem.jacobian = {evaluate<&TestProblem::jacobian>, &p};
  problem.hessian = {[](const double* x, double weight, const double* y, double* out, void* user) {
                       source(user).hessian(x, weight, y, out);
                       return KEEL_OK;
                     },
                     &p};
  const Triplets& j = p.jacobian_pattern;
  const Triplets& h = p.hessian_pattern;
  problem.jacobian_pattern = user_pattern(p.m, p.n, j.rows, j.columns, false);
  problem.hessian_pattern = user_pattern(p.n, p.n, h.columns, h.rows, true);
  problem.linear_rows.assign(p.linear_rows.begin(), p.linear_rows.end());
  return problem;
}

inline constexpr Offers kMatrices{true, true, true};

class DensePenalty {
 public:
  explicit DensePenalty(TestProblem given, const Offers& offers = kMatrices)
      : given_(std::move(given)),
        problem_(as_problem(given_)),
        model_(problem_, offers, true, context_),
        penalty_(model_, context_),
        linear_(model_, context_),
        w_(make_iterate(model_)) {
    context_.options.set(fletcher::kEta, 1e-14);
    context_.begin_solve();
    model_.begin_solve();
  }

  fletcher::Parameters parameters;

  double value(const Vector& x) {
    w_.x = x;
    penalty_.reset();
    const bool defined = evaluate_values(model_, w_) && evaluate_derivatives(model_, w_) &&
                         penalty_.move_to(w_, parameters.delta) &&
                         penalty_.differentiate(parameters);
    return defined ? penalty_.terms().value(parameters) : kNaN;
  }

  Vector gradient(const Vector& x) {
    value(x);
    return {penalty_.gradient().begin(), penalty_.gradient().end()};
  }

  // B1 or B2, on the null space of the rows marked as linear.
  Dense approximation(const Vector& x, fletcher::Approximation which) {
    context_.options.set(fletcher::kHessian, static_cast<int>(which));
    value(x);
    linear_.reset(w_);
    Dense columns(x.size(), Vector(x.size()));
    for (std::size_t j = 0; j < x.size(); ++j) {
      Vector unit(x.size());
      unit[j] = 1;
      linear_.project(w_, unit);
      penalty_.multiply(unit, columns[j]);
      linear_.project(w_, columns[j]);
    }
    return columns;
  }

 private:
  TestProblem given_;
  Problem problem_;
  Context context_;
  UserModel model_;
  fletcher::Penalty penalty_;
  fletcher::LinearConstraints linear_;
  Iterate w_;
};

}  // namespace keel::test
