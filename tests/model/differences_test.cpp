#include "model/differences/differences.hpp"

#include <gtest/gtest.h>

#include "problems/problems.hpp"
#include "support/allocations.hpp"

namespace keel::test {
namespace {

using Scalar = std::function<double(double)>;

// Fails the test if a probe leaves the bounds. NaN if the derivative is reported undefined.
double slope(const Scalar& f, double x, double lower = -kInfinity, double upper = kInfinity) {
  const auto function = [&](View point, Span out) {
    EXPECT_TRUE(point[0] >= lower && point[0] <= upper) << point[0];
    out[0] = f(point[0]);
    return std::isfinite(out[0]);
  };
  const Pattern pattern = Pattern::dense(1, 1);
  Vector out(1);
  const bool defined =
      Differences(pattern).evaluate(function, Vector{x}, Vector{f(x)}, {{lower}, {upper}}, out);
  return defined ? out[0] : kNaN;
}

double grow(double x) { return std::exp(x); }

TEST(Differences, ReachNineDigitsInsideAndOnBounds) {
  for (const double x : {-3.0, 0.0, 1e-17, 1e-9, 0.02, 1.0, 5.0}) {
    const double tolerance = 1e-9 * grow(x);
    EXPECT_NEAR(slope(grow, x), grow(x), tolerance) << x;
    EXPECT_NEAR(slope(grow, x, x, kInfinity), grow(x), tolerance) << x;
    EXPECT_NEAR(slope(grow, x, -kInfinity, x + 1e-12), grow(x), tolerance) << x;
  }
}

TEST(Differences, FitBetweenNarrowBounds) {
  EXPECT_NEAR(slope(grow, 1, 1, 1 + 1e-7), grow(1), 1e-7);
  EXPECT_NEAR(slope(grow, 1, 1 - 1e-10, 1 + 1e-10), grow(1), 1e-4);
  EXPECT_EQ(slope([](double x) { return 2 * x; }, 1, 1, 1 + kEpsilon), 2);
  EXPECT_EQ(slope(grow, 1, 1, 1), 0);
}

TEST(Differences, FollowVariablesOfAnySize) {
  for (const double size : {1e-12, 1e-9, 1e-6, 1e-3, 1e6, 1e12}) {
    const Scalar wave = [=](double x) { return std::sin(x / size + 0.3); };
    const Scalar pole = [=](double x) { return size / x; };
    const Scalar steep = [=](double x) { return std::exp(x / size); };
    EXPECT_NEAR(size * slope(wave, size), std::cos(1.3), 1e-7) << size;
    EXPECT_NEAR(size * slope(pole, size, 0), -1, 1e-7) << size;
    EXPECT_NEAR(size * slope(steep, size), std::exp(1), 1e-7) << size;
  }
  EXPECT_NEAR(slope([](double x) { return std::sin(1e9 * x); }, 0), 1e9, 1e2);
}

TEST(Differences, DoNotMistakeRoundingForCurvature) {
  EXPECT_NEAR(slope([](double x) { return std::cos(x) - 1; }, 1e-6), -1e-6, 1e-9);
  EXPECT_NEAR(slope([](double x) { return 1e8 + std::sin(x); }, 1), std::cos(1), 1e-5);
  EXPECT_NEAR(slope([](double x) { return (1e8 + x) - 1e8; }, 1e-9), 1, 1e-2);
}

TEST(Differences, StayInsideTheDomain) {
  EXPECT_NEAR(slope([](double x) { return x >= 2 ? grow(x) : kNaN; }, 2), grow(2), 1e-8);
  EXPECT_NEAR(slope([](double x) { return x <= 2 ? grow(x) : kNaN; }, 2), grow(2), 1e-8);
  EXPECT_TRUE(std::isnan(slope([](double x) { return x == 2 ? 1 : kNaN; }, 2)));
}

TEST(Differences, ColumnsOfOneColourMayNeedOppositeSides) {
  const Pattern pattern = Pattern::diagonal(3);
  const auto function = [](View x, Span out) {
    for (Index j = 0; j < 3; ++j) out[j] = x[j] * x[j];
    return x[0] >= 1 && x[2] <= 3;
  };
  Differences differences(pattern);
  Vector out(3);
  EXPECT_EQ(differences.colours(), 1);
  ASSERT_TRUE(differences.evaluate(function, Vector{1, 2, 3}, Vector{1, 4, 9},
                                   {Vector(3, -kInfinity), Vector(3, kInfinity)}, out));
  for (Index j = 0; j < 3; ++j) EXPECT_NEAR(out[j], 2 * (j + 1), 1e-8);
}

TEST(Differences, ASparseJacobianCostsAFewEvaluationsAndNoAllocation) {
  const TestProblem problem = pde_control(2, 30);
  const Triplets& at = problem.jacobian_pattern;
  std::vector<Index> slots;
  const Pattern pattern = Pattern::from_triplets(
      problem.m, problem.n, std::vector<Index>(at.rows.begin(), at.rows.end()),
      std::vector<Index>(at.columns.begin(), at.columns.end()), slots);
  Vector x(problem.n);
  for (Index j = 0; j < problem.n; ++j) x[j] = std::max(0.0, 3 * std::sin(j));
  Vector c(problem.m);
  Vector exact(at.size());
  problem.constraints(x.data(), c.data());
  problem.jacobian(x.data(), exact.data());

  int evaluations = 0;
  const VectorFunction function = [&](View point, Span out) {
    ++evaluations;
    problem.constraints(point.data(), out.data());
    return true;
  };
  const Bounds bounds{problem.lower, problem.upper};
  Differences differences(pattern);
  Vector values(pattern.nonzeros());
  {
    const AllocationWatch watch;
    ASSERT_TRUE(differences.evaluate(function, x, c, bounds, values));
    EXPECT_EQ(watch.count(), 0);
  }
  EXPECT_LE(differences.colours(), 8);
  EXPECT_LE(evaluations, 4 * differences.colours());
  for (Index k = 0; k < at.size(); ++k) ASSERT_NEAR(values[slots[k]], exact[k], 1e-8) << k;
}

}  // namespace
}  // namespace keel::test
