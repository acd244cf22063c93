// A problem is solved through a reformulation, and the user sees only what they wrote.
#include "pairs/support.hpp"
#include "support/contains.hpp"
#include "support/scratch_file.hpp"

namespace pairs_test {
namespace {

using keel::test::contains;

// minimize (u - 1)^2 + (v - target)^2   with   0 <= v  complementing  v + 2 - u >= 0.
// For a target of 4 the solution lies on v = u - 2, at (3.5, 1.5).
struct Wedge {
  Wedge() {
    const auto x = solver.variables();
    solver.set_objective_expression(square(x[0] - 1) + square(x[1] - target));
    solver.set_constraint_expressions({x[1] + 2 - x[0]});
    solver.set_variable_bounds(Numbers{-kNone, 0}, {});
    solver.set_constraint_bounds(Numbers{0}, {});
    solver.set_complementarity(Indices{1}, Indices{0});
    solver.set_start(Numbers{4, 2});
  }

  Solver solver{2, 1};
  Expression target = solver.parameter(4);
};

TEST(Seam, TheSolutionIsInTheUsersTerms) {
  Wedge model;
  ASSERT_TRUE(solves(model.solver));
  const keel::Solution found = model.solver.solution();
  EXPECT_TRUE(near(found.x, {3.5, 1.5}));
  EXPECT_TRUE(near(found.y, {5}));  // the sign that an inequality could not have
  EXPECT_TRUE(near(found.z, {0, 0}));
  EXPECT_NEAR(model.solver.statistic("objective"), 12.5, 1e-7);
}

TEST(Seam, TheIterationCallbackSeesTheUsersPoint) {
  Wedge model;
  int seen = 0;
  model.solver.set_iteration_callback([&](const Solver& solver) {
    const Numbers x = solver.solution().x;
    EXPECT_NEAR(solver.constraint_values()[0], x[1] + 2 - x[0], 1e-12);
    EXPECT_NEAR(solver.statistic("objective"), std::pow(x[0] - 1, 2) + std::pow(x[1] - 4, 2),
                1e-12);
    ++seen;
    return true;
  });
  ASSERT_TRUE(solves(model.solver));
  EXPECT_GT(seen, 3);
}

TEST(Seam, AWarmStartKeepsTheAddedVariablesAndTheAnalysis) {
  Wedge model;
  ASSERT_TRUE(solves(model.solver));
  const double cold = model.solver.statistic("iterations");
  model.solver.set_option("warm_start", "yes");
  model.solver.set_parameter(model.target, 4.2);
  ASSERT_TRUE(solves(model.solver));
  EXPECT_TRUE(near(model.solver.solution().x, {3.6, 1.6}));
  EXPECT_LT(model.solver.statistic("iterations"), cold / 2);
  EXPECT_EQ(model.solver.statistic("analyses"), 0);
}

TEST(Seam, BoundsMayChangeTheKindOfAPair) {
  Wedge model;
  ASSERT_TRUE(solves(model.solver));
  model.solver.set_option("warm_start", "yes");
  model.solver.set_variable_bounds(Numbers{-kNone, 0}, Numbers{kNone, 1});
  model.solver.set_constraint_bounds(Numbers{0}, Numbers{0});
  ASSERT_TRUE(solves(model.solver));
  EXPECT_TRUE(near(model.solver.solution().x, {3, 1}, 1e-6));
  model.solver.set_complementarity({}, {});
  model.solver.set_constraint_bounds(Numbers{0}, {});
  ASSERT_TRUE(solves(model.solver));
  EXPECT_TRUE(near(model.solver.solution().x, {1, 1}));
}

TEST(Seam, MultistartListsTheUsersSolutions) {
  for (const char* threads : {"1", "2"}) {
    Wedge model;
    model.solver.set_option("multistart", "12");
    model.solver.set_option("threads", threads);
    ASSERT_TRUE(solves(model.solver));
    EXPECT_TRUE(near(model.solver.local_solutions().at(0).x, {3.5, 1.5}));
    EXPECT_EQ(model.solver.statistic("starts"), 12);
    EXPECT_TRUE(near(model.solver.sensitivity({}, Numbers{1}).dx, {-0.5, 0.5}));
  }
}

TEST(Seam, SensitivitiesAreThoseOfTheBranch) {
  Wedge model;
  ASSERT_TRUE(solves(model.solver));
  EXPECT_TRUE(near(model.solver.parameter_sensitivity({model.target}, Numbers{1}).dx, {0.5, 0.5}));
  EXPECT_TRUE(near(model.solver.parameter_sensitivity_adjoint(Numbers{1, 1}, {model.target}), {1}));
  EXPECT_TRUE(near(model.solver.sensitivity_adjoint(Numbers{1, 0}).by_constraint_shift, {-0.5}));
  EXPECT_TRUE(near(model.solver.inverse_reduced_hessian(Indices{0}), {0.25}));
  EXPECT_EQ(model.solver.find_weakly_active().variables, (std::vector{0, 0}));
  const keel::test::ScratchFile report("");
  model.solver.write_report(report.path());
}

TEST(Seam, AConflictNamesTheUsersBounds) {
  Wedge model;
  model.solver.set_variable_names({"u", "v"});
  model.solver.set_constraint_names({"gap"});
  model.solver.set_variable_bounds(Numbers{9, 0}, Numbers{kNone, 1});
  ASSERT_EQ(model.solver.solve(), Status::kInfeasible);
  EXPECT_TRUE(contains(model.solver.message(), {"constraint gap >= 0", "variable u >= 9"}));
  const keel::Conflict conflict = model.solver.find_conflict();
  EXPECT_EQ(conflict.variables, (std::vector{KEEL_LOWER_BOUND, KEEL_UPPER_BOUND}));
  EXPECT_EQ(conflict.constraints, (std::vector{KEEL_LOWER_BOUND}));
}

}  // namespace
}  // namespace pairs_test
