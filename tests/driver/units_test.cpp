// A verdict of "solved" must hold in whatever units the model is written.
#include <gtest/gtest.h>

#include "problems/dense_rows.hpp"
#include "problems/small_case.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

TestProblem with_row_bounds(TestProblem problem, double lower, double upper) {
  problem.row_lower = {lower};
  problem.row_upper = {upper};
  return problem;
}

// Models whose natural sizes are far from 1. Each has `solution` set.
Problems in_physical_units() {
  return {small_case("capacitor", {1e-8}, 0, {.solution = {3e-9}, .lower = {0}},
                     [](X x) -> Formulas { return {sq(x[0] / 3e-9 - 1)}; }),
          with_row_bounds(small_case("failure_rate", {1}, 1, {.solution = {9}, .lower = {1}},
                                     [](X x) -> Formulas {
                                       return {x[0], exp(log(0.1) * x[0])};
                                     }),
                          -kInfinity, 1e-9),
          with_row_bounds(small_case("budget", {1, 1}, 1, {.solution = {1e5, 2e5}, .lower = {0}},
                                     [](X x) -> Formulas {
                                       return {1 / x[0] + 4 / x[1], x[0] + x[1]};
                                     }),
                          -kInfinity, 3e5),
          small_case("near_its_bound", {1}, 0, {.solution = {2e-7}, .lower = {0}},
                     [](X x) -> Formulas { return {sq(x[0] - 2e-7)}; }),
          small_case("solubility", {1}, 1, {.solution = {3e-8}, .lower = {0}},
                     [](X x) -> Formulas {
                       return {0, sq(x[0]) - 9e-16};
                     }),
          small_case("faint_objective", {15}, 0, {.solution = {2}},
                     [](X x) -> Formulas { return {1e-13 * (exp(x[0] - 2) + exp(2 - x[0]))}; }),
          small_case("trace", {0.5, 0.5}, 1, {.solution = {1, exp(-40.0)}, .lower = {0}},
                     [](X x) -> Formulas {
                       return {x[0] * log(x[0]) + x[1] * (log(x[1]) + 40), x[0] + x[1] - 1};
                     }),
          small_case("duty_from_zero", {0, 1}, 1, {.solution = {3e6, 3}, .lower = {0}},
                     [](X x) -> Formulas {
                       return {sq(x[1] - 3), 1e-6 * x[0] - x[1]};
                     })};
}

double relative_error(const TestProblem& problem, const Result& result) {
  double error = 0;
  for (Index j = 0; j < problem.n; ++j)
    error = std::max(error, std::abs(result.x[j] / problem.solution[j] - 1));
  return error;
}

TEST(Units, TheDefaultFindsTheRightXInPhysicalUnits) {
  for (const TestProblem& problem : in_physical_units()) {
    const Result result = solve(problem);
    EXPECT_LE(result.status, KEEL_ACCEPTABLE) << problem.name << ": " << result.message;
    EXPECT_LE(relative_error(problem, result), 1e-4) << problem.name;
    EXPECT_LE(result["iterations"], 60) << problem.name;
  }
}

TEST(Units, NoMethodClaimsSuccessAtAWrongX) {
  for (const char* options : {"method=pdsqp", "method=pdbcl", "method=pdlcl", "method=s2qp",
                              "method=ssqp_ir", "scaling=none", "hessian=lbfgs"}) {
    int successes = 0;
    for (const TestProblem& problem : in_physical_units()) {
      const Result result = solve(problem, std::string("max_iter=300 ") + options);
      if (result.status > KEEL_ACCEPTABLE) continue;
      ++successes;
      EXPECT_LE(relative_error(problem, result), result.status == KEEL_SOLVED ? 1e-3 : 1e-2)
          << problem.name << ", " << options;
    }
    EXPECT_GE(successes, 5) << options;
  }
}

