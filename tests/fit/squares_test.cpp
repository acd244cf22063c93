// Sums of squares that Keel finds in an objective, and residuals with very many variables.
#include "fit/support.hpp"
#include "support/allocations.hpp"

namespace fit_test {
namespace {

constexpr std::size_t kSize = 3000;  // a dense Hessian would take 36 MB, and its factor as much

// The minimizer of w (x_1 + ... + x_n - 1)^2 + sum (x_j - a_j)^2.
Numbers projection(double w = 1) {
  Numbers x(kSize);
  for (std::size_t j = 0; j < kSize; ++j) x[j] = wiggle(j);
  const double shift = w * (std::accumulate(x.begin(), x.end(), 0.0) - 1) / (1 + w * kSize);
  for (double& entry : x) entry -= shift;
  return x;
}

Expression wide_objective(Solver& solver, Expression target) {
  const auto x = solver.variables();
  std::vector<Expression> terms = {pow(solver.linear_sum(Numbers(kSize, 1), x) - target, 2)};
  for (std::size_t j = 0; j < kSize; ++j) terms.push_back(pow(x[j] - wiggle(j), 2));
  return solver.linear_sum(Numbers(kSize + 1, 1), terms);
}

TEST(Squares, ALongSumThatIsSquaredMakesNoDenseHessian) {
  Solver solver(kSize, 0);
  const Expression target = solver.parameter(1);
  const Expression objective = wide_objective(solver, target);
  solver.set_objective_expression(objective);
  const keel::test::AllocationWatch watch;
  solver.set_iteration_callback([&](const Solver& solving) {
    EXPECT_NEAR(solving.statistic("objective"), solving.evaluate(objective), 1e-8);
    return true;
  });
  ASSERT_EQ(solver.solve(), Status::kSolved);
  EXPECT_LT(watch.peak_bytes(), 1e7);
  EXPECT_TRUE(near(solver.solution().x, projection(), 1e-6));
  EXPECT_NEAR(solver.parameter_sensitivity({target}, Numbers{1}).dx[5], 1.0 / (kSize + 1), 1e-12);
  EXPECT_NEAR(solver.inverse_reduced_hessian(Indices{0})[0], 0.5 * kSize / (kSize + 1), 1e-10);
}

TEST(Squares, AWideResidualByCallbacksStaysSparseToo) {
  Solver solver(kSize, 0);
  solver.set_residuals(kSize + 1, [](Input x, Output r) {
    for (std::size_t j = 0; j < kSize; ++j) r[j] = x[j] - wiggle(j);
    r[kSize] = std::accumulate(x.begin(), x.end(), -1.0);
  });
  Indices rows = all(kSize);
  Indices columns = all(kSize);
  rows.resize(2 * kSize, kSize);
  columns.insert(columns.end(), rows.begin(), rows.begin() + kSize);
  solver.set_residual_jacobian(rows, columns, [](Input, Output a) { std::ranges::fill(a, 1); });
  Numbers weights(kSize + 1, 1);
  weights.back() = 1e-3;
  solver.set_residual_weights(weights);
  const keel::test::AllocationWatch watch;
  ASSERT_EQ(solver.solve(), Status::kSolved);
  EXPECT_LT(watch.peak_bytes(), 1e7);
  EXPECT_TRUE(near(solver.solution().x, projection(1e-3), 1e-6));
}

TEST(Squares, AreRecognizedInAnySpellingAndAreNoResidualsOfTheUser) {
  Solver solver(2, 0);
  const auto x = solver.variables();
  const Expression valley = x[1] - x[0] * x[0];
  solver.set_objective_expression(7 - (-200 * (valley * valley) - 2 * pow(1 - x[0], 2)) / 2);
  solver.set_start(Numbers{-1.2, 1});
  solver.set_option("loss", "cauchy");
  solver.set_iteration_callback([&, first = true](const Solver& solving) mutable {
    if (std::exchange(first, false)) {
      EXPECT_NEAR(solving.statistic("objective"), 31.2, 1e-12);
    }
    return true;
  });
  for (const std::string method : {"auto", "regsqp", "auto"}) {
    solver.set_option("method", method);
    ASSERT_EQ(solver.solve(), Status::kSolved);
    EXPECT_EQ(solver.method(), method == "auto" ? "lm" : method);
    EXPECT_TRUE(near(solver.solution().x, {1, 1}));
    EXPECT_EQ(solver.residual_count(), 0U);
    EXPECT_TRUE(
        contains(refusal(KEEL_ERROR_STATE, [&] { solver.covariance(all(2)); }), {"no residuals"}));
  }
  solver.set_objective_expression(pow(x[0] - 2, 2) - pow(x[1], 2) + exp(x[1]) + pow(x[1], 4));
  ASSERT_EQ(solver.solve(), Status::kSolved);
  EXPECT_EQ(solver.method(), "regsqp");
}

}  // namespace
}  // namespace fit_test
