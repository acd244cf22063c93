#include "subproblem/trust_region/trust_region.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "subproblem/merit/penalty_schedule.hpp"
#include "subproblem/trust_region/truncated_cg.hpp"
#include "subproblem/trust_region/trust_region_qp.hpp"

namespace keel {
namespace {

using enum CgResult::Ending;

// B = tridiag(-1, diagonal, -1), with M = diag(metric).
struct Tridiagonal : CgOperator {
  static constexpr Index kSize = 8;

  explicit Tridiagonal(double diagonal) : diagonal(diagonal) {}

  void multiply(View v, Span out) override {
    for (Index j = 0; j < kSize; ++j) {
      out[j] = diagonal * v[j] - (j > 0 ? v[j - 1] : 0) - (j + 1 < kSize ? v[j + 1] : 0);
    }
  }

  void precondition(Span residual, Span out) override {
    for (Index j = 0; j < kSize; ++j) out[j] = residual[j] / metric[j];
  }

  // Also checks the result's figures against their definitions.
  CgResult solve(const CgLimits& limits, const Reducer& reducer = {}) {
    const CgResult result = TruncatedCg(kSize, reducer).solve(*this, gradient, limits, step);
    multiply(step, product);
    EXPECT_NEAR(result.decrease, -dot(gradient, step) - dot(step, product) / 2, 1e-10);
    double squares = 0;
    for (Index j = 0; j < kSize; ++j) squares += metric[j] * step[j] * step[j];
    EXPECT_NEAR(result.norm, std::sqrt(squares), 1e-9);
    return result;
  }

