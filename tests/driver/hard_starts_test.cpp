// Starts where the model is undefined, conflicts among linear rows, saddles and flat directions.
#include <gtest/gtest.h>

#include "problems/small_case.hpp"
#include "support/contains.hpp"
#include "support/method_checks.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

// Counts the iteration callback's calls.
int count_calls(const keel_solver* solver, void* count) {
  ++*static_cast<int*>(count);
  return keel_get_solution(solver, nullptr, nullptr, nullptr);
}

TEST(UndefinedStart, SatisfiesTheRowsThatCanBeEvaluatedInTurn) {
  TestProblem problem = small_case(
      "guarded", {0, 0}, 3, {.solution = {504, 1001}, .inequalities = 1}, [](X x) -> Formulas {
        return {sq(sqrt(x[0] - 500) - 2), x[0] - 500, x[1] - 1001, log(x[1] - 1000)};
      });
  for (const Form form : {Form::kMatrices, Form::kNoDerivatives}) {
    Harness harness(problem, "", form);
    int calls = 0;
    keel_set_iteration_callback(harness.handle(), count_calls, &calls);
    const Result result = harness.solve();
    EXPECT_EQ(fault(problem, result, 1e-5), "");
    EXPECT_EQ(calls, result["iterations"] + 1);
  }
  const Result cut_short = solve(problem, "max_iter=1");
  EXPECT_EQ(cut_short.status, KEEL_ITERATION_LIMIT);
  EXPECT_EQ(cut_short["iterations"], 1);
}

TEST(UndefinedStart, ReportsTheFaultAtTheStartIfNothingHelps) {
  const Result result = solve(small_case("nowhere", {0}, 2, {}, [](X x) -> Formulas {
    return {x[0], x[0] - 3, log(-1 - sq(x[0]))};
  }));
  EXPECT_EQ(result.status, KEEL_EVALUATION_FAILED);
  EXPECT_TRUE(contains(result.message, {"NaN for constraint 1"}));
  EXPECT_EQ(result.x, Vector{0});
  EXPECT_TRUE(std::isnan(result["objective"]));
}

TEST(LinearConflict, IsAProofWhateverTheOtherRowsDo) {
  TestProblem problem =
      small_case("conflict", {1, 2, 3}, 4, {.inequalities = 3}, [](X x) -> Formulas {
        return {x[2], x[0] - 2, x[1] - 2, 3 - x[0] - x[1], sin(x[0] * x[2]) + sq(x[1]) - x[2]};
      });
  const Result unmarked = solve(problem);
  EXPECT_EQ(unmarked.status, KEEL_INFEASIBLE);
  problem.linear_rows = {0, 1, 2};
  Harness harness(problem, "print_level=2");
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_INFEASIBLE);
  EXPECT_FALSE(contains(result.log, {"from the start"}));
  EXPECT_LT(2 * result["iterations"], unmarked["iterations"]);
  int rows[4];
  int irreducible = 0;
  ASSERT_EQ(keel_find_conflict(harness.handle(), nullptr, rows, &irreducible), KEEL_OK);
  EXPECT_EQ(irreducible, 1);
  EXPECT_EQ(std::vector(rows, rows + 4), (std::vector{1, 1, 1, 0}));
}

// Three sources and three sinks, with this ratio of supply to demand.
TestProblem transport(double supply) {
  constexpr Index kSide = 3;
  const Vector costs = Random(3).vector(kSide * kSide);
  TestProblem problem = small_case("transport", Vector(costs.size()), 2 * kSide,
                                   {.inequalities = 2 * kSide, .lower = {0}}, [=](X x) {
                                     Formulas out;
                                     for (Index k = 0; k < kSide * kSide; ++k) {
                                       out[0] = out[0] + (2 + costs[k]) * x[k];
                                       out[1 + k / kSide] = out[1 + k / kSide] + (supply - x[k]);
                                       out[1 + kSide + k % kSide] =
                                           out[1 + kSide + k % kSide] + (x[k] - 1);
                                     }
                                     return out;
                                   });
  for (Index i = 0; i < problem.m; ++i) problem.linear_rows.push_back(i);
  return problem;
}

TEST(LinearConflict, TakesFewMoreIterationsThanTheFeasibleTwin) {
  const Result feasible = solve(transport(1.1));
  ASSERT_EQ(feasible.status, KEEL_SOLVED);
  for (const double supply : {0.5, 0.9, 0.999}) {
    const Result result = solve(transport(supply));
    EXPECT_EQ(result.status, KEEL_INFEASIBLE);
    EXPECT_LE(result["iterations"], 3 * feasible["iterations"]) << supply;
  }
}

// Newton's step solves the row by moving x_0 to 0, where f is stationary in the rest.
TEST(Saddle, IsLeftOnTheSideOfTheStart) {
  for (const double side : {1.0, -1.0}) {
    const Result result = solve(small_case("ridge", {side, 0}, 1, {},
                                           [](X x) -> Formulas {
                                             return {sq(sq(x[1]) - 1), x[0] - x[1]};
                                           }),
                                "print_level=2 tol=1e-5");
    EXPECT_TRUE(contains(result.log, {"negative curvature"}));
    EXPECT_NEAR(result.x[0], side, 1e-6);
  }
}

// Any multiple t of u, with v / t, fits as well. There are more bounds on u, which pushes t up.
TEST(FlatDirection, TheBarrierDoesNotDriveAFactorizationAlongIt) {
  constexpr Index kRows = 8;
  const Result result =
      solve(small_case("rank_one", Vector(kRows + 2, 0.5), 0, {.lower = {0}}, [](X x) {
        Formulas out;
        for (Index i = 0; i < kRows; ++i) {
          for (Index j = 0; j < 2; ++j)
            out[0] = out[0] + sq(x[i] * x[kRows + j] - 0.01 * (i + 1) * (j + 1));
        }
        return out;
      }));
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_LT(norm_inf(result.x), 2);
}

// Rounding hides the floor of this valley long before f passes -1e20, so nothing can prove it
// endless.
TEST(CurvedValley, TheIterationLimitPointsToAMissingBound) {
  const Result result = solve(small_case(
      "valley", {1, 1}, 0, {}, [](X x) -> Formulas { return {100 * sq(x[1] - sq(x[0])) - x[0]}; }));
  EXPECT_EQ(result.status, KEEL_ITERATION_LIMIT);
  EXPECT_TRUE(contains(result.message, {"may be unbounded"}));
}

// The start is on the bound 1e-7, which says nothing about the size of x.
TEST(Sizes, ALinearRowTellsHowFarItsVariablesMustMove) {
  TestProblem problem = small_case(
      "entropy", {0, 0, 0}, 1, {.solution = {0.2, 0.2, 0.2}, .lower = {1e-7}}, [](X x) -> Formulas {
        return {x[0] * log(x[0]) + x[1] * log(x[1]) + x[2] * log(x[2]), x[0] + x[1] + x[2] - 0.6};
      });
  problem.linear_rows = {0};
  const Result result = solve(problem);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_LE(result["iterations"], 10);
}

}  // namespace
}  // namespace keel::test
