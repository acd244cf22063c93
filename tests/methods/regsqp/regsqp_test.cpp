#include <gtest/gtest.h>

#include "methods/regsqp/funnel.hpp"
#include "problems/small_case.hpp"
#include "subproblem/barrier/predictor_corrector.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

constexpr const char* kRegSqp = "method=regsqp";
constexpr const char* kLogged = "method=regsqp print_level=2";

TEST(RegSqp, SolvesTheSmallProblems) { expect_right(all_small_problems(), kRegSqp); }

TEST(RegSqp, SolvesThemWithLbfgs) {
  for (const Problems& problems : {hs_equality(), hs_general(), hs_box()}) {
    expect_right(problems, kRegSqp, Form::kNoHessian);
  }
}

TEST(RegSqp, SolvesScalableProblemsInFewIterations) {
  for (const TestProblem& problem :
       {oscillator_control(300), pde_control(2, 20), pde_control(3, 6)}) {
    const Result result = solve(problem, kRegSqp);
    EXPECT_EQ(fault(problem, result), "") << problem.name;
    EXPECT_LE(result["iterations"], 25) << problem.name;
  }
}

TEST(RegSqp, TakesMemoryInProportionToTheNonzeros) { expect_memory_in_proportion(kRegSqp); }

TEST(RegSqp, SolvesAQuadraticProblemInOneStep) {
  for (const int number : {28, 48}) {
    const Result result = solve(hs(number), kRegSqp);
    EXPECT_EQ(fault(hs(number), result), "");
    EXPECT_EQ(result["iterations"], 1);
  }
}

TEST(RegSqp, KeepsItsRateWhenRowsAreDependent) {
  const TestProblem repeated = repeat_row(repeat_row(hs(39), 0), 1);
  const Result result = solve(repeated, kRegSqp);
  EXPECT_EQ(fault(repeated, result), "");
  EXPECT_LE(result["iterations"], solve(hs(39), kRegSqp)["iterations"] + 3);
}

TEST(RegSqp, IsNotHeldUpByMultipliersThatDriftOnARowAndItsSquare) {
  const TestProblem problem =
      small_case("square", {2, 2, 2, 2}, 3, {.objective = -1}, [](X x) -> Formulas {
        const Jet c = x[1] - pow(x[0], 3) - sq(x[2]);
        return {-x[0], c, sq(x[0]) - x[1] - sq(x[3]), c - sq(c)};
      });
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(fault(problem, result), "");

  EXPECT_LE(result["iterations"], 50);
}

TEST(RegSqp, KeepsMultipliersBoundedOnEquationsWrittenAsPairs) {
  const TestProblem problem = equations_as_pairs(hs(78));
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(norm_inf(result.y), 1e6);
  EXPECT_LE(result["iterations"], 30);
}

TEST(RegSqp, FitsMultipliersWhereNoneExist) {
  const TestProblem problem = small_case("point", {0.5, 0.5}, 1, {}, [](X x) -> Formulas {
    return {sq(1 - x[0]) + 100 * sq(x[1] - sq(x[0])), 1e10 * (sq(x[0]) + sq(x[1]))};
  });
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result["objective"], 1, 1e-7);
  EXPECT_LE(result["iterations"], 150);
}

TEST(RegSqp, GetsPastStepsThatJamAtTheBounds) {
  TestProblem problem = named("waechter_biegler");
  for (const double start : {-2.0, -4.0, -10.0, -50.0}) {
    problem.start[0] = start;
    const Result result = solve(problem, kLogged);
    EXPECT_EQ(fault(problem, result), "") << start;
    EXPECT_LE(result["iterations"], 40) << start;
  }
}

// No step can begin at the centre, where the Jacobian is zero.
TEST(RegSqp, TakesOverFromRestorationBeforeThatHasReachedFeasibility) {
  const TestProblem problem = named("circle_centre");
  const Result result = solve(problem, kLogged);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(contains(result.log, {"feasibility", "The violation has fallen: regsqp goes on"}));
}

// The start is zero and the solution up to a million, with costs of all sizes.
TEST(RegSqp, SolvesLinearProgramsFromZeroInFewIterations) {
  for (int seed = 1; seed <= 10; ++seed) {
    Random random(seed);
    const Vector a = random.vector(kJetVariables * kJetConstraints);
    const Vector costs = random.factors(kJetVariables);
    const Vector feasible = random.factors(kJetVariables);
    TestProblem problem = small_problem("linear", Vector(kJetVariables), kJetConstraints, [=](X x) {
      Formulas out;
      for (Index j = 0; j < kJetVariables; ++j) {
        out[0] = out[0] + std::abs(costs[j]) * x[j];
        for (Index i = 0; i < kJetConstraints; ++i) {
          out[i + 1] = out[i + 1] + a[i * kJetVariables + j] * (x[j] - 1e3 * std::abs(feasible[j]));
        }
      }
      return out;
    });
    fill(problem.lower, 0);
    problem.linear_rows = {0, 1, 2, 3, 4, 5};
    const Result result = solve(problem, kRegSqp);
    EXPECT_EQ(fault(problem, result), "") << seed;
    EXPECT_LE(result["iterations"], 20) << seed;
  }
}

TEST(RegSqp, ABoundWithNoMultiplierIsReachedAsFastAsAnother) {
  const Result result = solve(small_case("weak", {1, 1}, 0, {.lower = {0}},
                                         [](X x) -> Formulas { return {sq(x[0]) + x[1]}; }),
                              kRegSqp);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_LE(result.x[0], 1e-6);
  EXPECT_LE(result["iterations"], 14);
}

