#include "linalg/krylov/projected_kkt.hpp"

#include <gtest/gtest.h>

#include "krylov/dense_system.hpp"

namespace keel::test {
namespace {

constexpr Index kN = 30;
constexpr Index kM = 12;

// A dense J and a diagonal H, with barrier terms over twelve orders of magnitude.
class BarrierSystem : public testing::Test, public KktOperator {
 public:
  BarrierSystem() {
    for (Index j = 0; j < kN; j += 2) primal[j] = std::pow(10, 6 * random_vector(1, random)[0]);
    for (Index i = 0; i < kM; i += 2) dual[i] = std::pow(10, 6 * random_vector(1, random)[0]);
    kkt.reset(true);
  }

  void multiply(View v, Span out) override { jacobian.multiply(v, out); }
  void multiply_transposed(View v, Span out) override { jacobian.multiply_transposed(v, out); }
  void multiply_hessian(View v, Span out) override {
    for (Index j = 0; j < kN; ++j) out[j] = hessian[j] * v[j];
  }

  ProjectedKkt::Outcome solve(double rho) {
    kkt.prepare(primal, dual);
    return kkt.solve(g, z, rho, 1e-10, 1, step, dy);
  }

  void expect_solution(double rho) {
    std::vector<Vector> matrix(kN + kM, Vector(kN + kM));
    Vector rhs(kN + kM);
    for (Index j = 0; j < kN; ++j) {
      matrix[j][j] = hessian[j] + primal[j] + rho;
      rhs[j] = -g[j];
      for (Index i = 0; i < kM; ++i) matrix[kN + i][j] = matrix[j][kN + i] = jacobian.at(i, j);
    }
    for (Index i = 0; i < kM; ++i) {
      matrix[kN + i][kN + i] = -dual[i];
      rhs[kN + i] = z[i];
    }
    const Vector exact = eliminate(matrix, rhs);
    for (Index j = 0; j < kN; ++j) EXPECT_NEAR(step[j], exact[j], 1e-7);
    for (Index i = 0; i < kM; ++i) EXPECT_NEAR(dy[i], exact[kN + i], 1e-7);
  }

  std::mt19937 random{1};
  Reducer reducer;
  DenseOperator jacobian{kM, kN, random};
  Vector hessian = random_vector(kN, random, 0.5, 3);
  Vector g = random_vector(kN, random);
  Vector z = random_vector(kM, random);
  Vector primal = Vector(kN);
  Vector dual = Vector(kM, 1e-10);
  Vector step = Vector(kN + kM);
  Vector dy = Vector(kM);
  ProjectedKkt kkt{*this, kN, kM, reducer};
};

TEST_F(BarrierSystem, IsSolvedWithOneInnerIterationForEachRowInAllProjections) {
  ASSERT_EQ(solve(0), ProjectedKkt::Outcome::kSolved);
  expect_solution(0);
  EXPECT_GT(kkt.iterations(), 5);
  EXPECT_LE(kkt.iterations(), kN);
  EXPECT_LE(kkt.inner_iterations(), kM + kkt.iterations());
}

TEST_F(BarrierSystem, ShowsNegativeCurvatureUntilTheShiftOutweighsIt) {
  fill(hessian, -2);
  ASSERT_EQ(solve(0), ProjectedKkt::Outcome::kNotConvex);
  EXPECT_GT(kkt.least_shift(), 0);
  EXPECT_LE(kkt.least_shift(), 3);
  ASSERT_EQ(solve(3), ProjectedKkt::Outcome::kSolved);
  expect_solution(3);
}

}  // namespace
}  // namespace keel::test
