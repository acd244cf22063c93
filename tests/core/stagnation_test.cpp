#include "core/stagnation.hpp"

#include <gtest/gtest.h>

#include "linalg/lbfgs.hpp"
#include "linalg/noise.hpp"

namespace keel {
namespace {

int steps_until_stalled(double fall, double objective_change, bool feasible) {
  Stagnation stagnation;
  Measures measures{1, 0, 1, 1, 0};
  int steps = 1;
  for (; steps < 200 && !stagnation.stalled(measures, feasible, 1); ++steps) {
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
