// Which of CHOLMOD's and SPQR's kernels takes each kind of matrix. kkt_test.cpp checks their
// solutions on the cases that it shares with the built-in ones.
#include <gtest/gtest.h>

#include <filesystem>
#include <thread>

#include "kkt/kkt_case.hpp"
#include "support/allocations.hpp"

namespace keel {
namespace {

class SuiteSparse : public testing::Test {
  void SetUp() override {
    if (!has_gpl_libraries()) GTEST_SKIP() << "built without CHOLMOD and SPQR";
  }
};

struct ByLibrary : Solved {
  ByLibrary(const KktCase& k, View rhs) : Solved(k, rhs, 1, Factorization::kSuiteSparse) {
    EXPECT_EQ(control.builtin_runs(), 0);
  }
};

KktCase definite(Index n = 150) { return KktCase::random(n, 0, n, 0.3, 1); }

KktCase least_squares() {
  KktCase k = KktCase::mesh(4, 2);
  k.h.clear();
  return k;
}

// More rows than variables, and with a random right-hand side they contradict each other.
KktCase rank_deficient() { return KktCase::random(8, 12, 2, 0.7, 1); }

void expect_solved_by(Kernel kernel, const KktCase& k) {
  const Vector expected = random_vector(k.order(), 1);
  const ByLibrary solved(k, k.times(expected));
  EXPECT_LE(relative_distance(solved.x, expected), 1e-8) << kernel_name(kernel);
  EXPECT_EQ(solved.control.runs(kernel), 1) << kernel_name(kernel);
  EXPECT_EQ(solved.factorizations, 1) << kernel_name(kernel);
}

TEST_F(SuiteSparse, EachKindOfMatrixHasItsKernel) {
  expect_solved_by(Kernel::kCholmodLdl, KktCase::mesh(6, 3));
  expect_solved_by(Kernel::kCholmodCholesky, definite());
  expect_solved_by(Kernel::kSpqrLeastSquares, least_squares());

  const KktCase k = rank_deficient();
  EXPECT_GT(ByLibrary(k, random_vector(k.order(), 1)).control.runs(Kernel::kSpqrSquare), 0);
}

TEST_F(SuiteSparse, CholeskyTellsIndefiniteFromSemidefinite) {
  constexpr Index kOrder = 100;
  std::vector<KktCase::Entry> ones;
  for (Index column = 0; column < kOrder; ++column) {
    for (Index row = 0; row <= column; ++row) ones.push_back({row, column, 1});
  }
  KktCase k(kOrder, 0, ones, {});
  const Vector rhs = random_vector(kOrder, 1);
  const ByLibrary semidefinite(k, rhs);
  EXPECT_EQ(semidefinite.inertia, Inertia::kCorrect);
  EXPECT_GT(semidefinite.control.runs(Kernel::kCholmodCholesky), 0);
  EXPECT_GT(dot(rhs, semidefinite.x), 0.1 * norm2(rhs) * norm2(semidefinite.x));
  k.shift = -1e-9;
  EXPECT_EQ(ByLibrary(k, rhs).inertia, Inertia::kNonconvex);
}

// The dense column would make R a full triangle of order 4000.
TEST_F(SuiteSparse, ADenseColumnKeepsLeastSquaresFromQr) {
  constexpr Index kRows = 4000;
  std::vector<KktCase::Entry> entries;
  for (Index i = 0; i < kRows; ++i) entries.insert(entries.end(), {{i, i, 1}, {i, kRows, 1}});
  KktCase k(kRows + 1, kRows, {}, entries);
  k.h.clear();
  k.shift = 1;
  expect_solved_by(Kernel::kCholmodLdl, k);
}

TEST_F(SuiteSparse, CholeskyStartsNoOpenMpWorkers) {
  const std::filesystem::path tasks = "/proc/self/task";
  if (!std::filesystem::exists(tasks)) GTEST_SKIP() << "the system does not list its threads";
  const auto count = [&] { return std::distance(std::filesystem::directory_iterator(tasks), {}); };
  // OpenMP keeps its workers for each thread that has used them, so this one must be new.
  const std::jthread fresh([&] {
    const auto before = count();
    expect_solved_by(Kernel::kCholmodCholesky, definite(300));
    EXPECT_LE(count(), before);
  });
}

TEST_F(SuiteSparse, TheChoiceMayChangeBetweenFactorizations) {
  const KktCase k = KktCase::mesh(6, 2);
  const Vector expected = random_vector(k.order(), 1);
  TestControl control;
  std::int64_t count = 0;
  KktSolver solver(k.hessian, k.jacobian, count, control);
  for (const auto choice :
       {Factorization::kSuiteSparse, Factorization::kBuiltin, Factorization::kSuiteSparse}) {
    control.choice = choice;
    Vector x(k.order());
    ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect);
    solver.solve(k.times(expected), x);
    EXPECT_LE(relative_distance(x, expected), 1e-8);
  }
  EXPECT_EQ(control.builtin_runs(), 1);
  EXPECT_EQ(control.runs(Kernel::kCholmodLdl), 2);
}

// A new analysis would allocate; so would a new factor.
TEST_F(SuiteSparse, LdlReusesItsAnalysisAndItsMemory) {
  KktCase k = KktCase::mesh(6, 3);
  TestControl control(Factorization::kSuiteSparse);
  std::int64_t count = 0;
  const test::AllocationWatch watch;
  KktSolver solver(k.hessian, k.jacobian, count, control);
  solver.factor(k.matrix());
  const std::int64_t allocations = watch.count();
  fill(k.q, 1e-4);
  EXPECT_EQ(solver.factor(k.matrix()), Inertia::kCorrect);
  EXPECT_EQ(watch.count(), allocations);
}

TEST_F(SuiteSparse, OnlyItsOwnFactorizationsAllocateInIt) {
  const KktCase k = KktCase::mesh(6, 3);
  const Vector rhs = random_vector(k.order(), 1);
  const test::AllocationWatch watch;
  EXPECT_EQ(Solved(k, rhs).control.runs(Kernel::kMultifrontal), 1);
  EXPECT_EQ(watch.suitesparse_count(), 0);
  const ByLibrary by_library(k, rhs);
  EXPECT_GT(watch.suitesparse_count(), 0);
}

TEST_F(SuiteSparse, EachFailedAllocationThrowsAndLeaksNothing) {
  for (const KktCase& k : {definite(60), least_squares(), rank_deficient()}) {
    const Vector rhs = random_vector(k.order(), 1);
    const Vector expected = ByLibrary(k, rhs).x;
    Vector x(k.order());
    for (std::int64_t failing = 1, failures = 1; failures > 0; ++failing) {
      test::AllocationWatch watch;
      {
        TestControl control(Factorization::kSuiteSparse);
        std::int64_t count = 0;
        KktSolver solver(k.hessian, k.jacobian, count, control);
        const auto solve = [&] {
          ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect) << failing;
          solver.solve(rhs, x);
        };
        watch.fail_at(watch.count() + failing);
        try {
          solve();
        } catch (const std::bad_alloc&) {
          solve();
        }
        watch.stop_failing();
      }
      ASSERT_EQ(watch.live_bytes(), 0) << failing;
      ASSERT_LE(relative_distance(x, expected), 1e-4) << failing;
      failures = watch.failures();
    }
  }
}

}  // namespace
}  // namespace keel
