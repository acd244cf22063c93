#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/pde_problems.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"

namespace keel::test {
namespace {

class PdBclForms : public testing::TestWithParam<Form> {
 protected:
  static Result expect_right(const TestProblem& problem, const std::string& options = "") {
    Result result = solve(problem, "method=pdbcl " + options, GetParam());
    EXPECT_EQ(fault(problem, result), "") << problem.name << " " << options;
    return result;
  }
};

TEST_P(PdBclForms, SolvesHockSchittkowski) {
  for (const Problems& set : {hs_equality(), hs_general(), hs_box()}) {
    for (const TestProblem& problem : set) expect_right(problem);
  }
}

TEST_P(PdBclForms, SolvesWithDependentRows) {
  for (const char* name : {"dependent_rows", "surplus_rows"}) expect_right(named(name));
  expect_right(equations_as_pairs(hs(71)));
}

TEST_P(PdBclForms, TakesEveryNu) {
  for (const char* nu : {"pdbcl_nu=0", "pdbcl_nu=0.1", "pdbcl_nu=10"}) expect_right(hs(71), nu);
}

TEST_P(PdBclForms, StepsBackFromUndefinedPoints) { expect_right(named("undefined_step")); }

TEST_P(PdBclForms, RecognizesInfeasibleProblems) {
  for (const TestProblem& problem : infeasible_problems()) expect_right(problem);
}

// M falls without limit as x0 grows, for every mu, and has a minimizer near 1 only for small mu.
TEST_P(PdBclForms, ReturnsFromAnUnboundedSubproblem) {
  const TestProblem quartic =
      small_case("quartic", {1.5}, 1, {.objective = -100, .solution = {1}}, [](X x) -> Formulas {
        return {-100 * sq(sq(x[0])), x[0] - 1};
      });
  EXPECT_NE(expect_right(quartic, "print_level=3 scaling=none").log.find("seems unbounded"),
            std::string::npos);
}

// The multiplier is -1e7, beyond the artificial bound until mu has fallen.
TEST_P(PdBclForms, WidensTheBoundOnTheMultipliers) {
  const TestProblem steep =
      small_case("steep", {0, 0}, 1, {.objective = 1e7, .solution = {1, 0}}, [](X x) -> Formulas {
        return {1e7 * x[0] + sq(x[1]), x[0] - 1};
      });
  Harness harness(steep, "method=pdbcl scaling=none max_iter=1", GetParam());
  double first_y = 0;
  struct Spy {
    static int read(const keel_solver* solver, void* y) {
      return keel_get_solution(solver, nullptr, static_cast<double*>(y), nullptr);
    }
  };
  keel_set_iteration_callback(harness.handle(), Spy::read, &first_y);
  harness.solve();
  EXPECT_LE(std::abs(first_y), 1e5);
  EXPECT_NEAR(expect_right(steep, "scaling=none").y[0], -1e7, 1);
}

INSTANTIATE_TEST_SUITE_P(All, PdBclForms,
                         testing::Values(Form::kMatrices, Form::kNoHessian, Form::kProducts,
                                         Form::kProductsNoHessian));

TEST(PdBcl, NuChangesThePath) {
  EXPECT_NE(solve(hs(27), "method=pdbcl pdbcl_nu=0")["objective_evals"],
            solve(hs(27), "method=pdbcl pdbcl_nu=100")["objective_evals"]);
}

TEST(PdBcl, FactorsNothingFromProducts) {
  const Result result = solve(hs(71), "method=pdbcl", Form::kProducts);
  EXPECT_EQ(fault(hs(71), result), "");
  EXPECT_EQ(result["factorizations"], 0);
}

TEST(PdBcl, WarmStartSavesIterations) {
  Harness harness(oscillator_control(30), "method=pdbcl");
  const Result cold = harness.solve();
  harness.problem().upper[2] = harness.problem().lower[2] + 1.4;
  harness.problem().lower[5] = -0.7;
  harness.send_bounds();
  harness.set("warm_start=yes");
  const Result warm = harness.solve();
  EXPECT_EQ(warm.status, KEEL_SOLVED);
  EXPECT_LE(warm["iterations"], cold["iterations"] / 2);
}

TestProblem bounded_poisson_boltzmann(Index cells) {
  return with_control_bounds(poisson_boltzmann(cells), 0, 40);
}

TEST(PdBcl, ProductsWithAPreconditionerDoNotGrowWithTheMesh) {
  const Result coarse = solve(bounded_poisson_boltzmann(8), "method=pdbcl", Form::kProducts);
  const TestProblem problem = bounded_poisson_boltzmann(16);
  const Result fine = solve(problem, "method=pdbcl", Form::kProducts);
  EXPECT_EQ(fault(problem, fine), "");
  EXPECT_GT(std::ranges::count(fine.x, 40.0), 20);
  EXPECT_NEAR(fine["objective"], solve(problem, "method=pdbcl")["objective"], 1e-5);
  EXPECT_GT(fine["preconditioner_products"], 0);
  EXPECT_LE(fine["jacobian_products"], 2 * coarse["jacobian_products"]);
}

// Bilinear constraints and a tiny gradient: without the second-order correction, or if subproblems
// ended on steps that the radius held back, mu would fall early and the steps stay short.
TEST(PdBcl, FollowsCurvedConstraintsInFewSteps) {
  const Result result = solve(inverse_poisson(12), "method=pdbcl", Form::kProducts);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_LE(result["iterations"], 50);
}

}  // namespace
}  // namespace keel::test
