// Long work can be abandoned at any of its checks, and the solver stays usable.
#include <gtest/gtest.h>

#include "kkt/kkt_case.hpp"

namespace keel {
namespace {

// Interrupts the factorization at its first, a middle and its last check.
void expect_interruptible(const KktCase& k, Factorization choice, int threads, int least_checks) {
  const Vector expected = random_vector(k.order(), 1);
  const Vector rhs = k.times(expected);
  TestControl control(choice);
  std::int64_t count = 0;
  KktSolver solver(k.hessian, k.jacobian, count, control);
  solver.set_threads(threads);
  control.checks = 0;
  ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect);
  const int checks = control.checks;
  ASSERT_GE(checks, least_checks);

  for (const int at : {1, checks / 2, checks}) {
    control.checks = 0;
    control.interrupt_at = at;
    EXPECT_THROW(solver.factor(k.matrix()), TestControl::Interrupted) << at;
    control.interrupt_at = std::numeric_limits<int>::max();
    ASSERT_EQ(solver.factor(k.matrix()), Inertia::kCorrect) << at;
    Vector x(k.order());
    solver.solve(rhs, x);
    EXPECT_LE(relative_distance(x, expected), 1e-7) << at;
  }
}

TEST(KktInterrupt, StopsTheSimplicialKernel) {
  expect_interruptible(KktCase::random(20000, 10000, 2, 0.7, 1), Factorization::kBuiltin, 1, 3);
}

TEST(KktInterrupt, StopsWithinOneLargeFront) {
  expect_interruptible(KktCase::random(500, 1, 500, 1, 1), Factorization::kBuiltin, 1, 10);
}

TEST(KktInterrupt, StopsEveryThread) {
  expect_interruptible(KktCase::mesh(11, 3), Factorization::kBuiltin, 3, 10);
}

TEST(KktInterrupt, StopsCholmodsLdl) {
  if (!has_gpl_libraries()) GTEST_SKIP() << "built without CHOLMOD and SPQR";
  expect_interruptible(KktCase::mesh(10, 3), Factorization::kSuiteSparse, 1, 10);
}

TEST(KktInterrupt, StopsTheAnalysisBetweenItsSweeps) {
  const KktCase k = KktCase::mesh(16, 3);
  TestControl control;
  std::int64_t count = 0;
  control.interrupt_at = 5;  // past minimum degree, within the dissection
  EXPECT_THROW(KktSolver(k.hessian, k.jacobian, count, control), TestControl::Interrupted);
}

}  // namespace
}  // namespace keel
