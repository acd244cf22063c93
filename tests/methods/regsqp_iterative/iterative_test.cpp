#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/pde_problems.hpp"
#include "problems/problems.hpp"

namespace keel::test {
namespace {

const std::string kIterative = "method=regsqp linear_solver=iterative ";

Result solve_by_products(const TestProblem& problem, const std::string& options = "") {
  return solve(problem, kIterative + options, Form::kProductsNoHessian);
}

TEST(IterativeRegSqp, SolvesEquationsFromProductsAlone) {
  for (const TestProblem& problem : hs_equality()) {
    EXPECT_EQ(fault(problem, solve_by_products(problem)), "");
  }
}

TEST(IterativeRegSqp, SolvesDegenerateProblems) {
  for (const TestProblem& problem :
       {named("dependent_rows"), named("surplus_rows"), repeat_row(hs(39), 1)}) {
    EXPECT_EQ(fault(problem, solve_by_products(problem)), "");
  }
}

TEST(IterativeRegSqp, UsesAStoredJacobianThroughCountedProductsOnly) {
  const Result result = solve(hs(77), kIterative + "hessian=lbfgs");
  EXPECT_EQ(fault(hs(77), result), "");
  EXPECT_EQ(result["factorizations"] + result["analyses"] + result["hessian_evals"], 0);
  EXPECT_GT(result["jacobian_products"], result["iterations"]);
}

TEST(IterativeRegSqp, ReportsInfeasibleProblems) {
  for (const char* name : {"parallel_planes", "imaginary_circle"}) {
    EXPECT_EQ(fault(named(name), solve_by_products(named(name))), "");
  }
}

TEST(IterativeRegSqp, ReportsAnUnboundedProblem) {
  TestProblem problem = hs(28);
  problem.objective = [](const double* x) { return x[0]; };
  problem.gradient = [](const double*, double* g) { copy(Vector{1, 0, 0}, Span(g, 3)); };
  EXPECT_EQ(solve_by_products(problem, "unbounded_objective=-1e6").status, KEEL_UNBOUNDED);
}

TEST(IterativeRegSqp, ReachesTheDirectSolutionOfEachPde) {
  for (const TestProblem& problem : {burgers(64), inverse_poisson(12), poisson_boltzmann(12)}) {
    const Result direct = solve(problem, "method=regsqp tol=1e-10");
    const Result result = solve_by_products(problem, "tol=1e-10");
    EXPECT_EQ(fault(problem, result, 1e-10), "");
    Vector gap = result.x;
    axpy(-1, direct.x, gap);
    EXPECT_LT(norm_inf(gap), 1e-3 * norm_inf(direct.x)) << problem.name;
  }
}

TEST(IterativeRegSqp, FourTimesTheUnknownsCostAtMostTwiceTheProducts) {
  const auto products = [](const TestProblem& problem) {
    const Result result = solve_by_products(problem);
    EXPECT_EQ(fault(problem, result), "");
    return result["jacobian_products"];
  };
  EXPECT_LE(products(burgers(1024)), 2 * products(burgers(256)));
  EXPECT_LE(products(poisson_boltzmann(32, StateSolver::kMultigrid)),
            2 * products(poisson_boltzmann(16, StateSolver::kMultigrid)));
}

// Too stiff a penalty would make the steps along the circle tiny.
TEST(IterativeRegSqp, FollowsACurvedConstraintInLargeUnits) {
  TestProblem problem = rescale(maratos(), {}, {1e3});
  problem.start = {std::cos(2.0), std::sin(2.0)};
  const Result result = solve_by_products(problem);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(result["iterations"], 20);
}

// The penalty at each point's own preconditioner rises along the first steps.
TEST(IterativeRegSqp, CopesWithAPreconditionerThatChangesFast) {
  TestProblem problem = hs(28);
  problem.start = {0, 0, 0};
  problem.preconditioner = [](const double* x, const double* v, double* out) {
    *out = *v * std::exp(4 * (x[0] + 2 * x[1] + 3 * x[2])) / 14;
  };
  EXPECT_EQ(fault(problem, solve_by_products(problem)), "");
}

TEST(IterativeRegSqp, StepsBackFromWhereThePreconditionerIsUndefined) {
  Harness harness(burgers(16), kIterative, Form::kProductsNoHessian);
  int points = 0;
  harness.intercept = [&](Call call, View, Span) {
    points += call == Call::kObjective ? 1 : 0;
    return call == Call::kPreconditioner && points == 2 ? KEEL_UNDEFINED : KEEL_OK;
  };
  EXPECT_EQ(fault(harness.problem(), harness.solve()), "");
}

TEST(IterativeRegSqp, NamesAPreconditionerThatIsNotPositiveDefinite) {
  TestProblem problem = hs(6);
  problem.preconditioner = [](const double*, const double* v, double* out) { *out = -*v; };
  const Result result = solve_by_products(problem, "print_level=1");
  EXPECT_EQ(result.status, KEEL_STALLED);
  EXPECT_NE(result.log.find("positive definite"), std::string::npos);
}

TEST(IterativeRegSqp, RunsWithAnyMemory) {
  for (const char* memory : {"lbfgs_memory=1", "lbfgs_memory=40"}) {
    EXPECT_EQ(fault(hs(79), solve_by_products(hs(79), memory)), "");
  }
}

}  // namespace
}  // namespace keel::test
