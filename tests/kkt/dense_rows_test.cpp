// Dense rows and columns of J: the right solution, in memory proportional to the matrix.
#include <gtest/gtest.h>

#include "kkt/kkt_case.hpp"
#include "support/allocations.hpp"

namespace keel {
namespace {

// H = 2 I, plus ones within diagonal blocks of this size, and no constraints.
KktCase block_diagonal(Index n, Index block) {
  std::vector<KktCase::Entry> upper;
  for (Index column = 0; column < n; ++column) {
    for (Index row = column - column % block; row <= column; ++row) {
      upper.push_back({row, column, row == column ? 3.0 : 1.0});
    }
  }
  return {n, 0, upper, {}};
}

// A chain of variables with one more hanging from each, so that the tree has leaves all along it.
KktCase comb(Index n) {
  std::vector<KktCase::Entry> upper;
  for (Index k = 1; k < n; ++k) upper.push_back({k - 2 + k % 2, k, 1});
  KktCase k(n, 0, upper, {});
  k.shift = 4;
  return k;
}

KktCase many_inequalities(Index n, Index m) {
  KktCase k = block_diagonal(n, 1).with_dense_rows(m);
  fill(k.q, 1);
  return k;
}

struct Shape {
  const char* name;
  KktCase (*make)();
};

constexpr Shape kShapes[] = {
    {"Diagonal", [] { return block_diagonal(1500, 1).with_dense_rows(60); }},
    {"HalfAsManyRows", [] { return block_diagonal(440, 1).with_dense_rows(220); }},
    {"Blocks", [] { return block_diagonal(1500, 3).with_dense_rows(80); }},
    {"TwoFifthsFull", [] { return block_diagonal(1500, 1).with_dense_rows(150, 0.4); }},
    {"OneFifthFull", [] { return block_diagonal(1500, 1).with_dense_rows(250, 0.2); }},
    {"Comb", [] { return comb(1500).with_dense_rows(80); }},
    {"Mesh", [] { return KktCase::mesh(25, 2).with_dense_rows(80); }},
    {"DenseColumns", [] { return many_inequalities(60, 1500); }},
    {"EveryVertexDense", [] { return many_inequalities(560, 2300); }},
};

class DenseRows : public testing::TestWithParam<Shape> {};

INSTANTIATE_TEST_SUITE_P(Kkt, DenseRows, testing::ValuesIn(kShapes),
                         [](const auto& info) { return info.param.name; });

// With a Schur complement kept for each variable, most of these take several times the limit.
TEST_P(DenseRows, TakeMemoryInProportionToTheMatrix) {
  const KktCase k = GetParam().make();
  const Vector expected = random_vector(k.order(), 1);
  const Vector rhs = k.times(expected);
  const test::AllocationWatch watch;
  const Solved solved(k, rhs);
  EXPECT_LE(relative_distance(solved.x, expected), 1e-8);
  EXPECT_EQ(solved.factorizations, 1);
  EXPECT_LE(watch.peak_bytes(), 90 * (k.jacobian.nonzeros() + k.hessian.nonzeros()));
}

TEST(DenseRowsInThreads, ChangeNoBitOfTheSolution) {
  const KktCase k = block_diagonal(600, 2).with_dense_rows(200, 0.5);
  const Vector rhs = random_vector(k.order(), 1);
  const Solved alone(k, rhs);
  EXPECT_LE(relative_distance(k.times(alone.x), rhs), 1e-9);
  EXPECT_EQ(Solved(k, rhs, 3).x, alone.x);
}

// Variables with no curvature have no pivot of their own, and wait for the constraints.
TEST(DenseRowsInertia, AgreesWithEigenvalues) {
  constexpr Index kRows = 40;
  int correct = 0;
  for (const Index flat : {10, 20, 39}) {
    for (const double curvature : {0.0, -1e-3, -1.0}) {
      KktCase k = block_diagonal(200, 1).with_dense_rows(kRows);
      for (Index j = 0; j < flat; ++j) k.h[5 * j] = curvature;
      const Vector rhs = random_vector(k.order(), flat);
      const Solved solved(k, rhs);
      const bool convex = k.eigenvalues()[kRows] > 0;
      ASSERT_EQ(solved.inertia, convex ? Inertia::kCorrect : Inertia::kNonconvex) << flat;
      if (!convex) continue;
      ++correct;
      EXPECT_LE(relative_distance(solved.x, k.lapack_solution(rhs)), 1e-7) << flat;
    }
  }
  EXPECT_GE(correct, 3);
  EXPECT_LE(correct, 8);
}

}  // namespace
}  // namespace keel