TEST(RegSqp, TakesFullStepsOnTheMaratosExample) {
  const Result result = solve(maratos(), kRegSqp);
  EXPECT_EQ(fault(maratos(), result), "");
  EXPECT_LE(result["iterations"], 7);
}

// A line search alone needs hundreds of steps here.
TEST(RegSqp, TheWatchdogCutsAcrossANarrowCurvedValley) {
  const TestProblem problem =
      small_case("valley", {-1.2, 1}, 0, {.solution = {1, 1}},
                 [](X x) -> Formulas { return {1e7 * sq(x[1] - sq(x[0])) + sq(1 - x[0])}; });
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(result["iterations"], 30);
}

// Whole Newton steps diverge on this function, so every trial fails.
TEST(RegSqp, TheWatchdogGoesBackFromATrialThatFails) {
  const TestProblem problem =
      small_case("cone", {40, -900, 7e3, 3e4}, 0, {.objective = 4}, [](X x) -> Formulas {
        Jet f = 0;
        for (int j = 0; j < 4; ++j) f = f + sqrt(1 + sq(x[j]));
        return {f};
      });
  const Result result = solve(problem, kLogged);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(contains(result.log, {"back"}));
}

TEST(RegSqp, RowsThatDisagreeInTheirLastDigitsEndAcceptable) {
  const TestProblem problem = small_case("rounded", {3, 0}, 2, {}, [](X x) -> Formulas {
    return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 2, x[0] + x[1] - 2 - 4e-7};
  });
  const Result result = solve(problem, kRegSqp);
  EXPECT_EQ(result.status, KEEL_ACCEPTABLE);
  EXPECT_NEAR(result.x[0], 1, 1e-5);
  EXPECT_NEAR(result.x[1], 1, 1e-5);
}

TEST(RegSqp, AWarmStartSavesIterations) {
  Harness harness(oscillator_control(50), "method=regsqp warm_start=yes");
  const Result cold = harness.solve();
  harness.problem().lower[0] = harness.problem().upper[0] = 1.001;
  harness.send_bounds();
  const Result warm = harness.solve();
  EXPECT_EQ(warm.status, KEEL_SOLVED);
  EXPECT_LT(warm["iterations"], cold["iterations"]);
}

using Verdict = Funnel::Verdict;

TEST(Funnel, TakesAPointThatLowersTheObjectiveOrTheViolation) {
  Funnel funnel;
  funnel.begin(10, 1);
  const Funnel::Line line{.violation = 1, .slope = -1, .price = 1, .rounding = 0};
  EXPECT_EQ(funnel.judge(line, {1, 2, -0.5}), Verdict::kLowersObjective);
  EXPECT_EQ(funnel.judge(line, {1, 0.5, 3}), Verdict::kLowersViolation);
  EXPECT_EQ(funnel.judge(line, {1, 2, 3}), Verdict::kRejected);
}

TEST(Funnel, RefusesARiseOfTheObjectiveFarBeyondWhatTheStepPredicts) {
  Funnel funnel;
  funnel.begin(1, 1);
  EXPECT_EQ(funnel.judge({1, -1, 1, 0}, {1, 0.5, 1e4}), Verdict::kRejected);
}

TEST(Funnel, TakesNoRiseOfTheObjectiveForAFallOfTheRoundingInTheRows) {
  Funnel funnel;
  funnel.begin(0, 1);
  const Funnel::Line line{.violation = 2e-16, .slope = -1, .price = 1e-16, .rounding = 1e-15};
  EXPECT_EQ(funnel.judge(line, {1, 1e-16, 10}), Verdict::kRejected);
  EXPECT_EQ(funnel.judge(line, {1, 1e-16, -0.5}), Verdict::kLowersObjective);
}

TEST(Funnel, LetsEachRowBeOffByOneFromAFeasibleStart) {
  Funnel funnel;
  funnel.begin(0, 10000);
  EXPECT_EQ(funnel.judge({0, -1, 0, 0}, {1, 99, -1}), Verdict::kLowersObjective);
  EXPECT_EQ(funnel.judge({0, -1, 0, 0}, {1, 101, -1}), Verdict::kRejected);
}

TEST(Funnel, CannotCycleBetweenTheTwoKindsOfStep) {
  Funnel funnel;
  funnel.begin(100, 1);
  int rounds = 0;
  for (; rounds < 100 && funnel.judge({0.1, -1, 1, 0}, {1, 2, -1}) != Verdict::kRejected;
       ++rounds) {
    funnel.record(funnel.judge({2, 1, 1, 0}, {1, 0.1, 1}), 0.1);
  }
  EXPECT_GT(rounds, 0);
  EXPECT_LT(rounds, 30);
}

TEST(Funnel, NeverGivesUpMuchOfTheFeasibilityItHasGained) {
  Funnel funnel;
  funnel.begin(10, 1);
  EXPECT_EQ(funnel.judge({10, -1, 1, 0}, {1, 11, -1}), Verdict::kRejected);
  funnel.record(Verdict::kLowersViolation, 0.01);
  EXPECT_EQ(funnel.judge({0.01, -1, 1, 0}, {1, 0.05, -1}), Verdict::kLowersObjective);
  EXPECT_EQ(funnel.judge({0.01, -1, 1, 0}, {1, 0.5, -1}), Verdict::kRejected);
}

TEST(BarrierParameter, FollowsThePredictorButFallsSlowlyWhereTheProblemIsNotConvex) {
  EXPECT_DOUBLE_EQ(choose_barrier(0.1, 0.05, 1, true), 0.1 / 8);
  EXPECT_DOUBLE_EQ(choose_barrier(0.1, 0, 1, true), 1e-3);
  EXPECT_DOUBLE_EQ(choose_barrier(0.1, 0, 1, false), 0.09);
}

}  // namespace
}  // namespace keel::test
