// Small models that invite a false ending.
#include "api/every_method.hpp"
#include "problems/small_case.hpp"

namespace keel::test {
namespace {

constexpr double kTimeStamp = 1.7e9;

class FarOrigin : public EveryMethod {};

INSTANTIATE_TEST_SUITE_P(, FarOrigin, testing::ValuesIn(kRoutes),
                         testing::PrintToStringParamName());

TEST_P(FarOrigin, ATimeStampIsFoundWithinItsWindow) {
  for (const double power : {2, 1}) {
    const TestProblem problem = small_case(
        "window", {kTimeStamp + 1}, 0, {.lower = {kTimeStamp}, .upper = {kTimeStamp + 10}},
        [=](X x) -> Formulas { return {power == 2 ? sq(x[0] - kTimeStamp - 9) : -x[0]}; });
    const Result result = load(problem).solve();
    if (result.status == KEEL_ERROR_UNSUPPORTED && !takes_bounds()) continue;
    EXPECT_LE(result.status, KEEL_ACCEPTABLE) << result.message;
    EXPECT_NEAR(result.x[0] - kTimeStamp, power == 2 ? 9 : 10, 1e-4);
  }
}

TEST_P(FarOrigin, ANarrowWellIsNotSteppedOver) {
  const Result result = load(small_case("well", {1e7 + 0.99}, 0, {}, [](X x) -> Formulas {
                          return {-exp(-sq(x[0] - 1e7) / 2)};
                        })).solve();
  EXPECT_LE(result.status, KEEL_ACCEPTABLE) << result.message;
  EXPECT_NEAR(result.x[0], 1e7, 1e-5);
}

TEST_P(FarOrigin, AMaximumIsLeftInAnyUnits) {
  for (const auto& [centre, factor] :
       {std::pair(0.0, 1e8), std::pair(3e3, 1.0), std::pair(1e6, 1.0)}) {
    const Result result =
        load(small_case("double_well", {centre}, 0, {},
                        [centre = centre, factor = factor](X x) -> Formulas {
                          return {factor * (pow(x[0] - centre, 4) / 4 - sq(x[0] - centre))};
                        }))
            .solve();
    EXPECT_NEAR(result["objective"] / factor, -1, 1e-8) << centre << ": " << result.message;
  }
}

TEST(FalseEndings, ALargeBoundDoesNotHideAViolation) {
  TestProblem problem = small_problem("late", {0}, 1, [](X x) -> Formulas {
    return {sq(x[0]), x[0] + kTimeStamp};
  });
  problem.row_lower = {kTimeStamp + 5};
  problem.row_upper = {kInfinity};
  const Result result = solve(problem);
  EXPECT_EQ(result.status, KEEL_SOLVED) << result.message;
  EXPECT_NEAR(result.x[0], 5, 1e-4);
}

TEST(FalseEndings, AFaintQuarticIsFollowedToItsMinimum) {
  const Result result = solve(small_case(
      "faint", {1e6}, 0, {}, [](X x) -> Formulas { return {1e-12 * pow(x[0] - 1, 4)}; }));
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0], 1, 1e-8);
}

TEST(FalseEndings, APointThatWasLeftForALowerOneIsNotReturned) {
  const Result result = solve(small_case("cusp", {0, 0}, 1, {}, [](X x) -> Formulas {
    return {-sq(x[0]), x[1] - x[0] * x[0] * x[0]};
  }));
  EXPECT_EQ(result.status, KEEL_UNBOUNDED) << result.message;
}

TEST(FalseEndings, ASaddleThatWasLeftIsNotReturnedWithoutMatrices) {
  const Result result = solve(small_case("cusp", {0, 0}, 1, {},
                                         [](X x) -> Formulas {
                                           return {-sq(x[0]), x[1] - x[0] * x[0] * x[0]};
                                         }),
                              "linear_solver=iterative");
  EXPECT_GT(result.status, KEEL_INFEASIBLE) << result.message;
}

// The barrier pushes the start off its bound and over the ridge, towards a higher minimum.
TEST(FalseEndings, AStartThatIsLowerThanTheMinimumFoundIsNotForgotten) {
  const Result result =
      solve(small_case("ridge", {0, 3}, 0, {.lower = {0, -kInfinity}}, [](X x) -> Formulas {
        return {sq(x[0] - 1) - 5 * exp(-1e4 * x[0]) + sq(x[1] - 2)};
      }));
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result["objective"], -4, 1e-6);
}

TEST(FalseEndings, ASteepObjectiveInABoxIsNotUnbounded) {
  const Result result = solve(small_case("steep", {1}, 0, {.lower = {0}, .upper = {2}},
                                         [](X x) -> Formulas { return {-1e21 * x[0]}; }));
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0], 2, 1e-9);
}

TEST(FalseEndings, APoleIsUnbounded) {
  const Result result = solve(small_case("pole", {1}, 0, {.lower = {0}, .upper = {2}},
                                         [](X x) -> Formulas { return {-1 / x[0]}; }));
  EXPECT_EQ(result.status, KEEL_UNBOUNDED) << result.message;
}

TEST(FalseEndings, AnObjectiveOf1e200Returns) {
  TestProblem problem = small_case("huge", {0, 0}, 1, {.lower = {1}}, [](X x) -> Formulas {
    return {1e200 * x[0], x[0] * x[1]};
  });
  problem.row_lower = {-kInfinity};
  problem.row_upper = {1};
  const Result result = solve(problem);
  EXPECT_NE(result.status, KEEL_INFEASIBLE);
  EXPECT_NEAR(result.x[0], 1, 1e-4);
}

TEST(WarmEndings, ATinyChangeOfTheSolutionIsFollowed) {
  for (const Form form : {Form::kMatrices, Form::kNoHessian}) {
    double target = 1e-9;
    Harness harness(
        small_problem("tiny", {1}, 0, [&](X x) -> Formulas { return {sq(x[0] - target)}; }),
        "warm_start=yes", form);
    EXPECT_NEAR(harness.solve().x[0], 1e-9, 1e-13);
    target = 4e-9;
    const Result result = harness.solve();
    EXPECT_EQ(result.status, KEEL_SOLVED);
    EXPECT_NEAR(result.x[0], 4e-9, 1e-13);
  }
}

TEST(WarmEndings, InfeasibleSolvesLeaveAnIdleVariableAlone) {
  TestProblem problem = small_case("idle", {0, 1}, 1, {.lower = {0}}, [](X x) -> Formulas {
    return {x[0] + (sq(x[0]) + sq(x[1])) / 2, 2 * x[0]};
  });
  problem.row_lower = {-kInfinity};
  problem.row_upper = {-1};
  problem.linear_rows = {0};
  Harness harness(problem, "warm_start=yes");
  for (int count = 0; count < 5; ++count) {
    const Result result = harness.solve();
    EXPECT_EQ(result.status, KEEL_INFEASIBLE);
    EXPECT_LE(result.x[1], 1.5);
  }
  harness.problem().lower[0] = -kInfinity;
  harness.send_bounds();
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[0], -1, 1e-8);
}

TEST(WarmEndings, AVariableThatAppearsNowhereStaysWhereItIs) {
  const Result result = solve(small_case("spare", {3, 7}, 0, {.lower = {0}},
                                         [](X x) -> Formulas { return {sq(x[0] - 1)}; }));
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_NEAR(result.x[1], 7, 0.1);
}

}  // namespace
}  // namespace keel::test
