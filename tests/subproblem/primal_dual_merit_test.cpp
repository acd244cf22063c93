#include "subproblem/merit/primal_dual_merit.hpp"

#include <gtest/gtest.h>

#include <array>
#include <random>

#include "linalg/sparse.hpp"

namespace keel {
namespace {

constexpr double kMu = 0.3;
constexpr Index kN = 2;
constexpr Index kM = 3;

// f = x0^2 x1 + x1^2 and c = (x0^2 + x1, x0 x1, x0 - x1^2), at v = (x, y).
Iterate point(View v) {
  const double a = v[0];
  const double b = v[1];
  Iterate w;
  w.x = {a, b};
  w.y.assign(v.begin() + kN, v.end());
  w.f = a * a * b + b * b;
  w.c = {a * a + b, a * b, a - b * b};
  w.g = {2 * a * b, a * a + 2 * b};
  w.jacobian = {2 * a, b, 1, 1, a, -2 * b};
  return w;
}

Vector jacobian_times(const Iterate& w, View v) {
  Vector out(kM);
  multiply(Pattern::dense(kM, kN), w.jacobian, v, out);
  return out;
}

Vector transpose_times(const Iterate& w, View v) {
  Vector out(kN);
  multiply_transposed(Pattern::dense(kM, kN), w.jacobian, v, out);
  return out;
}

Vector hessian_times(const Iterate& w, View y, View v) {
  const double cross = 2 * w.x[0] + y[1];
  return {2 * (w.x[1] + y[0]) * v[0] + cross * v[1], cross * v[0] + 2 * (1 - y[2]) * v[1]};
}

Vector weights_at(const PrimalDualMerit& merit, const Iterate& w) {
  Vector weights(kM);
  Vector dual(kM);
  merit.gradient(w.c, w.y, weights, dual);
  return weights;
}

Vector merit_gradient(const PrimalDualMerit& merit, View v) {
  const Iterate w = point(v);
  Vector weights(kM);
  Vector out(kN + kM);
  merit.gradient(w.c, w.y, weights, Span(out).last(kM));
  combine(w.g, 1, transpose_times(w, weights), Span(out).first(kN));
  return out;
}

Vector merit_hessian_times(const PrimalDualMerit& merit, View v, View d) {
  const Iterate w = point(v);
  Vector change(kM);
  Vector out(kN + kM);
  merit.curvature(w.c, w.y, jacobian_times(w, d.first(kN)), d.last(kM), change, Span(out).last(kM));
  combine(hessian_times(w, weights_at(merit, w), d), 1, transpose_times(w, change),
          Span(out).first(kN));
  return out;
}

class Merit : public testing::Test {
 protected:
  Vector draw(Index size) {
    Vector v(size);
    for (double& entry : v) entry = std::uniform_real_distribution(-2.0, 2.0)(random_);
    return v;
  }