TEST(Units, ASeededChangeOfUnitsGivesTheSameAnswerInAboutAsManyIterations) {
  double iterations = 0;
  double plain_iterations = 0;
  for (const int number : {1,  3,  4,  6,  7,  10, 11, 12, 14, 21, 27,  28,
                           35, 39, 43, 48, 65, 71, 76, 77, 78, 79, 100, 110}) {
    const TestProblem problem = hs(number);
    const Result plain = solve(problem);
    for (int seed = 1; seed <= 3; ++seed) {
      Random random(100 * number + seed);
      const auto units = [&](Index size) {
        Vector factors = random.vector(size);
        for (double& factor : factors) factor = std::pow(1e5, factor);
        return factors;
      };
      const Vector variables = units(problem.n);
      const Vector rows = units(problem.m);
      const Result result = solve(
          times_objective(rescale(problem, variables, rows), std::pow(1e9, random.uniform())));
      SCOPED_TRACE(testing::Message() << problem.name << ", seed " << seed);
      EXPECT_LE(result.status, KEEL_ACCEPTABLE) << result.message;
      for (Index j = 0; j < problem.n; ++j) {
        EXPECT_NEAR(result.x[j] / variables[j], plain.x[j],
                    1e-4 * std::max(1.0, std::abs(plain.x[j])));
      }
      iterations += result["iterations"];
      plain_iterations += plain["iterations"];
    }
  }
  EXPECT_LE(iterations, 1.25 * plain_iterations);
}

TEST(Units, SolutionsThatAreZeroDegenerateOrNotUniqueEndPromptly) {
  const Problems problems = {
      small_case("quartic", {1}, 0, {}, [](X x) -> Formulas { return {sq(sq(x[0]))}; }),
      small_case("weak_bound", {1}, 0, {.lower = {0}}, [](X x) -> Formulas { return {sq(x[0])}; }),
      small_case("valley", {3, 1}, 0, {}, [](X x) -> Formulas { return {sq(x[0] - x[1])}; }),
      small_case("face", {1, 2, 3}, 1, {.lower = {0}}, [](X x) -> Formulas {
        return {x[0], x[0] + x[1] + x[2] - 4};
      })};
  for (const TestProblem& problem : problems) {
    const Result result = solve(problem);
    EXPECT_EQ(result.status, KEEL_SOLVED) << problem.name;
    EXPECT_LE(result["objective"], 1e-10) << problem.name;
    EXPECT_LE(result["iterations"], problem.name == "quartic" ? 35 : 15) << problem.name;
  }
}

// f falls for ever along a valley that keeps narrowing, so Newton's steps are short anywhere in it.
TEST(Units, ASmallObjectiveDoesNotMakeASolutionInAValleyThatHasNone) {
  const TestProblem valley = small_case("valley", {1, 1, 1}, 0, {}, [](X x) -> Formulas {
    return {(sq(sq(x[0]) * x[2] - 4) + sq(x[2] + sq(x[1]))) / 2};
  });
  // About one run in fifty stops just off the valley's floor: see docs/notation.md.
  int solved = 0;
  for (int digits = 6; digits <= 14; ++digits) {
    const Result result = solve(times_objective(valley, std::pow(0.1, digits)));
    if (result.status != KEEL_SOLVED) continue;
    ++solved;
    EXPECT_LE(result["objective"], 1e-9 * std::pow(0.1, digits)) << digits;
  }
  EXPECT_LE(solved, 2);
}

// At x0 = 0, differences of x0^2 give the length of their step, not zero. Read as derivatives, they
// would suggest a size of 1e8.
TEST(Units, TheErrorOfADifferenceIsNotTakenForASize) {
  const TestProblem problem =
      small_case("flat_start", {0, 1}, 2, {.inequalities = 1, .lower = {0}}, [](X x) -> Formulas {
        return {sq(x[0]) + sq(x[1]), sq(x[0]) - 1, x[0] + x[1] - 2};
      });
  const Result result = solve(problem, "", Form::kValuesOnly);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0], 1, 1e-4);
  EXPECT_LE(result["iterations"], 30);
}

