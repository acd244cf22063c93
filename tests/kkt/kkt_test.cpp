#include "linalg/kkt.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "kkt/kkt_case.hpp"

namespace keel {
namespace {

// One shape for each way into the chains.
struct Shape {
  const char* name;
  Index n;
  Index band;
  double density;
  Factorization choice = Factorization::kBuiltin;
};

class EachShape : public testing::TestWithParam<Shape> {
 protected:
  static constexpr unsigned kSeeds = 6;

  void SetUp() override {
    if (GetParam().choice == Factorization::kSuiteSparse && !has_gpl_libraries()) {
      GTEST_SKIP() << "built without CHOLMOD and SPQR";
    }
  }

  struct Solved : keel::Solved {
    Solved(const KktCase& k, View rhs) : keel::Solved(k, rhs, 1, GetParam().choice) {
      EXPECT_EQ(control.builtin_runs(),
                control.choice == Factorization::kBuiltin ? factorizations : 0);
    }
  };

  // With `rows` constraints for each variable.
  static KktCase draw(unsigned seed, double rows = 0.6) {
    const Shape& shape = GetParam();
    return KktCase::random(shape.n, Index(rows * shape.n), shape.band, shape.density, seed);
  }

  static void expect_lapack_solution(const KktCase& k, unsigned seed) {
    const Vector rhs = random_vector(k.order(), seed);
    const Solved solved(k, rhs);
    ASSERT_EQ(solved.inertia, Inertia::kCorrect) << "seed " << seed;
    EXPECT_LE(solved.error, 1e-10) << "seed " << seed;
    EXPECT_LE(relative_distance(solved.x, k.lapack_solution(rhs)), 1e-7) << "seed " << seed;
  }
};

INSTANTIATE_TEST_SUITE_P(Kkt, EachShape,
                         testing::Values(Shape{"Dense", 10, 10, 0.5}, Shape{"Banded", 60, 2, 0.7},
                                         Shape{"Filled", 90, 90, 0.06}),
                         [](const auto& info) { return info.param.name; });

INSTANTIATE_TEST_SUITE_P(SuiteSparse, EachShape,
                         testing::Values(Shape{"Dense", 10, 10, 0.5, Factorization::kSuiteSparse},
                                         Shape{"Banded", 60, 2, 0.7, Factorization::kSuiteSparse},
                                         Shape{"Filled", 90, 90, 0.06,
                                               Factorization::kSuiteSparse}),
                         [](const auto& info) { return info.param.name; });

TEST_P(EachShape, MatchesLapackForAnyDualDiagonal) {
  unsigned seed = 0;
  for (const double delta : {0.0, 1e-16, 1e-12, 1e-8, 1.0, 1e20}) {
    KktCase k = draw(++seed);
    fill(k.q, delta);
    expect_lapack_solution(k, seed);
  }
}

TEST_P(EachShape, TakesMoreConstraintsThanVariablesOrNone) {
  KktCase k = draw(1, 2);
  fill(k.q, 1e-6);
  expect_lapack_solution(k, 1);
  expect_lapack_solution(draw(2, 0), 2);
}

TEST_P(EachShape, SolvesSquareSystemsWithNoHessian) {
  KktCase k = draw(1, 1);
  k.h.clear();
  expect_lapack_solution(k, 1);
}

TEST_P(EachShape, ATinyHessianIsNotTakenForZero) {
  KktCase k = draw(1);
  Vector rhs = random_vector(k.n, 1);
  rhs.resize(k.order());
  Vector expected = k.lapack_solution(rhs);
  scale(1e-20, k.h);
  scale(1e20, Span(expected).first(k.n));
  EXPECT_LE(relative_distance(Solved(k, rhs).x, expected), 1e-5);
}

TEST_P(EachShape, InertiaAgreesWithEigenvalues) {
  int correct = 0;
  int nonconvex = 0;
  for (unsigned seed = 0; seed < 4 * kSeeds; ++seed) {
    KktCase k = draw(seed);
    k.shift = -0.21 * seed;
    fill(k.q, seed % 2 == 0 ? 0 : 1e-3);
    if (k.eigenvalues()[k.m] > 0) {
      ++correct;
      expect_lapack_solution(k, seed);
    } else {
      ++nonconvex;
      EXPECT_EQ(Solved(k, Vector(k.order())).inertia, Inertia::kNonconvex) << "seed " << seed;
    }
  }
  EXPECT_GE(std::min(correct, nonconvex), 3);
}

TEST_P(EachShape, BarrierTermsOfAnySizeKeepEachEntryAccurate) {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    KktCase k = draw(seed, 0.2);
    fill(k.q, 1e-8);
    k.p = random_vector(k.n, seed);
    Vector expected = random_vector(k.order(), seed + 1);
    for (Index i = 0; i < k.n; ++i) {
      k.p[i] = std::pow(1e20, k.p[i]);
      expected[i] /= std::sqrt(1 + k.p[i]);
    }
    const Solved solved(k, k.times(expected));
    for (Index i = 0; i < k.n; ++i) {
      EXPECT_NEAR(solved.x[i], expected[i], 1e-6 / std::sqrt(1 + k.p[i])) << "seed " << seed;
    }
  }
}

TEST_P(EachShape, InfiniteDiagonalEntriesRemoveRows) {
  KktCase k = draw(3);
  fill(k.q, 1e-4);
  Vector rhs = random_vector(k.order(), 3);
  Vector kept = rhs;
  for (Index i = 0; i < k.order(); i += 4) {
    (i < k.n ? k.p[i] : k.q[i - k.n]) = kInfinity;
    rhs[i] = kInfinity;
    kept[i] = 0;
  }
  const Solved solved(k, rhs);
  EXPECT_LE(relative_distance(solved.x, k.lapack_solution(kept)), 1e-8);
  for (Index i = 0; i < k.order(); i += 4) EXPECT_EQ(solved.x[i], 0);
}

TEST_P(EachShape, AddsALowRankTerm) {
  KktCase k = draw(4);
  k.h.clear();
  k.shift = 2;
  k.signs = {1, -1, 1, -1};
  k.columns = random_vector(4 * k.n, 4);
  scale(1 / std::sqrt(k.n), k.columns);
  expect_lapack_solution(k, 4);
}

TEST_P(EachShape, SolvesConsistentSystemsWithDependentConstraints) {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    const KktCase k = draw(seed, 1.5);
    const Vector expected = random_vector(k.order(), seed);
    const Vector rhs = k.times(expected);
    const Solved solved(k, rhs);
    EXPECT_LE(relative_distance(k.times(solved.x), rhs), 1e-9) << "seed " << seed;
    EXPECT_LE(relative_distance(View(solved.x).first(k.n), View(expected).first(k.n)), 1e-7);
    EXPECT_LE(norm_inf(solved.x), 1e4) << "seed " << seed;
  }
}

