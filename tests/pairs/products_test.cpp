// Pairs that are written by hand, as products.
#include "pairs/support.hpp"

namespace pairs_test {
namespace {

bool took_pairs(const Solver& solver) {
  return solver.message().find("The pairs hold") != std::string::npos;
}

// minimize (a - 1)^2 + (b - 2)^2 with a, b >= 0, and one constraint.
template <class Row>
Solver with_row(Row row, double lower, double upper) {
  Solver solver(2, 1);
  const auto x = solver.variables();
  solver.set_objective_expression(square(x[0] - 1) + square(x[1] - 2));
  solver.set_constraint_expressions({row(x[0], x[1])});
  solver.set_variable_bounds(Numbers{0, 0}, {});
  solver.set_constraint_bounds(Numbers{lower}, Numbers{upper});
  return solver;
}

TEST(WrittenProducts, MultipliersAreThoseOfTheProduct) {
  for (const double factor : {1.0, 5.0, -2.0}) {
    for (const bool equation : {false, true}) {
      Solver solver =
          with_row([&](auto a, auto b) { return factor * a * b + 3; },
                   equation || factor < 0 ? 3 : -kNone, equation || factor > 0 ? 3 : kNone);
      ASSERT_TRUE(solves(solver));
      EXPECT_TRUE(took_pairs(solver));
      const keel::Solution found = solver.solution();
      EXPECT_TRUE(near(found.x, {0, 2}));
      EXPECT_TRUE(near(found.y, {1 / factor}));
      EXPECT_TRUE(near(found.z, {0, 0}));
    }
  }
}

TEST(WrittenProducts, TheBoundsDecideBetweenSolves) {
  Solver solver = with_row([](auto a, auto b) { return a * b; }, -kNone, 0);
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(took_pairs(solver));
  solver.set_constraint_bounds({}, Numbers{2.5});
  ASSERT_TRUE(solves(solver));
  EXPECT_FALSE(took_pairs(solver));
  EXPECT_TRUE(near(solver.solution().x, {1, 2}));
  solver.set_constraint_bounds(Numbers{0}, {});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {1, 2}));
  solver.set_constraint_bounds({}, Numbers{0});
  solver.set_variable_bounds(Numbers{-1, 0}, {});
  ASSERT_TRUE(solves(solver));
  EXPECT_FALSE(took_pairs(solver));
  solver.set_variable_bounds(Numbers{0, 0}, {});
  solver.set_option("reformulate", "no");
  solver.solve();
  EXPECT_FALSE(took_pairs(solver));
}

TEST(WrittenProducts, FactorsMayBeShiftedBoundsOrOtherConstraints) {
  Solver solver(3, 2);
  const auto x = solver.variables();
  solver.set_objective_expression(square(x[0] - 2) + square(x[1] - 1) + square(x[2] - 4));
  const Expression pairs =
      (x[0] - 1) * (2 * (x[1] + exp(x[2] - 4)) - 2) + (5 - x[2]) * (x[2] - 3.5);
  solver.set_constraint_expressions({pairs, exp(x[2] - 4) + x[1]});
  solver.set_variable_bounds(Numbers{1, -kNone, 3.5}, Numbers{kNone, kNone, 5});
  solver.set_constraint_bounds(Numbers{-kNone, 1}, Numbers{0, kNone});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(took_pairs(solver));
  const auto [at, y, z] = solver.solution();
  const double e = std::exp(-0.5);
  EXPECT_TRUE(near(at, {2, 1 - e, 3.5}));
  EXPECT_TRUE(y[0] >= 0 && y[1] <= 1e-9 && z[2] <= 1e-9);
  EXPECT_NEAR(2 * (at[1] - 1) + 2 * y[0] + y[1], 0, 1e-7);
  EXPECT_NEAR(-1 + y[0] * (2 * e + 1.5) + y[1] * e + z[2], 0, 1e-7);
}

TEST(WrittenProducts, ASumWithBothSignsIsNoSetOfPairs) {
  Solver solver(3, 1);
  const auto x = solver.variables();
  solver.set_objective_expression(square(x[0] - 1) + square(x[1] - 1) + square(x[2] - 2));
  solver.set_constraint_expressions({x[0] * x[1] - x[0] * x[2]});
  solver.set_variable_bounds(Numbers{0, 0, 0}, {});
  solver.set_constraint_bounds({}, Numbers{0});
  solver.set_start(Numbers{1, 1, 1});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {1, 1, 2}));
}

// A fine string on a wavy floor. Where it lifts off, both gaps are tiny, and the first branch that
// is tried misses feasibility by 1e-6.
TEST(WrittenProducts, ANearlyFeasibleBranchIsNotTheEnd) {
  constexpr int kNodes = 10'000;
  constexpr double kStep = 1.0 / (kNodes + 1);
  Solver solver(kNodes, std::int64_t{2} * kNodes);
  const auto u = solver.variables();
  std::vector<Expression> rows(solver.m());
  Numbers floor(kNodes);
  Numbers lower(solver.m());
  Numbers upper(solver.m());
  for (int k = 0; k < kNodes; ++k) {
    floor[k] = -0.3 + 0.1 * std::sin(14 * kStep * k);
    rows[k] =
        (2 * u[k] - (k > 0 ? u[k - 1] : 0) - (k + 1 < kNodes ? u[k + 1] : 0)) / kStep + 10 * kStep;
    rows[kNodes + k] = (u[k] - floor[k]) * rows[k];
    lower[kNodes + k] = -kNone;
    upper[k] = kNone;
  }
  solver.set_constraint_expressions(rows);
  solver.set_variable_bounds(floor, {});
  solver.set_constraint_bounds(lower, upper);
  ASSERT_TRUE(solves(solver));
  const Numbers x = solver.solution().x;
  const Numbers c = solver.constraint_values();
  double worst = 0;
  for (int k = 0; k < kNodes; ++k)
    worst = std::max(worst, std::abs(std::min(x[k] - floor[k], c[k])));
  EXPECT_LE(worst, 1e-8);
}

// At the solution of Scholtes's example, the origin, the product has no multiplier.
TEST(WrittenProducts, AtACornerTheMultipliersHoldAtTheReturnedPoint) {
  Solver solver(3, 3);
  const auto x = solver.variables();
  solver.set_objective_expression(x[0] + x[1] - x[2]);
  solver.set_constraint_expressions({x[0] * x[1], 4 * x[0] - x[2], 4 * x[1] - x[2]});
  solver.set_variable_bounds(Numbers{0, 0, -kNone}, {});
  solver.set_constraint_bounds(Numbers{-kNone, 0, 0}, Numbers{0, kNone, kNone});
  ASSERT_TRUE(solves(solver));
  const auto [at, y, z] = solver.solution();
  EXPECT_TRUE(near(at, {0, 0, 0}, 1e-10));
  EXPECT_TRUE(y[0] > 0 && z[0] <= 1e-9 && z[1] <= 1e-9);
  EXPECT_NEAR(1 + y[0] * at[1] + 4 * y[1] + z[0], 0, 1e-7);
  EXPECT_NEAR(1 + y[0] * at[0] + 4 * y[2] + z[1], 0, 1e-7);
}

}  // namespace
}  // namespace pairs_test
