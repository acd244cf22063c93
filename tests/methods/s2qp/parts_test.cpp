// The models, matrices and decisions of S2QP, on plain numbers.
#include <gtest/gtest.h>

#include <random>

#include "methods/s2qp/curvature.hpp"
#include "methods/s2qp/predictor.hpp"
#include "methods/s2qp/trust_region.hpp"

namespace keel::s2qp {
namespace {

// Two variables; an equation, a lower bound, an upper bound and a range.
class S2qpModel : public ::testing::Test {
 protected:
  Bounds bounds_{.row_lower = {1, 0, -kInfinity, -1}, .row_upper = {1, kInfinity, 0.5, 1}};
  Pattern hessian_ = Pattern::diagonal(2);
  Pattern jacobian_ = Pattern::dense(4, 2);
  PenaltyModel model_{bounds_, hessian_, jacobian_};
};

TEST_F(S2qpModel, WeighsEachKindOfRowByItsDistanceFromItsRange) {
  model_.set_sigma(2);
  EXPECT_EQ(model_.merit({.f = 7, .c = {1, 3, -9, 0.5}}), 7);
  EXPECT_EQ(model_.merit({.f = 7, .c = {0, -2, 4.5, 9}}), 7 + 2 * (1 + 2 + 4 + 8));
  EXPECT_EQ(model_.merit({.f = 7, .c = {4, 0, 0.5, -2}}), 7 + 2 * (3 + 1));
}

TEST_F(S2qpModel, NoPointOfTheSegmentIsLowerThanTheCauchyPoint) {
  std::mt19937 generator(5);
  std::normal_distribution<double> normal;
  const auto random = [&](int size) {
    Vector v(size);
    for (double& entry : v) entry = 2 * normal(generator);
    return v;
  };
  int interior = 0;
  for (int round = 0; round < 200; ++round) {
    const Iterate w{.c = random(4), .g = random(2), .jacobian = random(8)};
    const Vector values = random(2);  // indefinite more often than not
    const Vector direction = random(2);
    const auto decrease = [&](double t) {
      return model_.decrease(w, {.values = values}, Vector{t * direction[0], t * direction[1]});
    };
    const double alpha = model_.cauchy_length(w, {.values = values}, direction);
    ASSERT_TRUE(0 <= alpha && alpha <= 1);
    interior += static_cast<int>(0 < alpha && alpha < 1);
    for (int k = 0; k <= 100; ++k) ASSERT_GE(decrease(alpha), decrease(k / 100.0) - 1e-12);
  }
  EXPECT_GT(interior, 20);
}

TEST(S2qpDiagonal, AveragesTheBandOfASparseOrLowRankMatrix) {
  // Both are 2 I + u u' with u = (1, -2, 3).
  const Pattern upper{3, 3, {0, 1, 3, 6}, {0, 0, 1, 0, 1, 2}};
  const Vector entries{3, -2, 6, 3, -6, 11};
  const Vector u{1, -2, 3};
  const Vector sign{1};
  for (const Symmetric& matrix : {Symmetric{entries}, Symmetric{{}, 2, {u, sign}}}) {
    Vector out(3);
    average_rows(upper, matrix, 0, out);
    EXPECT_EQ(out, (Vector{3, 6, 11}));
    average_rows(upper, matrix, 1, out);
    EXPECT_EQ(out, (Vector{5.0 / 2, 14.0 / 3, 17.0 / 2}));
    average_rows(upper, matrix, 9, out);
    EXPECT_EQ(out, (Vector{8.0 / 3, 14.0 / 3, 20.0 / 3}));
  }
}

TEST(S2qpSequence, RaisesThePenaltyOnlyAtCriticalPointsThatAreTooInfeasible) {
  PenaltySequence sequence;
  EXPECT_FALSE(sequence.calls_for_increase(0.5, 5));     // not critical
  EXPECT_FALSE(sequence.calls_for_increase(0.05, 0.5));  // eta falls to 0.1, epsilon to 0.01
  EXPECT_FALSE(sequence.calls_for_increase(0.05, 0.5));
  EXPECT_TRUE(sequence.calls_for_increase(0.005, 0.5));  // epsilon falls to 0.001
  EXPECT_FALSE(sequence.calls_for_increase(0.005, 0.5));
}

// A step as long as a predictor's radius of 1 allows, for which the model promised 1.
Trial step(double before, double after) {
  return {.merit_before = before,
          .merit_after = after,
          .predicted = 1,
          .length = 4,
          .predictor_length = 1,
          .promising = true};
}

TEST(S2qpRegion, GrowsOnlyAfterAVerySuccessfulStep) {
  TrustRegion region(1, 1);
  EXPECT_EQ(region.update(step(10, 9.9)), Verdict::kAccept);
  EXPECT_EQ(region.predictor_radius(), 1);
  EXPECT_EQ(region.update(step(10, 9)), Verdict::kAccept);
  EXPECT_EQ(region.predictor_radius(), 3);
}

TEST(S2qpRegion, JudgesTheStepAfterAFailureFromTheRememberedPoint) {
  TrustRegion region(1, 1);
  ASSERT_EQ(region.update(step(10, 20)), Verdict::kTrust);
  EXPECT_LT(region.predictor_radius() + region.sqp_radius(), 1);
  EXPECT_EQ(region.judge(step(20, 9.5)), Verdict::kAccept);
  EXPECT_EQ(region.update(step(20, 11)), Verdict::kReject);
  EXPECT_FALSE(region.on_trust());
  EXPECT_EQ(region.predictor_radius(), 0.25);
}

TEST(S2qpRegion, TakesAtMostMaxFailsStepsOnTrustAndOnlyPromisingOnes) {
  for (const int max_fails : {0, 1, 3}) {
    TrustRegion region(1, max_fails);
    int trusted = 0;
    while (region.update(step(10, 20)) == Verdict::kTrust) ++trusted;
    EXPECT_EQ(trusted, max_fails);
  }
  Trial hopeless = step(10, 20);
  hopeless.promising = false;
  EXPECT_EQ(TrustRegion(1, 1).judge(hopeless), Verdict::kReject);
}

TEST(S2qpRegion, ReopensAfterASuccess) {
  TrustRegion region(1e-9, 1);
  region.update(step(10, 9.9));
  EXPECT_EQ(region.predictor_radius(), 1e-4);
}

TEST(S2qpRegion, AcceptsAChangeThatRoundingHides) {
  const Trial trial{
      .merit_before = 1, .merit_after = 1 + 1e-15, .predicted = 1e-18, .noise = 1e-14};
  EXPECT_EQ(TrustRegion(1, 0).judge(trial), Verdict::kAccept);
}

}  // namespace
}  // namespace keel::s2qp