TEST(Units, AStartThatIsASolutionComesBackAsItIs) {
  const Problems problems = {small_case("tiny", {0x1p-30}, 0, {.lower = {0}},
                                        [](X x) -> Formulas { return {sq(0x1p30 * x[0] - 1)}; }),
                             small_case("on_a_bound_and_a_row", {0, 2}, 1,
                                        {.inequalities = 1, .lower = {0}}, [](X x) -> Formulas {
                                          return {3 * x[0] + sq(x[1] - 1), x[0] + x[1] - 2};
                                        })};
  for (const TestProblem& problem : problems) {
    const Result result = solve(problem);
    EXPECT_EQ(fault(problem, result), "");
    EXPECT_EQ(result["iterations"], 0) << problem.name;
    EXPECT_EQ(result.x, problem.start) << problem.name;
  }
}

TEST(Units, AStartIsMovedOffItsBoundsInProportionToItsSize) {
  Harness harness(small_case("tiny", {1e-9}, 0, {.lower = {1e-9}},
                             [](X x) -> Formulas { return {sq(x[0] / 3e-9 - 1)}; }),
                  "max_iter=0");
  const double x = harness.solve().x[0];
  EXPECT_GT(x, 1e-9);
  EXPECT_LT(x, 1.1e-9);
}

TEST(Units, AWarmSolveFollowsAnObjectiveThatHasShrunk) {
  double weight = 1;
  double target = 1;
  Harness harness(
      small_problem("shrinking", {3}, 0,
                    [&](X x) -> Formulas { return {weight * (exp(x[0] - target) - x[0])}; }),
      "warm_start=yes");
  ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
  weight = 1e-12;
  target = 2;
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0], 2, 1e-6);
}

// Nothing but the damping keeps the barrier from pushing x0 and x1 out together.
TEST(Units, ThePartsOfASplitFreeVariableDoNotDrift) {
  TestProblem problem = small_case("split", {1, 1, 1, 1}, 2, {.lower = {0}}, [](X x) -> Formulas {
    return {x[2] + 2 * x[3], x[0] - x[1] + x[2] - 3, x[0] - x[1] - x[3] - 1};
  });
  problem.linear_rows = {0, 1};
  const Result result = solve(problem);
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0] - result.x[1], 1, 1e-7);
  EXPECT_NEAR(result.x[2], 2, 1e-7);
  EXPECT_LT(result.x[1], 1e4);
}

// The row has only fixed variables, and its data are off by one rounding.
TEST(Units, RoundingInAConstantRowIsNoViolation) {
  const TestProblem problem = small_case(
      "constant_row", {0, 1}, 1, {.solution = {0, 2}, .lower = {0, 0}, .upper = {0, kInfinity}},
      [](X x) -> Formulas {
        return {sq(x[1] - 2), 3 * x[0] + 2e-16};
      });
  expect_right({problem}, "");
}

// Sizes fitted to random coefficients are random too, and L-BFGS would have to unlearn them.
TEST(Units, VariablesOfOneKindShareAUnitUnderLbfgs) {
  const TestProblem problem = dense_rows(2000, 3);
  const Result result = solve(problem, "", Form::kNoHessian);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(result["iterations"], 15);
}

TEST(Endings, ATinyViolationThatCannotBeRemovedIsInfeasible) {
  expect_right({with_row_bounds(small_case("negative_square", {1}, 1, {.status = KEEL_INFEASIBLE},
                                           [](X x) -> Formulas {
                                             return {0, sq(x[0])};
                                           }),
                                -1e-10, -1e-10)},
               "");
}

TEST(Endings, AnObjectiveThatFallsForEverIsNotSolved) {
  const Result result = solve(small_case("logarithm", {1}, 0, {.lower = {0}},
                                         [](X x) -> Formulas { return {-log(x[0])}; }));
  EXPECT_GT(result.status, KEEL_ACCEPTABLE);
  EXPECT_LE(result["iterations"], 300);
}

TEST(Endings, ASystemOfEquationsIsSolvedFromProducts) {
  const TestProblem problem = small_case("circle_and_line", {3, 1}, 2, {}, [](X x) -> Formulas {
    return {0, sq(x[0]) + sq(x[1]) - 25, x[0] - x[1] - 1};
  });
  const Result result = solve(problem, "method=regsqp linear_solver=iterative");
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0], 4, 1e-7);
  EXPECT_NEAR(result.x[1], 3, 1e-7);
}

