// method=ssqp_ir: its subproblem on plain numbers, then solves through the C ABI.
#include "methods/ssqp_ir/subproblem.hpp"
#include "problems/jet.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"

namespace keel::test {
namespace {

using ssqp_ir::Merit;
using ssqp_ir::Subproblem;

const std::string kSsqpIr = "method=ssqp_ir ";

// An equation, a lower bound and a range.
Bounds three_rows() { return {.row_lower = {1, 0, -1}, .row_upper = {1, kInfinity, 1}}; }

TEST(SsqpIrSubproblem, KeepsTheEstimateWithinAHundredRootsOfRho) {
  const Bounds bounds = three_rows();
  Subproblem subproblem(bounds);
  const Vector y{500, -300, 7};
  const auto estimate = [&](double rho) {
    subproblem.begin(y, rho);
    return Vector(subproblem.estimate().begin(), subproblem.estimate().end());
  };
  EXPECT_EQ(estimate(4), (Vector{200, -200, 7}));
  EXPECT_EQ(estimate(ssqp_ir::penalty_to_hold(y)), y);
}

TEST(SsqpIrSubproblem, RestorationIsExactAndGivesTheAugmentedLagrangian) {
  const Bounds bounds = three_rows();
  Subproblem subproblem(bounds);
  subproblem.begin(Vector{2, -1, 0}, 4);
  const Vector c{1.5, 3, -2};
  Vector y(3);
  subproblem.restore(c, y);
  EXPECT_EQ(y, (Vector{4, 0, -4}));
  EXPECT_EQ(subproblem.values(10, c, y).residual, 0);
  // Row by row: y h + rho h^2 / 2, then -y^2 / (2 rho) for the inactive one, then rho h^2 / 2.
  EXPECT_EQ(subproblem.values(10, c, y).objective, 10 + 1.5 - 0.125 + 2);
  EXPECT_DOUBLE_EQ(subproblem.values(10, c, subproblem.estimate()).residual, std::hypot(0.5, 1));
}

TEST(SsqpIrMerit, ThetaIsTheLargestThatAdmitsTheRestoredPoint) {
  EXPECT_EQ(Merit({.objective = 0, .residual = 1}, 0.1).theta(), 0.9);
  // (16) asks for 5 theta - (1 - theta) <= -0.005.
  const Merit merit({.objective = 0, .residual = 1}, 5);
  EXPECT_EQ(merit.theta(), 0.9 / 8);
  EXPECT_TRUE(merit.accepts({.objective = -0.1, .residual = 1}));
  EXPECT_FALSE(merit.accepts({.objective = -0.01, .residual = 1}));
}

TEST(SsqpIr, SolvesHockSchittkowskiWithEitherMatrix) {
  for (Problems problems : {hs_equality(), hs_general(), hs_box()}) {
    expect_right(problems, kSsqpIr + "hessian=exact");
    // The Hessian is singular at the solution of problem 46, and L-BFGS gets there very slowly.
    for (auto& problem : problems) problem.acceptable_will_do = problem.name == hs(46).name;
    expect_right(problems, kSsqpIr + "hessian=lbfgs");
  }
  expect_right({hs(71), maratos()}, kSsqpIr, Form::kNoHessian);
}

TEST(SsqpIr, SolvesFromThePapersPenaltyAndFromALargeOne) {
  const Problems problems{hs(7), hs(39), hs(61), hs(71), maratos()};
  expect_right(problems, kSsqpIr + "ssqp_ir_penalty=0.01");
  expect_right(problems, kSsqpIr + "ssqp_ir_penalty=1e5");
  EXPECT_TRUE(
      contains(solve(hs(7), kSsqpIr + "ssqp_ir_penalty=0.5 print_level=2").log, {"2.0e+00"}));
}

TEST(SsqpIr, NeedsNoConstraintQualification) {
  expect_right(degenerate_problems(), kSsqpIr);
  const TestProblem repeated = repeat_row(repeat_row(hs(78), 0), 1);
  const Result result = solve(repeated, kSsqpIr);
  EXPECT_EQ(fault(repeated, result), "");
  EXPECT_LE(result["iterations"], 10);
}

TEST(SsqpIr, SolvesAwkwardProblems) { expect_right(awkward_problems(), kSsqpIr); }

// For a small rho the augmented Lagrangian of this problem is unbounded below.
TEST(SsqpIr, ReturnsFromASubproblemThatRunsAway) {
  TestProblem problem = small_problem("concave", {1.5, 1}, 1, [](X x) -> Formulas {
    return {-10 * sq(x[0]) + sq(x[1]), x[0] - 1};
  });
  problem.solution = {1, 0};
  const Result result = solve(problem, kSsqpIr + "ssqp_ir_penalty=0.01 scaling=none print_level=2");
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(contains(result.log, {" back\n"}));
}

// With the box of (13) fixed at its first size, the estimate could never reach y = -1e4.
TEST(SsqpIr, TheSafeguardWidensToHoldALargeMultiplier) {
  TestProblem problem = small_problem("steep", {0}, 1, [](X x) -> Formulas {
    return {1e4 * x[0], x[0] - 1};
  });
  problem.solution = {1};
  const Result result = solve(problem, kSsqpIr + "scaling=none ssqp_ir_penalty=1");
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_NEAR(result.y[0], -1e4, 1e-3);
}

// Theorem 2: x = 2 minimizes (x - 1)^2 + (x - 3)^2, whatever the objective.
TEST(SsqpIr, AnInfeasibleProblemEndsAtTheLeastSquaredViolation) {
  const TestProblem problem = small_problem("clash", {0}, 2, [](X x) -> Formulas {
    return {sq(x[0]), x[0] - 1, x[0] - 3};
  });
  const Result result = solve(problem, kSsqpIr);
  ASSERT_EQ(result.status, KEEL_INFEASIBLE);
  EXPECT_NEAR(result.x[0], 2, 1e-5);
  EXPECT_LE(result["iterations"], 20);
  expect_right(infeasible_problems(), kSsqpIr + "max_iter=200");
}

TEST(SsqpIr, ReportsUnboundedProblems) { expect_right(unbounded_problems(), kSsqpIr); }

TEST(SsqpIr, AWarmStartTakesFewSteps) {
  Harness harness(hs(71), kSsqpIr + "warm_start=yes");
  harness.solve();
  harness.problem().row_lower[0] += 0.01;
  harness.send_bounds();
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_LE(result["iterations"], 3);
}

TEST(SsqpIr, SolvesTenThousandVariablesInProportionalMemory) {
  expect_memory_in_proportion(kSsqpIr);
}

}  // namespace
}  // namespace keel::test