TEST_P(EachShape, InconsistentConstraintsGetALeastSquaresStep) {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    KktCase k = draw(seed, 1.5);
    const Vector rhs = random_vector(k.order(), seed);
    const Solved solved(k, rhs);
    EXPECT_GT(solved.error, 1e-10);
    const auto residual = [&](View x) {
      Vector r(k.m);
      multiply(k.jacobian, k.j, x.first(k.n), r);
      axpy(-1, View(rhs).subspan(k.n), r);
      return norm2(r);
    };
    fill(k.q, 1e-8);
    // The rows are weighted by their scales, which differ by up to a factor of 2 here.
    EXPECT_LE(residual(solved.x), 2 * residual(k.lapack_solution(rhs))) << "seed " << seed;
  }
}

TEST_P(EachShape, SingularReducedHessianGivesAFiniteDescentStep) {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    KktCase k = draw(seed);
    k.h.clear();
    Vector rhs = random_vector(k.n, seed);
    rhs.resize(k.order());
    const Solved solved(k, rhs);
    ASSERT_EQ(solved.inertia, Inertia::kCorrect) << "seed " << seed;
    EXPECT_GT(dot(rhs, solved.x), 0.1 * norm2(rhs) * norm2(solved.x)) << "seed " << seed;
    EXPECT_LE(norm_inf(View(k.times(solved.x)).subspan(k.n)), 1e-8 * norm_inf(solved.x));
  }
}

TEST_P(EachShape, RefusesEntriesThatAreNotNumbersAndRecovers) {
  KktCase k = draw(5);
  std::int64_t count = 0;
  TestControl control(GetParam().choice);
  KktSolver solver(k.hessian, k.jacobian, count, control);
  for (double* entry : {&k.h.back(), &k.j.front(), &k.p.front(), &k.q.back()}) {
    const double value = std::exchange(*entry, kNaN);
    EXPECT_EQ(solver.factor(k.matrix()), Inertia::kFailed);
    *entry = value;
    EXPECT_EQ(solver.factor(k.matrix()), Inertia::kCorrect);
  }
  Vector x(k.order(), 1);
  EXPECT_EQ(solver.solve(Vector(k.order(), kNaN), x), 1);
  EXPECT_EQ(x, Vector(k.order()));
}

