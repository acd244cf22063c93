#include <gtest/gtest.h>

#include "methods/fletcher/control.hpp"
#include "methods/fletcher/dense_penalty.hpp"
#include "problems/harness.hpp"
#include "problems/jet.hpp"
#include "problems/problems.hpp"

namespace keel::test {
namespace {

using namespace fletcher;

// Row j is the central difference of `function` in x_j.
template <class Function>
Dense differences(const Vector& x, Function function) {
  constexpr double kStep = 1e-5;
  Dense rows;
  for (std::size_t j = 0; j < x.size(); ++j) {
    Vector moved = x;
    moved[j] = x[j] + kStep;
    Vector row = function(moved);
    moved[j] = x[j] - kStep;
    axpy(-1, function(moved), row);
    scale(0.5 / kStep, row);
    rows.push_back(row);
  }
  return rows;
}

double relative_gap(const Dense& a, const Dense& b) {
  double gap = 0;
  double size = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    Vector difference = a[j];
    axpy(-1, b[j], difference);
    gap += dot(difference, difference);
    size += dot(b[j], b[j]);
  }
  return std::sqrt(gap / size);
}

// By symmetric elimination of a + 1e-9 I.
bool positive_semidefinite(Dense a) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    a[k][k] += 1e-9;
    if (!(a[k][k] > 0)) return false;
    for (std::size_t i = k + 1; i < a.size(); ++i) axpy(-a[i][k] / a[k][k], a[k], a[i]);
  }
  return true;
}

TEST(Penalty, HasTheClosedFormOfSectionA1) {
  DensePenalty penalty(small_problem("cubic", {0}, 1, [](X x) -> Formulas {
    return {0, x[0] * x[0] * x[0] + x[0] - 2};
  }));
  penalty.parameters = {.sigma = 3};
  EXPECT_NEAR(penalty.value({2}), 3 * 64.0 / 169, 1e-13);
  penalty.parameters = {.sigma = 3, .rho = 5, .delta = 2};
  EXPECT_NEAR(penalty.value({2}), 3 * 64.0 / (169 + 4) + 5 * 32, 1e-12);
}

TEST(Penalty, GradientMatchesDifferencesFromEveryKindOfModel) {
  const Vector x{1.3, 0.9, 1.6, 0.7, 1.2};
  for (const Offers& offers : {kMatrices, Offers{true}, Offers{false, true, true}, Offers{}}) {
    for (const Parameters& parameters : {Parameters{2}, Parameters{0.5, 3, 0.7}}) {
      DensePenalty penalty(hs(79), offers);
      penalty.parameters = parameters;
      Dense gradient;
      for (const double entry : penalty.gradient(x)) gradient.push_back({entry});
      const auto value = [&](const Vector& at) { return Vector{penalty.value(at)}; };
      EXPECT_LT(relative_gap(gradient, differences(x, value)),
                offers.hessian_products ? 1e-8 : 1e-5);
    }
  }
}

Dense true_hessian(DensePenalty& penalty, const Vector& x) {
  return differences(x, [&](const Vector& at) { return penalty.gradient(at); });
}

TEST(Penalty, B1AndB2AreTheHessianAtASolution) {
  const Vector x = solve(hs(79), "method=fletcher tol=1e-12").x;
  for (const Offers& offers : {kMatrices, Offers{false, true, true}, Offers{}}) {
    DensePenalty reference(hs(79));
    DensePenalty penalty(hs(79), offers);
    reference.parameters = penalty.parameters = {.sigma = 4, .rho = 0.3};
    const Dense hessian = true_hessian(reference, x);
    const double tolerance = offers.hessian_products ? 1e-8 : 1e-5;
    EXPECT_LT(relative_gap(penalty.approximation(x, Approximation::kB1), hessian), tolerance);
    EXPECT_LT(relative_gap(penalty.approximation(x, Approximation::kB2), hessian), tolerance);
  }
}

TEST(Penalty, OnlyB1IsTheHessianAtAnyFeasiblePoint) {
  const double root = std::sqrt(0.5);
  const Vector x{root, std::asin(0.25), 2, 0.5};
  DensePenalty penalty(small_problem("wavy", x, 2, [](X x) -> Formulas {
    return {x[0] * x[2] + exp(x[1]) - sq(x[3]), sq(x[0]) * x[2] - 1, sin(x[1]) - sq(x[3])};
  }));
  const Dense hessian = true_hessian(penalty, x);
  EXPECT_LT(relative_gap(penalty.approximation(x, Approximation::kB1), hessian), 1e-5);
  EXPECT_GT(relative_gap(penalty.approximation(x, Approximation::kB2), hessian), 1e-2);
}

