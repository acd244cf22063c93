// Misuse, callbacks that misbehave, and memory.
#include "fit/support.hpp"
#include "support/allocations.hpp"

namespace fit_test {
namespace {

using keel::test::AllocationWatch;

TEST(Misuse, IsRefusedByItsCauseAndLeavesTheHandleUsable) {
  const Decay decay;
  Solver solver(3, 0);
  const auto refuses = [&](int code, const char* cause, auto action) {
    EXPECT_TRUE(contains(refusal(code, action), {cause}));
  };
  refuses(KEEL_ERROR_STATE, "keel_set_residuals", [&] { solver.set_residual_jacobian_dense({}); });
  refuses(KEEL_ERROR_STATE, "keel_set_residuals", [&] { solver.covariance(all(3)); });
  refuses(KEEL_ERROR_ARGUMENT, "count", [&] { solver.set_residuals(-1, [](Input, Output) {}); });
  refuses(KEEL_ERROR_ARGUMENT, "values", [&] { solver.set_residuals(1, {}); });
  const keel_expr first = keel_variable(solver.handle(), 0);
  const keel_expr condition = keel_apply(solver.handle(), KEEL_OP_NOT, 1, &first);
  refuses(KEEL_ERROR_ARGUMENT, "condition",
          [&] { solver.set_residual_expressions({Expression(solver.handle(), condition)}); });
  solver.set_option("method", "lm");
  refuses(KEEL_ERROR_UNSUPPORTED, "method=regsqp", [&] { solver.solve(); });
  decay.give_to(solver, Way::kExpressions);
  refuses(KEEL_ERROR_STATE, "expressions", [&] { solver.set_residual_jacobian_dense({}); });
  decay.give_to(solver);
  refuses(KEEL_ERROR_ARGUMENT, "entry 1 has row 20", [&] {
    solver.set_residual_jacobian(Indices{0, 20}, Indices{0, 0});
  });
  refuses(KEEL_ERROR_ARGUMENT, "column -1",
          [&] { solver.set_residual_jacobian(Indices{0}, Indices{-1}); });
  refuses(KEEL_ERROR_ARGUMENT, "both",
          [&] { solver.set_residual_jacobian_products([](Input, Input, Output) {}, {}); });
  refuses(KEEL_ERROR_ARGUMENT, "residual 0",
          [&] { solver.set_residual_weights(Numbers(Decay::kCount, -1)); });
  refuses(KEEL_ERROR_STATE, "keel_solve", [&] { solver.residuals(); });
  solver.set_start(Numbers{1, 1, 1});
  solver.set_number_option("max_iter", 1);
  EXPECT_EQ(solver.solve(), Status::kIterationLimit);
  EXPECT_EQ(solver.residuals().size(), Decay::kCount);
  refuses(KEEL_ERROR_STATE, "iteration_limit", [&] { solver.covariance(all(3)); });
  solver.set_number_option("max_iter", 100);
  ASSERT_TRUE(solves(solver));
  refuses(KEEL_ERROR_ARGUMENT, "variable 3", [&] { solver.covariance(Indices{3}); });
  solver.set_residual_weights({});
  refuses(KEEL_ERROR_STATE, "changed", [&] { solver.covariance(all(3)); });

  solver.set_residuals(0, {});
  solver.set_option("method", "auto");
  ASSERT_TRUE(solves(solver));
  EXPECT_EQ(solver.statistic("objective"), 0);
}

TEST(Faults, AResidualThatIsUndefinedIsNamed) {
  Solver solver(1, 0);
  solver.set_residuals(3, [](Input x, Output r) {
    std::ranges::copy(Numbers{x[0], 1, NAN}, r.begin());
  });
  EXPECT_EQ(solver.solve(), Status::kEvaluationFailed);
  EXPECT_TRUE(contains(solver.message(), {"NaN for residual 2"}));
}

TEST(Faults, AWrongJacobianIsNamed) {
  const Decay decay;
  Solver solver = decay.solver();
  solver.set_residual_jacobian_dense([](Input x, Output a) {
    for (std::size_t k = 0; k < a.size(); ++k)
      a[k] = (k == 16 ? -30 : 1) * Decay::slope(x, k / 3, k % 3);
  });
  EXPECT_EQ(solver.solve(), Status::kStalled);
  EXPECT_TRUE(contains(solver.message(), {"residual 5 and variable 1"}));
  solver.set_option("check_derivatives", "yes");
  EXPECT_TRUE(contains(refusal(KEEL_ERROR_ARGUMENT, [&] { solver.solve(); }),
                       {"residual 5 and variable 1"}));
}

TEST(Faults, EachCallMayStopOrBeUndefined) {
  const Decay decay(1);
  for (const char* system : {"auto", "augmented"}) {
    Solver solver = decay.solver();
    solver.set_option("fit_system", system);
    int calls = 0;
    int faulty = 0;
    bool stop = false;
    solver.set_new_point_callback([&](Input) {
      EXPECT_FALSE(stop && calls >= faulty) << "a callback ran after the stop";
      if (++calls != faulty) return;
      if (stop) throw std::runtime_error("stop");
      throw keel::Undefined{};
    });
    ASSERT_TRUE(solves(solver));
    const Numbers expected = solver.solution().x;
    for (const int total = calls; ++faulty <= total;) {
      calls = 0;
      stop = true;
      EXPECT_THROW(solver.solve(), std::runtime_error);
      calls = 0;
      stop = false;
      ASSERT_TRUE(solves(solver)) << faulty;
      EXPECT_TRUE(near(solver.solution().x, expected, 1e-6));
    }
  }
}

TEST(Memory, EachAllocationMayFail) {
  const Decay decay(1);
  for (const Way way : {Way::kByColumns, Way::kDifferences, Way::kExpressions}) {
    Numbers expected;
    for (std::int64_t k = 0;; ++k) {
      Solver solver = decay.solver(way, 1);
      solver.set_constraints([](Input x, Output c) { c[0] = x[0] * x[1] - 2; });
      const Indices variables = all(3);
      Numbers errors(3);
      AllocationWatch watch;
      if (k > 0) watch.fail_at(k);
      int code = keel_solve(solver.handle());
      if (code >= 0)
        code = keel_get_standard_errors(solver.handle(), 3, variables.data(), errors.data());
      watch.stop_failing();
      if (k == 0) expected = errors;
      if (k > 0 && watch.failures() == 0) break;
      ASSERT_TRUE(code == KEEL_OK || code == KEEL_ERROR_MEMORY) << k << solver.message();
      ASSERT_TRUE(solves(solver));
      ASSERT_TRUE(near(solver.standard_errors(variables), expected, 1e-6)) << k;
    }
  }
}

TEST(Memory, ASecondSolveAllocatesNothing) {
  const Decay decay(1);
  Solver solver = decay.solver();
  ASSERT_TRUE(solves(solver) && solves(solver));
  const AllocationWatch watch;
  keel_solve(solver.handle());
  EXPECT_EQ(watch.count(), 0);
}

TEST(Memory, ManyResidualsTakeLittleMoreThanTheirJacobian) {
  constexpr std::size_t kRows = 6000;
  constexpr std::size_t kColumns = 20;
  Numbers a(kRows * kColumns);
  for (std::size_t k = 0; k < a.size(); ++k) a[k] = wiggle(k) + (k % 21 == 0 ? 1 : 0);
  for (const bool differences : {false, true}) {
    const AllocationWatch watch;
    Solver solver(kColumns, 0);
    solver.set_residuals(kRows, [&](Input x, Output r) {
      for (std::size_t i = 0; i < kRows; ++i) {
        const double* const row = &a[i * kColumns];
        double sum = -row[3] - 2 * row[19];
        for (std::size_t j = 0; j < kColumns; ++j) sum += row[j] * x.data()[j];
        r[i] = sum;
      }
    });
    if (!differences)
      solver.set_residual_jacobian_dense(
          [&](Input, Output out) { std::ranges::copy(a, out.begin()); });
    ASSERT_TRUE(solves(solver));
    EXPECT_NEAR(solver.solution().x[19], 2, 1e-8);
    EXPECT_LT(watch.peak_bytes(), (differences ? 2 : 1.5) * sizeof(double) * a.size());
  }
}

}  // namespace
}  // namespace fit_test
