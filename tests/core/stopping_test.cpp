#include <gtest/gtest.h>

#include "core/optimality.hpp"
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
    return measure_optimality(w, bounds, Pattern::dense(1, 1), scaling, Reducer());
  }

  Iterate w{{3}, {0}, 7, {3}, {0}, {1}, {0}};
  Bounds bounds{{0}, {10}, {-kInfinity}, {4}};
  Scaling scaling{1, {1}, {1}};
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
  EXPECT_EQ(measure_optimality(w, bounds, Pattern::dense(1, 1), scaling, Reducer()).stationarity,
            1e-3);
}

int steps_until_stalled(double fall, double objective_change, bool acceptable) {
  Stagnation stagnation;
  Measures measures{1, 0, 1, 1, 0};
  int steps = 1;
  for (; steps < 200 && !stagnation.stalled(measures, acceptable); ++steps) {
    measures.stationarity = measures.scaled_error *= fall;
    measures.objective += objective_change;
  }
  return steps;
}

TEST(Stagnation, GivesUpOnlyWhenNeitherTheErrorNorTheObjectiveMoves) {
  EXPECT_EQ(steps_until_stalled(1, 0, false), 61);
  EXPECT_EQ(steps_until_stalled(1, 0, true), 26);
  EXPECT_EQ(steps_until_stalled(0.99, 0, false), 200);
  EXPECT_EQ(steps_until_stalled(1, -1e-6, false), 200);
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
