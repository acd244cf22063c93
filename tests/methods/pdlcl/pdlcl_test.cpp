#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"

namespace keel::test {
namespace {

Result right_answer(const TestProblem& problem, const std::string& options = "",
                    Form form = Form::kMatrices) {
  Result result = solve(problem, "method=pdlcl " + options, form);
  EXPECT_EQ(fault(problem, result), "") << problem.name << " " << options;
  return result;
}

TEST(PdLcl, SolvesHockSchittkowskiWithAndWithoutAHessian) {
  Problems problems = hs_general();
  for (const Problems& more : {hs_equality(), hs_box()}) {
    problems.insert(problems.end(), more.begin(), more.end());
  }
  for (const TestProblem& problem : problems) {
    right_answer(problem);
    right_answer(problem, "hessian=lbfgs");
  }
}

TEST(PdLcl, SolvesWithDependentRows) {
  right_answer(repeat_row(hs(71), 1));
  right_answer(named("surplus_rows"));
}

// At the start the linearized equation is 0 = 1, which only the elastic variables can meet.
TEST(PdLcl, PassesAnInconsistentLinearization) {
  right_answer(small_case("flat_start", {0, 0}, 1, {.objective = -1, .solution = {-1, 0}},
                          [](X x) -> Formulas {
                            return {x[0], sq(x[0]) + sq(x[1]) - 1};
                          }));
}

TEST(PdLcl, RecognizesInfeasibleProblems) {
  for (const TestProblem& problem : infeasible_problems()) right_answer(problem);
}

// Were the row's curvature charged for, each subproblem would move by about mu^(1/3).
TEST(PdLcl, AnInactiveCurvedRowCostsNothing) {
  const TestProblem problem =
      small_case("far_wall", {50, 50}, 1, {.objective = 0, .solution = {0, 0}, .inequalities = 1},
                 [](X x) -> Formulas {
                   return {sq(x[0]) + sq(x[1]), 1e4 - sq(x[0]) - sq(x[1])};
                 });
  EXPECT_LE(right_answer(problem)["iterations"], 2);
}

// An augmented Lagrangian alone converges linearly at this mu.
TEST(PdLcl, ConvergesSuperlinearly) {
  EXPECT_LE(right_answer(hs(71), "tol=1e-12")["iterations"],
            solve(hs(71), "method=pdlcl tol=1e-6")["iterations"] + 3);
}

TEST(PdLcl, TakesEveryNu) {
  EXPECT_NE(right_answer(hs(7), "pdlcl_nu=0")["objective_evals"],
            right_answer(hs(7), "pdlcl_nu=10")["objective_evals"]);
}

TEST(PdLcl, SolvesAControlProblem) { right_answer(oscillator_control(100)); }

TEST(PdLcl, RefusesProducts) {
  EXPECT_EQ(solve(hs(71), "method=pdlcl", Form::kProducts).status, KEEL_ERROR_UNSUPPORTED);
}

}  // namespace
}  // namespace keel::test
