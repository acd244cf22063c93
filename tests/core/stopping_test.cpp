#include "core/stopping_test.hpp"

#include <gtest/gtest.h>

#include "core/stagnation.hpp"
#include "linalg/lbfgs.hpp"
#include "linalg/noise.hpp"

namespace keel {
namespace {

// One variable in [0, 10] and one row x <= 4, at x = 3.
class Optimality : public testing::Test {
 protected:
  Measures measure() {
    w.lagrangian_gradient = {w.g[0] + w.jacobian[0] * w.y[0]};
    return measure_optimality(w, bounds, Pattern::dense(1, 1), scaling, sizes, Reducer(), room);
  }

  Iterate w{{3}, {0}, 7, {3}, {0}, {1}, {0}};
  Bounds bounds{{0}, {10}, {-kInfinity}, {4}};
  Scaling scaling{1, {1}, {1}};
  Vector no_fixed_terms{0};
  Sizes sizes{1, {1}, no_fixed_terms};
  Vector room{0};
};

TEST_F(Optimality, ViolationIsRelativeToALargeBound) {
  w.c = {6};
  EXPECT_DOUBLE_EQ(measure().violation, 0.5);
}

TEST_F(Optimality, AMultiplierCountsByItsDistanceFromTheBoundOfItsSign) {
  w.g = {-0.5};
  w.y = {0.5};
  EXPECT_DOUBLE_EQ(measure().stationarity, 0.5 / 3);
  w.c = {4};
  EXPECT_EQ(measure().stationarity, 0);
  w.g = {0.5};
  w.y = {-0.5};
  EXPECT_EQ(measure().stationarity, 0.5);
}

TEST_F(Optimality, IsInTheUsersUnitsWhateverTheScaling) {
  w.c = {4.5};
  w.g = {0.25};
  const Measures plain = measure();
  scaling = {1.0 / 1024, {4}, {0.125}};
  bounds = {{0}, {40}, {-kInfinity}, {0.5}};
  w = {{12}, {0}, 7.0 / 1024, {4.5 / 8}, {0.25 / 4096}, {1.0 / 32}, {0}};
  const Measures scaled = measure();
  EXPECT_EQ(scaled.objective, plain.objective);
  EXPECT_EQ(scaled.violation, plain.violation);
  EXPECT_EQ(scaled.stationarity, plain.stationarity);
}

TEST_F(Optimality, HugeMultipliersCannotPassAnyPoint) {
  bounds.row_lower = {4};
  w.y = {1e20};
  w.lagrangian_gradient = {1};
  EXPECT_EQ(measure_optimality(w, bounds, Pattern::dense(1, 1), scaling, sizes, Reducer(), room)
                .stationarity,
            1e-3);
}

TEST_F(Optimality, ARowIsMeasuredAgainstItsOwnTerms) {
  w = {{3}, {0}, 7, {5e-9}, {0}, {1e-9}, {0}};
  bounds.row_upper = {2e-9};
  EXPECT_DOUBLE_EQ(measure().violation, 3e-9);
  EXPECT_DOUBLE_EQ(measure().relative_violation, 0.6);
}

// Shows the test points with tiny residuals and these remaining steps. Returns how many it takes
// to end as solved, or 0.
int points_until_solved(std::initializer_list<double> steps) {
  double step = 0;
  StoppingTest test([&](const Iterate&) { return Remainder{step, 1, step, 1}; });
  test.begin_solve(1e-8, 1e-6);
  test.judge({}, {});
  int count = 0;
  for (const double next : steps) {
    step = next;
    ++count;
    if (test.judge({}, {0, 1e-12, 1e-12, 1e-12, 1e-12, 1e-12}) == Status::kSolved) return count;
  }
  return 0;
}

TEST(StoppingTest, SmallResidualsDoNotExcuseALongStep) {
  EXPECT_EQ(points_until_solved({0.5, 0.5, 0.5, 0.5}), 0);
}

TEST(StoppingTest, IsStrictWhileConvergenceIsFastAndLooseOnceItIsSlow) {
  EXPECT_EQ(points_until_solved({1e-2, 9e-5, 1e-5, 1e-7, 1e-9}), 5);
  EXPECT_EQ(points_until_solved({2e-4, 1.4e-4, 9e-5, 6e-5}), 3);
}

TEST(StoppingTest, AStepThatGrowsIsNoSlowConvergence) {
  EXPECT_EQ(points_until_solved({1e-5, 2e-5, 4e-5, 8e-5}), 0);
}

// The ending of a run that has stalled where only the unscaled stationarity is large.
Status ending_with_step(double step) {
  StoppingTest test([&](const Iterate&) { return Remainder{step, 1e-13, step, 1e-13}; });
  test.begin_solve(1e-8, 1e-6);
  return test.settle({}, {.objective = 8,
                          .violation = 0,
                          .stationarity = 0.3,
                          .scaled_error = 3e-10,
                          .scaled_violation = 0,
                          .relative_violation = 0});
}

TEST(StoppingTest, DoesNotBlameRoundingWhileTheStepIsStillLong) {
  EXPECT_EQ(ending_with_step(1e-9), Status::kAcceptable);
  EXPECT_EQ(ending_with_step(0.2), Status::kStalled);
}

int steps_until_stalled(double fall, double objective_change, bool feasible) {
  Stagnation stagnation;
  Measures measures{1, 0, 1, 1, 0};
  int steps = 1;
  for (; steps < 200 && !stagnation.stalled(measures, feasible); ++steps) {
    measures.stationarity = measures.scaled_error *= fall;
    measures.objective += objective_change;
  }
  return steps;
}

TEST(Stagnation, GivesUpOnlyWhenNeitherTheErrorNorTheObjectiveMoves) {
  EXPECT_EQ(steps_until_stalled(1, 0, false), 61);
  EXPECT_EQ(steps_until_stalled(0.99, 0, false), 200);
  EXPECT_EQ(steps_until_stalled(1, -1e-6, true), 200);
  EXPECT_EQ(steps_until_stalled(1, -1e-6, false), 61);
}

TEST(Lbfgs, MeetsTheSecantEquationAndStaysPositiveOnNegativeCurvature) {
  constexpr Index kSize = 6;
  const Reducer reducer;
  Lbfgs lbfgs(kSize, reducer);
  lbfgs.reset(3);
  Vector s(kSize);
  Vector t(kSize);
  Vector product(kSize);
  for (int pair = 0; pair < 5; ++pair) {
    for (Index j = 0; j < kSize; ++j) {
      s[j] = noise(j, pair);
      t[j] = (3 + j) * s[j];
    }
    lbfgs.update(s, t);
    multiply(Pattern::diagonal(kSize), lbfgs.matrix(), s, product);
    for (Index j = 0; j < kSize; ++j) EXPECT_NEAR(product[j], t[j], 1e-10);
  }
  EXPECT_EQ(lbfgs.pairs(), 3);

  const double before = dot(s, t);
  scale(-1, t);
  lbfgs.update(s, t);
  lbfgs.multiply(s, product);
  EXPECT_NEAR(dot(s, product), 0.2 * before, 1e-10);
}

}  // namespace
}  // namespace keel