// At the solution 0 the multipliers are (0, -1), so the Lagrangian's Hessian is diag(6, 2, 1). The
// constraints' gradients are the first two axes. So sigma* is 6 / 2 by Theorem 4, and 2 / 2 by
// Theorem 7 once the first axis, of the linear row, is explicit.
TEST(Penalty, IsLocallyConvexExactlyFromTheThresholdSigma) {
  TestProblem problem = small_problem("threshold", {0, 0, 0}, 2, [](X x) -> Formulas {
    return {3 * sq(x[0]) + x[1] + 2 * sq(x[1]) + sq(x[2]), x[0], x[1] + sq(x[1]) + sq(x[2]) / 2};
  });
  for (const double threshold : {3.0, 1.0}) {
    problem.linear_rows.assign(threshold == 3 ? 0 : 1, 0);
    DensePenalty penalty(problem);
    for (const Approximation which : {Approximation::kB1, Approximation::kB2}) {
      penalty.parameters.sigma = 1.001 * threshold;
      EXPECT_TRUE(positive_semidefinite(penalty.approximation(problem.start, which)));
      penalty.parameters.sigma = 0.999 * threshold;
      EXPECT_FALSE(positive_semidefinite(penalty.approximation(problem.start, which)));
    }
  }
}

// One constraint, with residual r and gradient j.
Terms terms_of(double r, double j, double delta = 0, double y = 0) {
  const double w = r / (j * j + delta * delta);
  return {.ry = r * y, .rw = r * w, .rr = r * r, .vv = j * j * w * w, .ww = w * w, .wy = w * y};
}

TEST(Control, RaisesSigmaAboveTheCurvature) {
  Control control({.sigma = 1});
  EXPECT_FALSE(control.steer(terms_of(1, 1), {.curvature = 0.9}));
  EXPECT_TRUE(control.steer(terms_of(1, 1), {.curvature = 3, .bending = 0.5}));
  EXPECT_DOUBLE_EQ(control.parameters().sigma, 12);
}

TEST(Control, LowersAHamperingSigmaButNotBackToOneThatFailed) {
  Control control({.sigma = 16});
  const Terms terms = terms_of(1, 1);
  EXPECT_FALSE(control.steer(terms, {}));
  control.react(terms, {.poor = true, .hampered = true});
  EXPECT_TRUE(control.steer(terms, {}));
  EXPECT_EQ(control.parameters().sigma, 4);
  EXPECT_TRUE(control.steer(terms, {.curvature = 50}));
  for (int k = 0; k < 10; ++k) control.steer(terms, {});
  EXPECT_EQ(control.parameters().sigma, 8);
}

TEST(Control, HoldsDeltaAndRhoUntilTheViolationFalls) {
  Control control({.sigma = 1, .rho = 0.5});
  const Terms singular = terms_of(4, 1e-12, 1e-10);
  EXPECT_TRUE(control.regularize(&singular));
  EXPECT_FALSE(control.react(terms_of(4, 0.5), {.strayed = true}));
  EXPECT_EQ(control.parameters().sigma, 4);
  EXPECT_EQ(control.parameters().rho, 16);
  EXPECT_FALSE(control.react(terms_of(2, 0.5), {}));
  EXPECT_EQ(control.parameters().delta, 1e-2);
  EXPECT_TRUE(control.react(terms_of(0.4, 0.5), {}));
  EXPECT_EQ(control.parameters().delta, 0);
  EXPECT_EQ(control.parameters().rho, 0.5);
}

TEST(Control, RaisesDeltaForBendingAndAfterAPoorStepForTwisting) {
  Control control;
  const Terms terms = terms_of(1, 3);
  EXPECT_FALSE(control.smooth(terms, {.bending = 0.5, .twisting = 9}));
  EXPECT_TRUE(Control().smooth(terms, {.bending = 1}));
  control.react(terms, {.poor = true});
  EXPECT_TRUE(control.smooth(terms, {.bending = 0.5, .twisting = 9}));
  EXPECT_GT(control.parameters().delta, 3);
}

TEST(Control, LowersADeltaThatHoldsTheViolationUpUnlessJChangesFast) {
  Control control({.sigma = 1, .delta = 1});
  const Terms terms = terms_of(1, 1, 1, 10);
  EXPECT_FALSE(control.sharpen(terms, {.twisting = 0.5}));
  EXPECT_TRUE(control.sharpen(terms, {.twisting = 0.01}));
  EXPECT_LT(control.parameters().delta, 0.5);
}

}  // namespace
}  // namespace keel::test
