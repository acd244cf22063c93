// The loss l1 of least squares.
#include "pairs/support.hpp"
#include "support/scratch_file.hpp"

namespace pairs_test {
namespace {

using keel::Input;
using keel::Output;

// 3 exp(-0.4 t) at t = 0, ..., 11, with two outliers.
double datum(int t) { return 3 * std::exp(-0.4 * t) + (t == 3 ? 2 : t == 8 ? -1 : 0); }

Solver decay(const std::string& kind) {
  constexpr int kCount = 12;
  Solver solver(2, 0);
  solver.set_option("loss", "l1");
  solver.set_start(Numbers{1, 1});
  if (kind == "expressions") {
    std::vector<Expression> residuals(kCount);
    for (int t = 0; t < kCount; ++t)
      residuals[t] = solver.variable(0) * exp(-t * solver.variable(1)) - datum(t);
    solver.set_residual_expressions(residuals);
    return solver;
  }
  solver.set_residuals(kCount, [](Input x, Output r) {
    for (int t = 0; t < kCount; ++t) r[t] = x[0] * std::exp(-t * x[1]) - datum(t);
  });
  if (kind == "differences") return solver;
  if (kind == "lbfgs") solver.set_option("hessian", "lbfgs");
  solver.set_residual_jacobian_dense([](Input x, Output a) {
    for (std::size_t t = 0; t < kCount; ++t) {
      a[2 * t] = std::exp(-x[1] * double(t));
      a[2 * t + 1] = -x[0] * double(t) * a[2 * t];
    }
  });
  return solver;
}

TEST(OneNorm, OutliersHaveNoInfluence) {
  for (const char* kind : {"expressions", "jacobian", "differences", "lbfgs"}) {
    Solver solver = decay(kind);
    ASSERT_TRUE(solves(solver)) << kind;
    EXPECT_TRUE(near(solver.solution().x, {3, 0.4})) << kind;
    EXPECT_NEAR(solver.statistic("objective"), 3, 1e-7);
    EXPECT_NEAR(solver.residuals()[3], -2, 1e-7);
  }
}

TEST(OneNorm, TheLossMayChangeBetweenSolves) {
  Solver solver = decay("jacobian");
  solver.set_option("warm_start", "yes");
  solver.set_option("loss", "squared");
  ASSERT_TRUE(solves(solver));
  EXPECT_GT(std::abs(solver.solution().x[1] - 0.4), 0.01);
  solver.set_option("loss", "l1");
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {3, 0.4}));
  ASSERT_TRUE(solves(solver));
  EXPECT_EQ(solver.statistic("iterations"), 0);
  EXPECT_THROW(solver.covariance(Indices{0}), keel::Error);
  solver.write_report(keel::test::ScratchFile("").path());
}

TEST(OneNorm, WeightsMoveTheMedianAndConstraintsHoldIt) {
  Solver solver(1, 1);
  const Expression x = solver.variable(0);
  const Expression middle = solver.parameter(2);
  solver.set_residual_expressions({x - 1, x - middle, x - 7, x - 100});
  solver.set_constraint_expressions({x});
  solver.set_constraint_bounds({}, Numbers{5});
  solver.set_option("loss", "l1");
  solver.set_residual_weights(Numbers{1, 1, 1, 0});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {2}));
  EXPECT_TRUE(near(solver.parameter_sensitivity({middle}, Numbers{1}).dx, {1}));
  solver.set_residual_weights(Numbers{1, 1, 9, 0});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {5}));
  EXPECT_TRUE(near(solver.solution().y, {1}));
  EXPECT_NEAR(solver.statistic("objective"), 4 + 3 + 3 * 2, 1e-7);
}

TEST(OneNorm, ResidualsKinksAndPairsStack) {
  for (const char* loss : {"squared", "l1"}) {
    Solver solver(3, 1);
    const auto x = solver.variables();
    solver.set_residual_expressions({x[0] - 1, x[1] - 3});
    solver.set_objective_expression(abs(abs(x[2]) - 2) + abs(x[2] - 3) / 2);
    solver.set_constraint_expressions({x[1]});
    solver.set_variable_bounds(Numbers{0, -kNone, -kNone}, {});
    solver.set_constraint_bounds(Numbers{0}, {});
    solver.set_complementarity(Indices{0}, Indices{0});
    solver.set_option("loss", loss);
    ASSERT_TRUE(solves(solver)) << loss;
    EXPECT_TRUE(near(solver.solution().x, {0, 3, 2})) << loss;
    EXPECT_NEAR(solver.statistic("objective"), loss == std::string("l1") ? 1.5 : 1, 1e-7);
  }
}

}  // namespace
}  // namespace pairs_test
