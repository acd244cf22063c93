// Failing allocations and stops, in a solve that has every reformulation.
#include "pairs/support.hpp"
#include "support/allocations.hpp"

namespace pairs_test {
namespace {

struct Counter {
  int calls = 0;
  int stop_at = -1;
};

int counted_square(const double* u, double* value, double* gradient, double* hessian, void* user) {
  auto& counter = *static_cast<Counter*>(user);
  *value = u[0] * u[0];
  if (gradient != nullptr) gradient[0] = 2 * u[0];
  if (hessian != nullptr) hessian[0] = 2;
  return counter.calls++ == counter.stop_at ? KEEL_STOP : KEEL_OK;
}

// Scholtes's corner, which needs the search of all branches, beside a kink and a residual.
Solver stacked(Counter& counter) {
  Solver solver(5, 3);
  const auto x = solver.variables();
  const keel::DefinedFunction squared(
      solver.handle(),
      keel_define_function(solver.handle(), "squared", 1, 2, counted_square, &counter));
  solver.set_objective_expression(x[0] + x[1] - x[2] + abs(squared(x[3]) - 4));
  solver.set_constraint_expressions({x[0] * x[1], 4 * x[0] - x[2], 4 * x[1] - x[2]});
  solver.set_residual_expressions({x[4] - 3});
  solver.set_variable_bounds(Numbers{0, 0, -kNone, 1, -kNone}, {});
  solver.set_constraint_bounds(Numbers{-kNone, 0, 0}, Numbers{0, kNone, kNone});
  solver.set_option("loss", "l1");
  solver.set_option("branch_search", "4");
  return solver;
}

const Numbers kSolution{0, 0, 0, 2, 3};

// The first allocations fail one by one, and later ones at growing distances.
TEST(PairFaults, AnAllocationMayFail) {
  for (int k = 1;; k += 1 + k / 400) {
    keel::test::AllocationWatch watch;
    {
      Counter counter;
      Solver solver = stacked(counter);
      watch.fail_at(watch.count() + k, k % 2 == 0);
      const int status = keel_solve(solver.handle());
      watch.stop_failing();
      if (watch.failures() == 0) return;
      ASSERT_TRUE(status == KEEL_SOLVED || status == KEEL_ERROR_MEMORY) << k << solver.message();
      ASSERT_TRUE(solves(solver)) << k;
      ASSERT_TRUE(near(solver.solution().x, kSolution)) << k;
    }
    ASSERT_EQ(watch.live_bytes(), 0) << k;
  }
}

TEST(PairFaults, AnyCallMayStopTheSolve) {
  for (int k = 0;; ++k) {
    Counter counter{.stop_at = k};
    Solver solver = stacked(counter);
    const Status status = solver.solve();
    if (counter.calls <= k) return;
    ASSERT_EQ(status, Status::kStopped) << k;
    ASSERT_EQ(counter.calls, k + 1);
    ASSERT_TRUE(solves(solver)) << k;
    ASSERT_TRUE(near(solver.solution().x, kSolution)) << k;
  }
}

}  // namespace
}  // namespace pairs_test
