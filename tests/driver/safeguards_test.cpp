// The kinds of trouble that the driver handles for every method.
#include <gtest/gtest.h>

#include "problems/small_case.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"

namespace keel::test {
namespace {

class Guarded : public testing::TestWithParam<const char*> {
 protected:
  static std::string options() { return std::string("method=") + GetParam(); }

  static bool takes(const TestProblem& problem) {
    return std::string(GetParam()) != "fletcher" || problem.equations_only();
  }

  // Or refuses the problem, if it is not for this method.
  static void expect_solves(const TestProblem& problem, Form form = Form::kMatrices) {
    if (takes(problem)) return expect_right({problem}, options(), form);
    EXPECT_EQ(solve(problem, options(), form).status, KEEL_ERROR_UNSUPPORTED) << problem.name;
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, Guarded,
                         testing::Values("auto", "regsqp", "fletcher", "pdsqp", "pdbcl", "pdlcl",
                                         "s2qp", "ssqp_ir"),
                         [](const auto& named_method) { return named_method.param; });

TestProblem hilltop() {
  return small_case("hilltop", {0, 0}, 0, {.objective = 0},
                    [](X x) -> Formulas { return {sq(sq(x[0]) - 1) + sq(sq(x[1]) - 4)}; });
}

TEST_P(Guarded, LeavesASaddleAndAMaximumWhereEveryGradientIsZero) {
  expect_solves(named("saddle_start"));
  expect_solves(hilltop());
}

TEST_P(Guarded, LeavesAStationaryStartWithoutSecondDerivatives) {
  expect_solves(small_case("ridge", {0, 0}, 0, {.objective = 0},
                           [](X x) -> Formulas { return {sq(sq(x[0]) - 1) + 50 * sq(x[1])}; }),
                Form::kNoHessian);
}

TEST_P(Guarded, LeavesASaddleThatSymmetryLeadsTo) {
  TestProblem problem =
      small_case("edge", {2, 2}, 1, {.objective = -100, .lower = {0, 0}}, [](X x) -> Formulas {
        return {-sq(x[0]) - sq(x[1]), x[0] + x[1] - 10};
      });
  problem.row_lower = {-kInfinity};
  expect_solves(problem);
}

TEST_P(Guarded, LeavesAMaximumAndAFlatSaddleOfTheViolation) {
  expect_solves(named("circle_centre"));
  expect_solves(small_case("product", {0, 0, 0}, 1, {.objective = 3}, [](X x) -> Formulas {
    return {sq(x[0]) + sq(x[1]) + sq(x[2]), x[0] * x[1] * x[2] - 1};
  }));
}

TEST_P(Guarded, EndsPromptlyAtTheMinimizerOfTheViolation) {
  for (const TestProblem& problem : infeasible_problems()) {
    const Result result = solve(problem, options());
    EXPECT_EQ(result.status, takes(problem) ? KEEL_INFEASIBLE : KEEL_ERROR_UNSUPPORTED)
        << problem.name;
    if (result.status < 0) continue;
    EXPECT_LE(result["iterations"], 300) << problem.name;
  }
  const Result planes = solve(named("parallel_planes"), options());
  EXPECT_NEAR(planes.x[0] + planes.x[1], 1.5, 1e-5);
}

TEST_P(Guarded, SaysUnboundedOnlyAtAFeasiblePoint) {
  const TestProblem line = small_case("line", {0, 0}, 1, {}, [](X x) -> Formulas {
    return {-x[0], 3 * x[0] - x[1] - 1};
  });
  const Result result = solve(line, options());
  // The iterates of fletcher may leave the line, so that no ray through them proves anything.
  EXPECT_TRUE(result.status == KEEL_UNBOUNDED ||
              (result.method == "fletcher" && result.status == KEEL_STALLED));
  EXPECT_LE(result["violation"], 1e-6);

  const TestProblem nowhere = small_case("nowhere", {0, 1}, 1, {}, [](X x) -> Formulas {
    return {-x[0], sq(x[1]) + 1};
  });
  const int status = solve(nowhere, options()).status;
  EXPECT_NE(status, KEEL_UNBOUNDED);
  EXPECT_NE(status, KEEL_SOLVED);
}

TEST_P(Guarded, ARowThatFlattensFarOutDoesNotMakeItUnbounded) {
  TestProblem problem =
      small_case("saturating", {1}, 1, {.objective = -9999, .inequalities = 1, .lower = {0}},
                 [](X x) -> Formulas {
                   return {-x[0], 1e4 * (0.9999 - x[0] / (1 + x[0]))};
                 });
  problem.acceptable_will_do = options() == "method=pdlcl";  // which stalls 1e-5 from x = 9999
  expect_solves(problem);
}

TEST_P(Guarded, ContradictoryRowsAreFoundThoughTheObjectiveFallsAlongThem) {
  expect_solves(small_case("rails", {0, 0}, 2, {.status = KEEL_INFEASIBLE}, [](X x) -> Formulas {
    return {x[0], x[0] + x[1] - 1, x[0] + x[1] - 2};
  }));
}

TEST_P(Guarded, APenaltyWeightDoesNotExcuseTheOtherVariables) {
  expect_solves(small_case("weight", {1, 0}, 0, {.solution = {0, 3}, .lower = {0, -kInfinity}},
                           [](X x) -> Formulas { return {1e9 * x[0] + sq(x[1] - 3)}; }));
}

TEST(Auto, ATinyMultiplierOnASteepInactiveRowIsNoSolution) {
  for (const double start : {-5.0, -20.0, 10.0, 25.0, 30.0, 35.0, 40.0}) {
    expect_right({small_case("steep", {start}, 1, {.solution = {0}, .inequalities = 1},
                             [](X x) -> Formulas {
                               return {x[0], exp(x[0]) - 1};
                             })},
                 "");
  }
}

TEST(WarmStart, OneIterationAtATimeGetsThere) {
  Harness harness(hs(71), "warm_start=yes max_iter=1");
  Result result;
  for (int count = 0; count < 40 && result.status != KEEL_SOLVED; ++count) result = harness.solve();
  EXPECT_EQ(fault(hs(71), result), "");
}

TEST(WarmStart, DoesNotBeginFarAlongAnUnboundedRay) {
  Harness harness(named("linear_descent"), "warm_start=yes");
  ASSERT_EQ(harness.solve().status, KEEL_UNBOUNDED);
  harness.set("max_iter=0");
  EXPECT_LT(norm_inf(harness.solve().x), 10);
}

TEST(WarmStart, LeavesAMinimumThatNewDataHaveTurnedIntoAMaximum) {
  double sign = 1;
  Harness harness(small_problem("flip", {0}, 0,
                                [&](X x) -> Formulas { return {sign * sq(x[0]) + pow(x[0], 4)}; }),
                  "warm_start=yes");
  ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
  sign = -1;
  EXPECT_NEAR(harness.solve()["objective"], -0.25, 1e-8);
}

// The nearest point to (2, 1) on the unit circle, in other units.
TestProblem circle_in(double objective, double row, double variable) {
  return small_problem("circle", {0.3 * variable, 0.8 * variable}, 1, [=](X x) -> Formulas {
    const Jet a = x[0] / variable;
    const Jet b = x[1] / variable;
    return {objective * (sq(a - 2) + sq(b - 1)), row * (sq(a) + sq(b) - 1)};
  });
}

TEST_P(Guarded, FindsTheSamePointInUnitsFromTinyToHuge) {
  for (const double size : {1e-12, 1e-6, 1e6, 1e12}) {
    for (const auto& [objective, row, variable] :
         {std::tuple(size, 1.0, 1.0), std::tuple(1.0, size, 1.0), std::tuple(1.0, 1.0, size)}) {
      const Result result = solve(circle_in(objective, row, variable), options());
      SCOPED_TRACE(testing::Message() << objective << " f, " << row << " c, " << variable << " x");
      EXPECT_TRUE(result.status == KEEL_SOLVED || (row == 1e12 && result.status == KEEL_ACCEPTABLE))
          << result.message;
      EXPECT_NEAR(result.x[0] / variable, 2 / std::sqrt(5.0), 1e-5);
      EXPECT_NEAR(result.x[1] / variable, 1 / std::sqrt(5.0), 1e-5);
    }
  }
}

TEST_P(Guarded, GivesTheMultiplierOfAFixedVariable) {
  const TestProblem problem = small_case(
      "fixed", {0, 0}, 1, {.lower = {-kInfinity, 3}, .upper = {kInfinity, 3}}, [](X x) -> Formulas {
        return {sq(x[0]) + 5 * x[1], x[0] + 2 * x[1] - 7};
      });
  const Result result = solve(problem, options());
  ASSERT_EQ(result.status, KEEL_SOLVED);
  EXPECT_EQ(result.x[1], 3);
  EXPECT_NEAR(result.y[0], -2, 1e-6);
  EXPECT_NEAR(result.z[1], -1, 1e-6);
}

TEST(Auto, SolvesEveryHardCase) {
  expect_right(all_small_problems(), "");
  expect_right(degenerate_problems(), "", Form::kNoHessian);
  expect_right(hs_general(), "", Form::kNoDerivatives);
}

TEST(Auto, TellsInfeasibleProblemsFromProductsAlone) {
  expect_right(infeasible_problems(), "", Form::kProducts);
}

// x1 >= 0 never limits x1 = x0^2, but it touches that curve between the start and the answer.
TEST(Auto, GoesOnWhereABoundOnlyTouchesTheFeasibleSet) {
  const TestProblem problem = small_case(
      "touching", {1, 1}, 1, {.solution = {-1, 1}, .lower = {-kInfinity, 0}}, [](X x) -> Formulas {
        return {2 * x[0] + x[1], x[1] - sq(x[0])};
      });
  for (const double start : {0.01, 0.1, 1.0, 10.0}) {
    TestProblem moved = problem;
    moved.start = {start, start * start};
    EXPECT_EQ(fault(moved, solve(moved)), "") << start;
  }
}

TEST(Named, MultipliersThatOverflowDoNotReachTheResult) {
  Harness harness(small_case("imaginary", {1, 1}, 1, {},
                             [](X x) -> Formulas {
                               return {1e-9 * x[0], 1e9 * (sq(x[0]) + sq(x[1]) + 1)};
                             }),
                  "method=regsqp warm_start=yes max_iter=0");
  const double x[] = {1, 1};
  const double y[] = {1e308};
  ASSERT_EQ(keel_set_start(harness.handle(), x, y, nullptr), KEEL_OK);
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_ITERATION_LIMIT);
  EXPECT_TRUE(all_finite(result.y));
}

TEST(Named, AStalledMethodIsFollowedOnlyByItself) {
  const TestProblem problem = small_case("kink", {3}, 0, {}, [](X x) -> Formulas {
    return {x[0].value > 1 ? x[0] - 1 : 2 * (1 - x[0])};
  });
  const Result result = solve(problem, "method=regsqp print_level=2");
  EXPECT_EQ(result.status, KEEL_STALLED);
  EXPECT_NEAR(result.x[0], 1, 1e-6);
  EXPECT_EQ(result["attempts"], 2);
  EXPECT_TRUE(contains(result.log, {"Running regsqp from the start, because the model's own"}));
}

TEST(Auto, ChoosesFromWhatTheProblemOffers) {
  EXPECT_EQ(solve(hs(71)).method, "regsqp");
  EXPECT_EQ(solve(hs(39), "", Form::kProducts).method, "regsqp");
  EXPECT_EQ(solve(hs(71), "", Form::kProducts).method, "regsqp");

  Harness harness(hs(71), "warm_start=yes");
  EXPECT_EQ(harness.solve().method, "regsqp");
  EXPECT_EQ(harness.solve().method, "pdsqp");
}

TEST(Auto, TriesOtherMethodsSaysWhyAndCountsAll) {
  const TestProblem problem = named("imaginary_circle");
  const Result alone = solve(problem, "method=regsqp");
  const Result both = solve(problem, "print_level=2");
  EXPECT_EQ(both["attempts"], alone["attempts"] + 1);
  EXPECT_GT(both["iterations"], alone["iterations"]);
  EXPECT_EQ(both["analyses"], 1);
  EXPECT_TRUE(
      contains(both.log, {"Running regsqp, because", "Running pdsqp from the start, because"}));

  const int limit = static_cast<int>(both["iterations"]) - 1;
  EXPECT_EQ(solve(problem, "max_iter=" + std::to_string(limit))["iterations"], limit);
}

TEST(Auto, ASolutionLimitedByRoundingIsAcceptableButNotSolved) {
  const TestProblem problem = small_case("steep", {1}, 0, {}, [](X x) -> Formulas {
    return {1e12 * (x[0] * x[0] * x[0] / 3 - 2 * x[0])};
  });
  const Result result = solve(problem);
  EXPECT_EQ(result.status, KEEL_ACCEPTABLE);
  EXPECT_NEAR(result.x[0], std::sqrt(2.0), 1e-14);
  EXPECT_TRUE(contains(result.message, {"rounding"}));
}

TEST(Auto, AKinkIsNotCalledInfeasibleOrSolved) {
  const TestProblem problem = small_case("kink", {1, 3}, 1, {}, [](X x) -> Formulas {
    return {x[0].value > 0.1 ? x[0] - 0.1 : 0.2 - 2 * x[0], x[0] + x[1] - 1};
  });
  const Result result = solve(problem);
  EXPECT_TRUE(result.status == KEEL_STALLED || result.status == KEEL_ITERATION_LIMIT)
      << result.message;
  EXPECT_NEAR(result.x[0], 0.1, 1e-4);
}

TEST(Scaling, TheUsersFactorsChangeThePathButNotTheUnitsOfTheAnswer) {
  const TestProblem problem = hs(71);
  Harness harness(problem);
  const Result plain = harness.solve();
  const Vector variables = {10, 0.1, 3, 1};
  const Vector rows = {0.01, 50};
  ASSERT_EQ(keel_set_scaling(harness.handle(), 1e-2, variables.data(), rows.data()), KEEL_OK);
  const Result scaled = harness.solve();
  EXPECT_EQ(fault(problem, scaled), "");
  EXPECT_NE(scaled.x, plain.x);
  for (Index i = 0; i < problem.m; ++i) EXPECT_NEAR(scaled.y[i], plain.y[i], 1e-6);
  EXPECT_NEAR(scaled.z[0], plain.z[0], 1e-6);
}

}  // namespace
}  // namespace keel::test