TEST(Endings, AnAsymptoteIsNotASolution) {
  const Result result = solve(small_case("hyperbola", {1}, 0, {.lower = {0.5}},
                                         [](X x) -> Formulas { return {1 + 1 / x[0]}; }));
  EXPECT_NE(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result["objective"], 1, 1e-8);
}

TEST(Endings, AFitWithAHugeResidualIsASuccessAtItsMinimum) {
  const Result result = solve(small_case("misfit", {1e-3}, 0, {}, [](X x) -> Formulas {
    return {sq(exp(1e4 * x[0]) - 1e8) + sq(exp(1e4 * x[0]) - 3e9)};
  }));
  EXPECT_LE(result.status, KEEL_ACCEPTABLE) << result.message;
  EXPECT_NEAR(result.x[0], log(1.55e9) / 1e4, 1e-15);
  EXPECT_LE(result["iterations"], 40);
}

TEST(Endings, AKinkEndsSoonAndIsNamed) {
  const Result result = solve(small_case("kink", {3.3, 1}, 0, {}, [](X x) -> Formulas {
    return {sq(x[1] - 2) + (x[0].value > 1 ? x[0] - 1 : 1 - x[0])};
  }));
  EXPECT_EQ(result.status, KEEL_STALLED);
  EXPECT_NEAR(result.x[0], 1, 1e-6);
  EXPECT_LE(result["iterations"], 100);
  EXPECT_TRUE(contains(result.message, {"kink", "variable 0"}));
}

// The objective refuses every step, so the run stalls next to the bound. The gradient is smooth.
TEST(Endings, CurvatureNextToABoundIsNoKink) {
  const TestProblem problem = small_case(
      "smooth", {1}, 0, {.lower = {1 - 5e-7}},
      [](X x) -> Formulas { return {1e10 * sq(x[0] - (1 - 4e-7)) + (x[0].value == 1 ? 0 : 1e3)}; });
  const Result result = solve(problem, "method=pdsqp acceptable_tol=0");
  EXPECT_EQ(result.status, KEEL_STALLED);
  EXPECT_FALSE(contains(result.message, {"kink"})) << result.message;
}

TEST(Endings, AWrongJacobianIsNotCalledInfeasible) {
  Harness harness(small_case("line", {0, 0}, 1, {}, [](X x) -> Formulas {
    return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 2};
  }));
  for (const double factor : {0.0, -1.0}) {
    harness.intercept = [factor](Call call, View, Span out) {
      if (call == Call::kJacobian) scale(factor, out);
      return KEEL_OK;
    };
    const Result result = harness.solve();
    EXPECT_EQ(result.status, KEEL_STALLED);
    EXPECT_TRUE(contains(result.message, {"A derivative is wrong", "Jacobian", "constraint 0",
                                          "differences give 1"}));
  }
}

TEST(Endings, LbfgsStandsInForAHessianThatIsNeverDefined) {
  Harness harness(hs(1));
  harness.intercept = [](Call call, View, Span) {
    return call == Call::kHessian ? KEEL_UNDEFINED : KEEL_OK;
  };
  const Result result = harness.solve();
  EXPECT_EQ(fault(hs(1), result), "");
  EXPECT_LE(result["iterations"], 100);
  EXPECT_TRUE(contains(result.message, {"Hessian was undefined", "L-BFGS"}));
}

TEST(Endings, AHessianThatIsUndefinedOnlyInAFixedVariableIsStillUsed) {
  const TestProblem problem =
      small_case("closed_pipe", {0, 5}, 0,
                 {.solution = {0, 2}, .lower = {0, -kInfinity}, .upper = {0, kInfinity}},
                 [](X x) -> Formulas { return {sq(x[0]) + sq(x[1] - 2)}; });
  Harness harness(problem);
  harness.intercept = [](Call call, View, Span out) {
    if (call == Call::kHessian) out[0] = kInfinity;
    return KEEL_OK;
  };
  const Result result = harness.solve();
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_EQ(result["iterations"], 1);
}

}  // namespace
}  // namespace keel::test
