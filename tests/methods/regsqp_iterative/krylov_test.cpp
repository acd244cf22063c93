// RegSQP's Newton-Krylov variant, the sizes that come from products, and fine meshes.
#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/pde_problems.hpp"
#include "problems/problems.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

Result by_products(const TestProblem& problem, const std::string& options = "method=regsqp") {
  return solve(problem, options, Form::kProducts);
}

double products(const Result& result) {
  return result["jacobian_products"] + result["hessian_products"];
}

double direct_objective(const TestProblem& problem) {
  return solve(problem, "tol=1e-7")["objective"];
}

TEST(KrylovRegSqp, SolvesEveryKindOfProblemWithoutAFactorization) {
  for (const Problems& problems : {hs_equality(), hs_general(), hs_box()}) {
    for (const TestProblem& problem : problems) {
      const Result result = by_products(problem, "method=regsqp linear_solver=iterative");
      EXPECT_EQ(fault(problem, result), "");
      EXPECT_EQ(result["factorizations"], 0);
    }
  }
}

TEST(KrylovRegSqp, TakesInequalitiesWithoutAHessian) {
  for (const TestProblem& problem : hs_general())
    EXPECT_EQ(fault(problem, solve(problem, "method=regsqp", Form::kProductsNoHessian)), "");
}

TEST(KrylovRegSqp, SolvesDegenerateProblems) {
  for (const TestProblem& problem : {named("dependent_rows"), named("surplus_rows"),
                                     repeat_row(hs(71), 1), equations_as_pairs(hs(28))}) {
    EXPECT_EQ(fault(problem, by_products(problem)), "");
  }
}

TEST(KrylovRegSqp, IgnoresARowWithoutBounds) {
  TestProblem problem = repeat_row(hs(71), 0);
  problem.row_lower.back() = -kInfinity;
  problem.row_upper.back() = kInfinity;
  EXPECT_EQ(fault(problem, by_products(problem)), "");
}

TEST(KrylovRegSqp, AWarmStartSavesIterations) {
  Harness harness(with_control_bounds(semilinear(100), -10, 10), "", Form::kProducts);
  const Result cold = harness.solve();
  harness.problem() = with_control_bounds(harness.problem(), -10, 10.01);
  harness.send_bounds();
  harness.set("warm_start=yes");
  const Result warm = harness.solve();
  EXPECT_EQ(fault(harness.problem(), warm), "");
  EXPECT_LT(warm["iterations"], cold["iterations"]);
}

TEST(KrylovRegSqp, UsesThePreconditionerOnInequalitiesAndWithBoundsOnTheState) {
  TestProblem rows = semilinear(60);
  fill(Span(rows.row_upper).first(20), 1);
  TestProblem states = semilinear(60);
  fill(Span(states.upper).first(states.m), 1.2);
  for (const TestProblem& problem : {rows, states}) {
    const Result result = by_products(problem);
    EXPECT_EQ(fault(problem, result), "");
    EXPECT_NEAR(result["objective"], direct_objective(problem), 1e-5);
    EXPECT_GT(result["preconditioner_products"], result["iterations"]);
  }
}

TEST(KrylovRegSqp, NamesAPreconditionerThatIsNotPositiveDefinite) {
  TestProblem problem = hs(6);
  problem.preconditioner = [](const double*, const double* v, double* out) { *out = -*v; };
  const Result result = by_products(problem, "method=regsqp print_level=1");
  EXPECT_EQ(result.status, KEEL_STALLED);
  EXPECT_NE(result.log.find("positive definite"), std::string::npos);
}

TEST(FineMeshes, AutoTakesFewIterationsAndProductsWithAndWithoutBounds) {
  for (const Index cells : {250, 4000}) {
    for (const double bound : {kInfinity, 10.0}) {
      const TestProblem problem = with_control_bounds(semilinear(cells), -bound, bound);
      const Result result = by_products(problem, "tol=1e-6");
      EXPECT_EQ(fault(problem, result), "");
      EXPECT_NEAR(result["objective"], direct_objective(problem), 1e-6 * result["objective"]);
      EXPECT_LE(result["iterations"], 25);
      EXPECT_LE(products(result), 600);
    }
  }
}

// Rows of size 1 / h^2 magnify the rounding of x, y and every step.
TEST(FineMeshes, EveryMethodCopesWithTheRoundingInTheRows) {
  const TestProblem problem = semilinear(4000, Matrices::kNo);
  for (const char* options : {"method=fletcher", "method=pdbcl", "method=regsqp hessian=lbfgs"}) {
    const Result result = by_products(problem, std::string("tol=1e-6 max_iter=40 ") + options);
    EXPECT_EQ(result.status, KEEL_SOLVED) << options;
    EXPECT_NEAR(result["objective"], 740.82055, 1e-4) << options;
  }
}

TEST(FineMeshes, WithActiveBoundsSixteenTimesTheUnknownsCostAtMostTwiceTheProducts) {
  const auto cost = [](auto make, Index cells, double lower, double upper) {
    const Result result = by_products(
        with_control_bounds(make(cells, StateSolver::kMultigrid, Matrices::kNo), lower, upper), "");
    EXPECT_EQ(result.status, KEEL_SOLVED);
    const auto controls = View(result.x).subspan(result.y.size());
    EXPECT_GT(std::ranges::count_if(controls, [&](double z) { return z > 0.999 * upper; }), cells);
    return products(result);
  };
  EXPECT_LE(cost(poisson_boltzmann, 64, 0, 40), 2 * cost(poisson_boltzmann, 16, 0, 40));
}

TEST(SizesFromProducts, TheUnitsOfAPdeHardlyMatter) {
  for (const TestProblem& problem : {with_control_bounds(semilinear(250), -10, 10), burgers(64),
                                     with_control_bounds(poisson_boltzmann(8), 0, 40)}) {
    const Result plain = by_products(problem, "tol=1e-6");
    for (const PdeUnits& units :
         {PdeUnits{1e3, 1e-2, 1e-4, 1e3}, PdeUnits{1e-3, 1e2, 1e-9, 1e-5}}) {
      const Result result = by_products(in_units(problem, units), "tol=1e-6");
      EXPECT_EQ(result.status, KEEL_SOLVED) << problem.name;
      EXPECT_NEAR(result["objective"] / units.objective, plain["objective"],
                  1e-5 * plain["objective"] + 1e-9);
      EXPECT_LE(products(result), 2 * products(plain)) << problem.name;
    }
  }
}

TEST(SizesFromProducts, RowsAndVariablesMayEachHaveTheirOwnUnit) {
  Random random(1);
  for (const int number : {71, 77, 79, 100}) {
    const TestProblem plain = hs(number);
    const TestProblem problem = rescale(plain, random.factors(plain.n), random.factors(plain.m));
    const Result result = by_products(problem);
    EXPECT_EQ(fault(problem, result), "");
    EXPECT_LE(result["iterations"], 2 * by_products(plain)["iterations"]) << number;
  }
}

}  // namespace
}  // namespace keel::test
