#include <gtest/gtest.h>

#include "methods/regsqp/barrier_rule.hpp"
#include "methods/regsqp/filter.hpp"
#include "problems/small_case.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"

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

  EXPECT_LE(result["iterations"], 40);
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
  EXPECT_LE(result["iterations"], 100);
}

TEST(RegSqp, InnerIterationsGetPastStepsThatJamAtTheBounds) {
  const TestProblem problem = named("waechter_biegler");
  const Result result = solve(problem, kLogged);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(contains(result.log, {"inner"}));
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

TEST(Filter, AdmitsWhatIsBetterInOneRespectAtTheCurrentMu) {
  Filter filter;
  filter.add({1, 5, 2});
  EXPECT_TRUE(filter.admits({0.5, 100, 0}, 1));
  EXPECT_TRUE(filter.admits({2, 6, 0}, 1));
  EXPECT_FALSE(filter.admits({2, 6, 0}, 0.1));
  EXPECT_FALSE(filter.admits({1, 5, 2}, 1));
  filter.clear();
  EXPECT_TRUE(filter.admits({1, 5, 2}, 1));
}

constexpr double kFloor = 1e-9;

BarrierRule held_rule() {
  BarrierRule rule;
  rule.begin(0.1);
  for (int step = 0; step < 5; ++step) rule.observe({1, 1, 1e-6, 1}, kFloor, false);
  return rule;
}

TEST(BarrierRule, HoldsMuOnceTheErrorStopsFallingAndFreesItWhenItsProblemIsSolved) {
  BarrierRule rule = held_rule();
  EXPECT_FALSE(rule.free());
  EXPECT_DOUBLE_EQ(rule.mu(), 8e-7);
  EXPECT_FALSE(rule.observe({1e-3, 1e-3, 8e-7, 0}, kFloor, false));
  EXPECT_TRUE(rule.observe({1e-6, 1e-6, 8e-7, 0}, kFloor, false));
  EXPECT_TRUE(rule.free());
  EXPECT_LT(rule.mu(), 2e-7);
}

TEST(BarrierRule, LowersMuSlowlyWhereTheProblemIsNotConvex) {
  BarrierRule rule;
  rule.begin(0.1);
  rule.observe({1, 1, 0.1, 0}, kFloor, false);
  rule.probe(0.1, 0, true);
  EXPECT_DOUBLE_EQ(rule.mu(), 1e-3);
  rule.probe(0.1, 0, false);
  EXPECT_DOUBLE_EQ(rule.mu(), 0.09);
}

TEST(BarrierRule, RaisesAHeldMuThatJamsThreeStepsInARow) {
  BarrierRule rule = held_rule();
  for (const double reach : {0.01, 0.01, 1.0, 0.01, 0.01}) EXPECT_FALSE(rule.note_reach(reach));
  EXPECT_TRUE(rule.note_reach(0.01));
  EXPECT_DOUBLE_EQ(rule.mu(), 8e-6);
}

}  // namespace
}  // namespace keel::test