TEST(Kkt, TakesEmptyBlocks) {
  EXPECT_EQ(Solved(KktCase(0, 0, {}, {}), {}).error, 0);
  for (const Index m : {2, 100}) {
    KktCase k(0, m, {}, {});
    fill(k.q, 0.5);
    EXPECT_EQ(Solved(k, Vector(m, 1)).x, Vector(m, -2));
  }
}

// Minimizing |x|^2 subject to second differences: J has singular values down to 2e-7, whose
// squares lie far below the enlarged pivots of the fixed order.
TEST(Kkt, DelaysPivotsWhenEnlargingThemSpoilsTheSolution) {
  constexpr Index kRows = 10000;
  std::vector<KktCase::Entry> upper;  // zeros, which put the constraints first in the order
  std::vector<KktCase::Entry> entries;
  for (Index i = 0; i < kRows; ++i) {
    upper.insert(upper.end(), {{i, i + 1, 0}, {i, i + 2, 0}});
    entries.insert(entries.end(), {{i, i, 1}, {i, i + 1, -2}, {i, i + 2, 1}});
  }
  KktCase k(kRows + 2, kRows, upper, entries);
  k.shift = 1;
  const Vector rhs = random_vector(k.order(), 1);
  const Solved solved(k, rhs);
  EXPECT_EQ(solved.factorizations, 2);
  EXPECT_LE(relative_distance(View(k.times(solved.x)).subspan(k.n), View(rhs).subspan(k.n)), 1e-4);
}

// Every other variable has negative curvature, and is held by two nearly parallel constraints.
TEST(Kkt, EnlargedPivotsDoNotMakeASmallMatrixNonconvex) {
  constexpr Index kPairs = 20;
  std::vector<KktCase::Entry> upper;
  std::vector<KktCase::Entry> entries;
  for (Index i = 0; i < 2 * kPairs; i += 2) {
    upper.insert(upper.end(), {{i, i, -1}, {i + 1, i + 1, 1}, {i, i + 1, 0}});
    if (i > 0) upper.insert(upper.end(), {{i - 2, i, 0}, {i - 1, i, 0}, {i - 1, i + 1, 0}});
    entries.insert(entries.end(), {{i, i + 1, 1}, {i + 1, i + 1, 1}, {i + 1, i, 1e-5}});
  }
  const KktCase k(2 * kPairs, 2 * kPairs, upper, entries);
  const Solved solved(k, Vector(k.order()));
  EXPECT_EQ(solved.inertia, Inertia::kCorrect);
  EXPECT_EQ(solved.factorizations, 2);
}

TEST(Kkt, SolvesWhenNoRowHasADiagonal) {
  const KktCase k = KktCase::mesh(9, 3, false);
  const Vector expected = random_vector(k.order(), 1);
  const Solved solved(k, k.times(expected));
  EXPECT_LE(relative_distance(solved.x, expected), 1e-9);
  EXPECT_EQ(solved.factorizations, 1);
}

TEST(Kkt, ThreadsChangeNoBitOfTheSolution) {
  KktCase k = KktCase::mesh(12, 3);
  const Vector expected = random_vector(k.order(), 1);
  const Vector rhs = k.times(expected);
  const Solved alone(k, rhs);
  EXPECT_LE(relative_distance(alone.x, expected), 1e-9);
  EXPECT_EQ(Solved(k, rhs, 2).x, alone.x);
  EXPECT_EQ(Solved(k, rhs, 5).x, alone.x);
  k.p[k.n - 1] = -100;
  EXPECT_EQ(Solved(k, rhs, 2).inertia, Inertia::kNonconvex);
}

TEST(Kkt, SolversRunInSeveralThreadsAtOnce) {
  const KktCase k = KktCase::mesh(8, 3);
  const Vector rhs = random_vector(k.order(), 1);
  std::vector<Vector> results(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (Vector& result : results) threads.emplace_back([&] { result = Solved(k, rhs).x; });
  }
  for (const Vector& result : results) EXPECT_EQ(result, Solved(k, rhs).x);
}

}  // namespace
}  // namespace keel
