// What the KKT solver costs: fill, work and allocations.
#include <gtest/gtest.h>

#include "kkt/kkt_case.hpp"
#include "linalg/kkt/dense_kernels.hpp"
#include "linalg/kkt/ordering.hpp"
#include "linalg/kkt/worker_pool.hpp"
#include "support/allocations.hpp"

namespace keel {
namespace {

Ordering order_of(const KktCase& k) {
  return fill_reducing_order(kkt_graph(k.hessian, k.jacobian));
}

std::vector<KktCase> one_case_for_each_kernel() {
  return {KktCase::random(10, 6, 10, 0.5, 1), KktCase::random(60, 36, 2, 0.7, 1),
          KktCase::mesh(6, 3)};
}

TEST(Ordering, DenseRowsAndColumnsCauseNoFill) {
  constexpr Index kSize = 3000;
  std::vector<KktCase::Entry> entries;
  for (Index k = 1; k < kSize; ++k)
    entries.insert(entries.end(), {{0, k, 1}, {k, 0, 1}, {k, k, 1}});
  EXPECT_LE(order_of(KktCase(kSize, kSize, {}, entries)).nonzeros, 8 * kSize);
}

TEST(Ordering, DissectsA3DMesh) {
  Ordering ordering = order_of(KktCase::mesh(16, 3));
  EXPECT_LE(ordering.flops, 3.2e8);  // minimum degree alone leaves 6e8
  std::ranges::sort(ordering.order);
  EXPECT_EQ(ordering.order, natural_order(length(ordering.order)).order);
}

TEST(KktMemory, OnlyTheFirstFactorizationAllocates) {
  for (KktCase& k : one_case_for_each_kernel()) {
    std::int64_t count = 0;
    KktSolver solver(k.hessian, k.jacobian, count);
    solver.set_threads(2);
    const Vector rhs = random_vector(k.order(), 1);
    Vector x(k.order());
    solver.factor(k.matrix());

    const test::AllocationWatch watch;
    for (const double delta : {1.0, 1e-8, 0.0}) {
      fill(k.q, delta);
      ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect);
      EXPECT_LE(solver.solve(rhs, x), 1e-10);
    }
    EXPECT_EQ(watch.count(), 0);
  }
}

TEST(KktMemory, EachFailedAllocationThrowsAndLeaksNothing) {
  for (const KktCase& k : one_case_for_each_kernel()) {
    const Vector rhs = random_vector(k.order(), 1);
    Vector x(k.order());
    for (std::int64_t failing = 1, failures = 1; failures > 0; ++failing) {
      test::AllocationWatch watch;
      watch.fail_at(failing);
      try {
        std::int64_t count = 0;
        KktSolver solver(k.hessian, k.jacobian, count);
        solver.set_threads(3);
        try {
          solver.factor(k.matrix());
        } catch (const std::bad_alloc&) {
          EXPECT_EQ(watch.failures(), 1);
        }
        watch.stop_failing();
        ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect) << failing;
        EXPECT_LE(solver.solve(rhs, x), 1e-10) << failing;
      } catch (const std::bad_alloc&) {
        EXPECT_EQ(watch.failures(), 1);
      }
      ASSERT_EQ(watch.live_bytes(), 0) << failing;
      failures = watch.failures();
    }
  }
}

// Both have thousands of rows without a stable pivot: along a band, and around one dense row.
TEST(KktMemory, DelayedPivotsDoNotPileUp) {
  constexpr Index kSize = 3000;
  std::vector<KktCase::Entry> row(kSize);
  for (Index k = 0; k < kSize; ++k) row[k] = {0, k, 1};
  for (const KktCase& k :
       {KktCase::random(kSize, 2 * kSize, 2, 0.7, 1), KktCase(kSize, 1, {}, row)}) {
    const Vector rhs = random_vector(k.order(), 1);
    Vector x(k.order());
    const test::AllocationWatch watch;
    std::int64_t count = 0;
    KktSolver solver(k.hessian, k.jacobian, count);
    ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect);
    solver.solve(rhs, x);
    EXPECT_GT(count, 1);
    EXPECT_LE(watch.peak_bytes(), 2000 * k.order());
  }
}

TEST(DenseKernels, OwnLoopsAgreeWithTheBlas) {
  constexpr Index kSize = kBlasRows + kStrip + 5;
  constexpr Index kStride = kSize + 3;
  constexpr Index kColumns = 9;
  const Vector l = random_vector(kStride * kColumns, 1);
  const Vector w = random_vector(kStride * kColumns, 2);
  Vector own = random_vector(kStride * kStride, 3);
  Vector blas = own;
  update_trailing({l.data(), w.data(), kStride, kColumns}, 1, kSize, own.data(), {.blas = false});
  update_trailing({l.data(), w.data(), kStride, kColumns}, 1, kSize, blas.data(), {.blas = true});
  for (Index j = 0; j < kSize; ++j) {
    const auto lower = [j](View matrix) { return matrix.subspan(j * kStride + j, kSize - j); };
    ASSERT_LE(relative_distance(lower(own), lower(blas)), 1e-12) << j;
  }
}

TEST(WorkerPool, ThreadsRunEachTaskOnceAndPassOnExceptions) {
  WorkerPool pool(3);
  std::vector<int> runs(100);
  const auto task = [&](int k) {
    if (++runs[k] == 2 && k == 50) throw std::bad_alloc();
  };
  pool.run(length(runs), task);
  EXPECT_THROW(pool.run(length(runs), task), std::bad_alloc);
  pool.run(length(runs), task);
  EXPECT_EQ(runs, std::vector<int>(100, 3));
}

}  // namespace
}  // namespace keel
