// The KKT matrix of a problem at its start, with y = 0 and a barrier term of 1.
#pragma once

#include "linalg/kkt.hpp"
#include "problems/test_problem.hpp"

namespace keel::bench {

class KktModel {
 public:
  explicit KktModel(const test::TestProblem& problem,
                    FactorControl& control = FactorControl::none());

  KktMatrix matrix() const { return {{hessian_values_, 1, {}}, jacobian_values_, {}, {}}; }
  KktMatrix least_squares_matrix() const { return {{{}, 1, {}}, jacobian_values_, {}, {}}; }
  KktSolver& solver() { return solver_; }
  Index order() const { return jacobian_.rows + jacobian_.columns; }

 private:
  Vector hessian_values_;
  Vector jacobian_values_;
  Pattern hessian_;
  Pattern jacobian_;
  std::int64_t factorizations_ = 0;
  KktSolver solver_;
};

}  // namespace keel::bench
