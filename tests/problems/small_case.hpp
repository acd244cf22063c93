// A small problem as one expression: its formulas, then its bounds and its answer.
#pragma once

#include "problems/jet.hpp"

namespace keel::test {

struct Facts {
  double objective = kNaN;
  Vector solution;
  Index inequalities = 0;  // this many rows, the first ones, are c(x) >= 0; the rest c(x) = 0
  Vector lower;            // empty: none; one value: the same for all
  Vector upper;
  int status = KEEL_SOLVED;
};

inline TestProblem small_case(std::string name, Vector start, Index m, const Facts& facts,
                              const std::function<Formulas(X x)>& formulas) {
  TestProblem problem = small_problem(std::move(name), std::move(start), m, formulas);
  const auto spread = [](const Vector& given, Vector& bounds) {
    if (given.size() == 1) fill(bounds, given[0]);
    if (given.size() > 1) bounds = given;
  };
  spread(facts.lower, problem.lower);
  spread(facts.upper, problem.upper);
  std::fill_n(problem.row_upper.begin(), facts.inequalities, kInfinity);
  problem.expected_status = facts.status;
  problem.best_objective = facts.objective;
  problem.solution = facts.solution;
  return problem;
}

}  // namespace keel::test
