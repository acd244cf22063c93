#include <gtest/gtest.h>

#include "krylov/dense_system.hpp"
#include "linalg/augmented/direct.hpp"
#include "linalg/augmented/iterative.hpp"
#include "support/allocations.hpp"

namespace keel::test {
namespace {

enum class BackEnd { kLdl, kQr, kResidual, kError };

// A random J whose first m columns are strongly diagonal, so that no singular value is below 1.
struct Fixture {
  Fixture(BackEnd back_end, Index m, Index n, double eta = 1e-13)
      : matrix(m, n, random), w(random_vector(n, random)), z(random_vector(m, random)), p(n), q(m) {
    for (Index i = 0; i < std::min(m, n); ++i) matrix.at(i, i) += m + 1;
    if (back_end == BackEnd::kLdl) {
      system = make_ldl_system(matrix.pattern, factorizations);
    } else if (back_end == BackEnd::kQr) {
      system = make_qr_system(matrix.pattern, factorizations);
    } else {
      auto iterative = std::make_unique<IterativeSystem>(matrix, n, m, reducer);
      iterative->set_inexactness({eta, back_end == BackEnd::kError && m <= n ? 1.0 : 0.0});
      system = std::move(iterative);
    }
  }

  // Of (p, q) from the dense solution.
  double error(double delta, View first, View second) {
    const Vector exact = matrix.solve(delta * delta, first, second);
    return std::hypot(distance(p, View(exact).first(p.size())),
                      distance(q, View(exact).last(q.size())));
  }

  std::mt19937 random{7};
  Reducer reducer;
  DenseOperator matrix;
  Vector w, z, p, q;
  std::int64_t factorizations = 0;
  std::unique_ptr<AugmentedSystem> system;
};

class Augmented : public testing::TestWithParam<BackEnd> {};

TEST_P(Augmented, MatchesTheDenseSolutionAsJAndDeltaChange) {
  Fixture f(GetParam(), 25, 40);
  for (const double delta : {0.0, 0.5, 0.0}) {
    scale(1.5, f.matrix.values);
    ASSERT_TRUE(f.system->prepare(f.matrix.values, delta));
    EXPECT_TRUE(f.system->solve(f.w, f.z, f.p, f.q));
    EXPECT_LT(f.error(delta, f.w, f.z), 1e-11);
    EXPECT_TRUE(f.system->least_squares(f.w, f.p, f.q));
    EXPECT_LT(f.error(delta, f.w, {}), 1e-11);
    EXPECT_TRUE(f.system->least_norm(f.z, f.p, f.q));
    scale(-1, f.q);
    EXPECT_LT(f.error(delta, {}, f.z), 1e-11);
  }
  EXPECT_EQ(f.factorizations, GetParam() <= BackEnd::kQr ? 3 : 0);
}

TEST_P(Augmented, ProjectsOnTheRangeOfDependentRows) {
  Fixture f(GetParam(), 6, 10);
  for (Index j = 0; j < 10; ++j) f.matrix.at(5, j) = f.matrix.at(0, j) + f.matrix.at(1, j);
  ASSERT_TRUE(f.system->prepare(f.matrix.values, 0));
  f.system->project(f.w, f.p, f.q);

  Vector again(10);
  f.system->project(f.p, again, f.q);
  EXPECT_LT(distance(again, f.p), 1e-8);
  axpy(-1, f.p, f.w);
  f.matrix.multiply(f.w, f.z);
  EXPECT_LT(norm2(f.z), 1e-8);
}

TEST_P(Augmented, TakesMoreRowsThanColumnsWhenRegularized) {
  Fixture f(GetParam(), 9, 4);
  ASSERT_TRUE(f.system->prepare(f.matrix.values, 0.1));
  EXPECT_TRUE(f.system->solve(f.w, f.z, f.p, f.q));
  EXPECT_LT(f.error(0.1, f.w, f.z), 1e-8);
}

TEST_P(Augmented, TakesNoRows) {
  Fixture f(GetParam(), 0, 3);
  ASSERT_TRUE(f.system->prepare(f.matrix.values, 0));
  EXPECT_TRUE(f.system->least_squares(f.w, f.p, f.q));
  EXPECT_LT(distance(f.p, f.w), 1e-14);
}

INSTANTIATE_TEST_SUITE_P(BackEnds, Augmented,
                         testing::Values(BackEnd::kLdl, BackEnd::kQr, BackEnd::kResidual,
                                         BackEnd::kError));

TEST(IterativeSystem, BoundsTheErrorByEta) {
  for (const double eta : {1e-2, 1e-5}) {
    Fixture f(BackEnd::kError, 25, 40, eta);
    f.system->prepare({}, 0);
    ASSERT_TRUE(f.system->solve({}, f.z, f.p, f.q));
    const double relative = f.error(0, {}, f.z) / std::hypot(norm2(f.p), norm2(f.q));
    EXPECT_LT(relative, eta);
    EXPECT_GT(relative, 1e-4 * eta);  // it did stop early
  }
}

TEST(IterativeSystem, ReportsContradictingRows) {
  Fixture f(BackEnd::kResidual, 9, 4);
  f.system->prepare({}, 0);
  EXPECT_FALSE(f.system->least_norm(f.z, f.p, f.q));
}

// The plain semi-normal equations would lose twice as many digits as J has in its condition number.
TEST(QrSystem, KeepsASmallResidualAccurateForNearlyParallelRows) {
  const Pattern pattern = Pattern::dense(2, 3);
  const Vector values{1, 1, 1, 1 + 1e-6, 0, 0};
  std::int64_t factorizations = 0;
  const auto system = make_qr_system(pattern, factorizations);
  ASSERT_TRUE(system->prepare(values, 0));
  Vector p(3);
  Vector q(2);
  ASSERT_TRUE(system->least_squares(Vector{2, 2 + 1e-6, 1e-9}, p, q));
  EXPECT_LT(distance(p, Vector{0, 0, 1e-9}), 1e-14);
  EXPECT_LT(distance(q, Vector{1, 1}), 1e-8);
}

// After a failure in prepare() or solve(), the same system must work.
bool solve_despite_one_failure(Fixture& f) {
  const auto system = make_qr_system(f.matrix.pattern, f.factorizations);
  const auto solve = [&] {
    return system->prepare(f.matrix.values, 0) && system->solve(f.w, f.z, f.p, f.q);
  };
  try {
    return solve() && f.error(0, f.w, f.z) < 1e-12;
  } catch (const std::bad_alloc&) {
    return solve() && f.error(0, f.w, f.z) < 1e-12;
  }
}

TEST(QrSystem, TurnsEachFailedAllocationIntoBadAllocWithoutALeak) {
  Fixture f(BackEnd::kQr, 5, 8);
  int refused = 0;
  for (std::int64_t k = 1, failures = 1; failures > 0; ++k) {
    AllocationWatch watch;
    watch.fail_at(k);
    try {
      EXPECT_TRUE(solve_despite_one_failure(f));
    } catch (const std::bad_alloc&) {
      ++refused;
    }
    watch.stop_failing();
    failures = watch.failures();
    ASSERT_EQ(watch.live_bytes(), 0) << "allocation " << k;
  }
  EXPECT_GT(refused, 10);
}

}  // namespace
}  // namespace keel::test