  const Bounds equations_{{}, {}, Vector(kM), Vector(kM)};
  const Bounds mixed_{{}, {}, {0.5, -0.5, -kInfinity}, {0.5, 0.5, 0}};
  const Reducer reducer_{};
  std::mt19937 random_{1};
};

TEST_F(Merit, GivesTheSixFunctionsOfTable1) {
  const Iterate w = point(draw(kN + kM));
  const Vector zero(kM);
  const Vector e = draw(kM);
  const auto value = [&](double nu, View estimate) {
    return PrimalDualMerit{equations_, estimate, kMu, nu}.value(w, reducer_);
  };
  const auto squared = [](View u, double a, View v) {
    return dot(u, u) + 2 * a * dot(u, v) + a * a * dot(v, v);
  };
  Vector away(kM);
  combine(w.y, -1, e, away);
  const double penalty = w.f + dot(w.c, w.c) / (2 * kMu);
  const double lagrangian = w.f + dot(w.c, w.y);

  EXPECT_NEAR(value(0, zero), penalty, 1e-12);
  EXPECT_NEAR(value(-1, zero), lagrangian - kMu * dot(w.y, w.y) / 2, 1e-12);
  EXPECT_NEAR(value(0, e), penalty + dot(w.c, e), 1e-12);
  EXPECT_NEAR(value(-1, e), lagrangian - kMu * dot(away, away) / 2, 1e-12);
  EXPECT_NEAR(value(1, zero), penalty + squared(w.c, -kMu, w.y) / (2 * kMu), 1e-12);
  EXPECT_NEAR(value(1, e), penalty + dot(w.c, e) + squared(w.c, -kMu, away) / (2 * kMu), 1e-12);
}

TEST_F(Merit, NoSlackWithinTheBoundsDoesBetter) {
  for (int trial = 0; trial < 50; ++trial) {
    const Vector estimate = draw(kM);
    const Iterate w = point(draw(kN + kM));
    const PrimalDualMerit merit{mixed_, estimate, kMu, 2};
    const MeritRow best = merit.row(1, w.c[1], w.y[1]);
    EXPECT_LE(std::abs(w.c[1] - best.residual), 0.5 + 1e-15);
    for (int k = -50; k <= 50; ++k) {
      EXPECT_LE(best.value, merit.equation(1, w.c[1] - k / 100.0, w.y[1]).value + 1e-13);
    }
  }
}

TEST_F(Merit, DerivativesMatchDifferences) {
  constexpr double kStep = 1e-6;
  for (const double nu : {-0.5, 0.0, 1.0, 7.0}) {
    for (int trial = 0; trial < 25; ++trial) {
      const Vector estimate = draw(kM);
      const PrimalDualMerit merit{mixed_, estimate, kMu, nu};
      const Vector v = draw(kN + kM);
      const Vector d = draw(kN + kM);
      Vector ahead = v;
      Vector behind = v;
      axpy(kStep, d, ahead);
      axpy(-kStep, d, behind);

      const Iterate w = point(v);
      const View dx = View(d).first(kN);
      const double rise =
          merit.value(point(ahead), reducer_) - merit.value(point(behind), reducer_);
      EXPECT_NEAR(dot(merit_gradient(merit, v), d), rise / (2 * kStep), 1e-5);
      EXPECT_NEAR(merit.slope(w, dx, jacobian_times(w, dx), View(d).last(kM), reducer_),
                  rise / (2 * kStep), 1e-5);

      Vector error = merit_gradient(merit, ahead);
      axpy(-1, merit_gradient(merit, behind), error);
      axpy(-2 * kStep, merit_hessian_times(merit, v, d), error);
      EXPECT_LT(norm_inf(error) / (2 * kStep), 1e-5);
    }
  }
}

// Lemma 3.1: the step of [H J'; J -mu I], found here by eliminating q, is Newton's for every nu.
TEST_F(Merit, NewtonsEquationsAreTheRegularizedKktSystem) {
  for (const double nu : {-1.0, 0.5, 1.0, 10.0}) {
    const Vector estimate = draw(kM);
    const PrimalDualMerit merit{equations_, estimate, kMu, nu};
    const Vector v = draw(kN + kM);
    const Iterate w = point(v);
    Vector pi(kM);
    combine(estimate, 1 / kMu, w.c, pi);
    Vector r = transpose_times(w, pi);
    axpy(1, w.g, r);
    std::array<Vector, kN> a{Vector{1, 0}, Vector{0, 1}};
    for (Vector& column : a) {
      const Vector normal = transpose_times(w, jacobian_times(w, column));
      column = hessian_times(w, weights_at(merit, w), column);
      axpy(1 / kMu, normal, column);
    }
    const double determinant = a[0][0] * a[1][1] - a[0][1] * a[1][0];
    Vector step{(a[1][0] * r[1] - a[1][1] * r[0]) / determinant,
                (a[0][1] * r[0] - a[0][0] * r[1]) / determinant};
    const Vector jp = jacobian_times(w, step);
    for (Index i = 0; i < kM; ++i) step.push_back(pi[i] + jp[i] / kMu - w.y[i]);

    Vector residual = merit_hessian_times(merit, v, step);
    axpy(1, merit_gradient(merit, v), residual);
    EXPECT_LT(norm_inf(residual), 1e-9) << "nu = " << nu;
  }
}

}  // namespace
}  // namespace keel