  double diagonal;
  Vector metric{1, 2, 3, 4, 4, 3, 2, 5};
  Vector gradient{1, -2, 3, 1, 0.5, 2, -1, 1};
  Vector step = Vector(kSize);
  Vector product = Vector(kSize);
};

TEST(TruncatedCg, SolvesAConvexProblemInsideTheRegion) {
  Tridiagonal b(2);
  EXPECT_EQ(b.solve({.relative = 1e-12}).ending, kConverged);
  axpy(1, b.gradient, b.product);
  EXPECT_LT(norm_inf(b.product), 1e-10);
}

TEST(TruncatedCg, StopsOnTheBoundaryInThePreconditionersNorm) {
  Tridiagonal b(2);
  const double half = b.solve({.relative = 1e-12}).norm / 2;
  const CgResult result = b.solve({.radius = half, .relative = 1e-12});
  EXPECT_EQ(result.ending, kBoundary);
  EXPECT_GT(result.iterations, 1);
  EXPECT_NEAR(result.norm, half, 1e-12);
}

TEST(TruncatedCg, FollowsNegativeCurvatureOnlyToAFiniteRadius) {
  Tridiagonal b(-3);
  const CgResult bounded = b.solve({.radius = 50, .relative = 1e-12});
  EXPECT_EQ(bounded.ending, kNegativeCurvature);
  EXPECT_NEAR(bounded.norm, 50, 1e-10);
  EXPECT_EQ(b.solve({.relative = 1e-12}).ending, kNegativeCurvature);
  EXPECT_TRUE(all_finite(b.step));
}

TEST(TruncatedCg, TakesNoStepAtAZeroGradient) {
  Tridiagonal b(2);
  fill(b.gradient, 0);
  const CgResult result = b.solve({});
  EXPECT_EQ(result.ending, kConverged);
  EXPECT_EQ(result.iterations, 0);
}

TEST(TruncatedCg, StaysInTheRangeOfAProjection) {
  struct ZeroMean : Tridiagonal {
    ZeroMean() : Tridiagonal(2) { fill(metric, 1); }
    void precondition(Span residual, Span out) override {
      const double mean = std::accumulate(residual.begin(), residual.end(), 0.0) / kSize;
      for (double& entry : residual) entry -= mean;
      copy(residual, out);
    }
  } b;
  EXPECT_EQ(b.solve({.relative = 1e-12}).ending, kConverged);
  EXPECT_NEAR(std::accumulate(b.step.begin(), b.step.end(), 0.0), 0, 1e-12);
  axpy(1, b.gradient, b.product);
  EXPECT_NEAR(std::ranges::min(b.product), std::ranges::max(b.product), 1e-10);
}

TEST(TruncatedCg, ReducesTwiceAnIteration) {
  const Reducer reducer(
      0, [](double*, int64_t, int, void*) { return KEEL_OK; }, nullptr);
  EXPECT_EQ(Tridiagonal(2).solve({.relative = 0, .iterations = 3}, reducer).ending,
            kIterationLimit);
  EXPECT_EQ(reducer.count(), 1 + 2 * 3);
}

TEST(TrustRegion, RatioForgivesRoundingButNotUndefinedValues) {
  EXPECT_NEAR(decrease_ratio(3, 2, 4), 0.25, 1e-12);
  EXPECT_GT(decrease_ratio(1, 1 + kEpsilon, 1e-20), TrustRegion::kGood);
  EXPECT_EQ(decrease_ratio(1, kNaN, 1), -kInfinity);
}

TEST(TrustRegion, RadiusFollowsTheStepTaken) {
  TrustRegion region;
  EXPECT_TRUE(region.accepts(1, 0.01));
  EXPECT_EQ(region.radius, 1);
  EXPECT_TRUE(region.accepts(1, 1));
  EXPECT_GT(region.radius, 1);
  EXPECT_TRUE(region.accepts(0.1, 1));
  EXPECT_LT(region.radius, 1);
  EXPECT_FALSE(region.accepts(-1, 0.01));
  EXPECT_LT(region.radius, 0.01);
}

// H = diag(-1, 0) with the row d0 = 0 of delta 10: convexity takes a shift near 1, which would hold
// the step along the flat second variable to about 1e-3.
TEST(TrustRegionQp, ExtendsAShiftedStepToTheEdge) {
  const Pattern hessian = Pattern::diagonal(2);
  const Pattern jacobian = Pattern::dense(1, 2);
  Context context;
  KktSolver kkt(hessian, jacobian, context.statistics.factorizations);
  TrustRegionQp solver(hessian, jacobian, kkt, context);
  const Vector zero{0};
  ASSERT_TRUE(solver.solve({.hessian = {.values = Vector{-1, 0}},
                            .jacobian = Vector{1, 0},
                            .gradient = Vector{0, 1e-3},
                            .constraints = zero,
                            .lower = Vector{-5, -5},
                            .upper = Vector{5, 5},
                            .row_lower = zero,
                            .row_upper = zero,
                            .estimate = zero,
                            .delta = 10}));
  EXPECT_NEAR(solver.step()[1], -5, 1e-9);
}

TEST(PenaltySchedule, KeepsMuWhileTheViolationFallsFastEnough) {
  PenaltySchedule schedule(0.01, 0.25);
  EXPECT_TRUE(schedule.advance(0.1));
  EXPECT_TRUE(schedule.advance(0.02));
  EXPECT_EQ(schedule.mu(), 0.01);
  EXPECT_FALSE(schedule.advance(0.01));
  EXPECT_DOUBLE_EQ(schedule.mu(), 0.001);
}

TEST(PenaltySchedule, DoesNotHoldAViolationToOneThatWasSmallByChance) {
  PenaltySchedule schedule(1, 0.9);
  EXPECT_TRUE(schedule.advance(1e-9));
  EXPECT_TRUE(schedule.advance(1e-3));
}

TEST(PenaltySchedule, GivesUpOnlyWithASmallMuAndAWideBoundOnY) {
  PenaltySchedule schedule(1, 0.25);
  for (int k = 0; k < 10 && !schedule.stagnant(); ++k) EXPECT_FALSE(schedule.advance(2));
  EXPECT_TRUE(schedule.stagnant());
  EXPECT_LE(schedule.mu(), 1e-8);
  EXPECT_EQ(schedule.gamma(), 1 / schedule.mu());
}

}  // namespace
}  // namespace keel
