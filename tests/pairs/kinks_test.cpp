// abs, min and max in expressions.
#include "pairs/support.hpp"
#include "support/contains.hpp"

namespace pairs_test {
namespace {

using keel::test::contains;

enum class Form { kAsWritten, kEpigraph, kPairs };

// Solves, and tells from the log and the message how.
Form form_of_solve(Solver& solver) {
  std::string log;
  solver.set_log_callback([&](int, std::string_view line) { log += line; });
  solver.set_option("print_level", "2");
  EXPECT_TRUE(solves(solver));
  solver.set_option("print_level", "0");
  solver.set_log_callback([](int, std::string_view) {});
  if (log.find("Keel has added") == std::string::npos) return Form::kAsWritten;
  return log.find("The pairs hold") == std::string::npos ? Form::kEpigraph : Form::kPairs;
}

using Function = Expression (*)(Expression);

Solver minimizing(Function f, double lower = -9, double upper = 9) {
  Solver solver(1, 0);
  solver.set_objective_expression(f(solver.variable(0)));
  solver.set_variable_bounds(Numbers{lower}, Numbers{upper});
  solver.set_start(Numbers{0.5});
  return solver;
}

TEST(Kinks, EachUseGetsItsFormAndItsMinimum) {
  using enum Form;
  using E = Expression;
  struct Case {
    Function f;
    Form form;
    double x;
  };
  for (int k = 0;
       const auto& [f, form, x] : std::initializer_list<Case>{
           {[](E u) { return abs(u - 3); }, kEpigraph, 3},
           {[](E u) { return exp(abs(u - 3) / 2) - min(u, 3); }, kEpigraph, 3},
           {[](E u) { return max(max(u - 1, 5 - u), max(u / 2, -u)); }, kEpigraph, 3},
           {[](E u) { return -log(20 - abs(u + 1)); }, kEpigraph, -1},
           {[](E u) { return (u + 10) * abs(u - 1); }, kPairs, 1},
           {[](E u) { return square(u - 1) - abs(u); }, kPairs, 1.5},
           {[](E u) { return abs(abs(u + 8) - 10); }, kPairs, 2},
           {[](E u) { return square(min(min(u, 2 * u), 7 - u / 9) - 3); }, kPairs, 3},
           {[](E u) { return square(u * abs(u) - 4); }, kAsWritten, 2},
           {[](E u) { return square(3 * (u + 1) * abs(-2 - 2 * u) - 54); }, kAsWritten, 2},
           {[](E u) { return square(pow(abs(u), 0.852) * u - 1); }, kAsWritten, 1},
           {[](E u) { return square(max(0, u - 1)) - u; }, kAsWritten, 1.5},
           {[](E u) { return pow(abs(u), 3) - 3 * u; }, kAsWritten, 1},
           {[](E u) { return where(abs(u) < 2, square(u), 4 * abs(u) - 4) - u; }, kAsWritten,
            0.5}}) {
    SCOPED_TRACE(k++);
    Solver solver = minimizing(f);
    EXPECT_EQ(form_of_solve(solver), form);
    EXPECT_TRUE(near(solver.solution().x, {x}, 1e-6));
    EXPECT_NEAR(solver.statistic("objective"), solver.evaluate(f(solver.variable(0))), 1e-12);
  }
}

// With the epigraph t >= |x - 1|, the point (u, t) = (0, 5) would be a solution.
TEST(Kinks, AFactorThatMayVanishNeedsAPair) {
  Solver solver(2, 0);
  const auto x = solver.variables();
  solver.set_objective_expression(x[0] * abs(x[1] - 1) - x[0] + square(x[1] - 1));
  solver.set_variable_bounds(Numbers{0, -9}, Numbers{2, 9});
  solver.set_start(Numbers{0, 6});
  EXPECT_EQ(form_of_solve(solver), Form::kPairs);
  EXPECT_TRUE(near(solver.solution().x, {2, 1}));
  solver.set_variable_bounds(Numbers{1, -9}, Numbers{2, 9});
  EXPECT_EQ(form_of_solve(solver), Form::kEpigraph);
}

TEST(Kinks, TheFormFollowsParametersAndBounds) {
  Solver solver(2, 1);
  const auto x = solver.variables();
  const Expression fee = solver.parameter(1);
  solver.set_objective_expression(square(x[0] - 0.2) + fee * abs(x[0]) + square(x[1] - 1));
  solver.set_constraint_expressions({max(max(x[1], -x[1] - 9), x[1] / 2)});
  solver.set_constraint_bounds({}, Numbers{3});
  solver.set_option("warm_start", "yes");
  EXPECT_EQ(form_of_solve(solver), Form::kEpigraph);
  EXPECT_TRUE(near(solver.solution().x, {0, 1}));
  EXPECT_TRUE(near(solver.constraint_values(), {1}));  // not its upper estimate
  solver.set_parameter(fee, -1);
  EXPECT_EQ(form_of_solve(solver), Form::kPairs);
  EXPECT_TRUE(near(solver.solution().x, {0.7, 1}));
  EXPECT_TRUE(near(solver.parameter_sensitivity({fee}, Numbers{1}).dx, {-0.5, 0}));
  EXPECT_TRUE(near(solver.parameter_sensitivity({solver.parameter(2)}, Numbers{1}).dx, {0, 0}));
  solver.set_constraint_bounds(Numbers{2}, Numbers{3});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {0.7, 2}));
  EXPECT_TRUE(near(solver.solution().y, {-2}));
}

TEST(Kinks, CallbacksMayGiveTheOtherFunctions) {
  using keel::Input;
  using keel::Output;
  for (const bool derivatives : {false, true}) {
    Solver rows(2, 1);
    rows.set_objective_expression(abs(rows.variable(0)) + 3 * abs(rows.variable(1)));
    rows.set_constraints([](Input x, Output c) { c[0] = x[0] + x[1] - 2; });
    if (derivatives) rows.set_jacobian_dense([](Input, Output j) { j[0] = j[1] = 1; });
    ASSERT_TRUE(solves(rows));
    EXPECT_TRUE(near(rows.solution().x, {2, 0}, 1e-6));
    EXPECT_TRUE(near(rows.solution().y, {-1}, 1e-6));

    Solver objective(2, 1);
    const auto g = [](Input, Output out) { out[0] = -2, out[1] = -1; };
    objective.set_objective([](Input x) { return -2 * x[0] - x[1]; },
                            derivatives ? g : Solver::Values());
    objective.set_constraint_expressions({abs(objective.variable(0)) + abs(objective.variable(1))});
    objective.set_constraint_bounds({}, Numbers{1});
    ASSERT_TRUE(solves(objective));
    EXPECT_TRUE(near(objective.solution().x, {1, 0}, 1e-6));
  }
}

TEST(Kinks, AMethodThatTakesNoBoundsGetsTheModelAsItIs) {
  Solver solver = minimizing([](Expression u) { return square(u - 3) + abs(u); }, -kNone, kNone);
  solver.set_option("method", "fletcher");
  EXPECT_EQ(form_of_solve(solver), Form::kAsWritten);
  EXPECT_TRUE(near(solver.solution().x, {2.5}));
  solver.set_option("method", "auto");
  EXPECT_EQ(form_of_solve(solver), Form::kEpigraph);
  solver.set_option("reformulate", "no");
  EXPECT_EQ(form_of_solve(solver), Form::kAsWritten);
}

TEST(Kinks, MessagesSayWhereAKinkIs) {
  Solver solver(1, 1);
  solver.set_constraint_expressions({abs(solver.variable(0) - 1) + 1});
  solver.set_constraint_names({"balance"});
  EXPECT_EQ(solver.solve(), Status::kInfeasible);
  EXPECT_TRUE(contains(solver.message(), {"constraint balance"}));
}

TEST(Kinks, TheDiagnosisOfCallbacksPointsToExpressions) {
  Solver solver(1, 0);
  solver.set_objective([](keel::Input x) { return std::abs(x[0] - 3.2); },
                       [](keel::Input x, keel::Output g) { g[0] = x[0] < 3.2 ? -1 : 1; });
  EXPECT_EQ(solver.solve(), Status::kStalled);
  EXPECT_TRUE(contains(solver.message(), {"kink", "expressions", "keel_set_complementarity"}));
}

TEST(Kinks, StartsOnThreadsAgreeWithOne) {
  Numbers found;
  for (const char* threads : {"1", "2"}) {
    Solver solver = minimizing([](Expression u) { return min(abs(u - 1) + 1, 2 * abs(u + 6)); });
    solver.set_option("multistart", "10");
    solver.set_option("threads", threads);
    ASSERT_TRUE(solves(solver));
    EXPECT_TRUE(near(solver.solution().x, {-6}));
    found.push_back(solver.statistic("iterations"));
  }
  EXPECT_EQ(found[0], found[1]);
}

}  // namespace
}  // namespace pairs_test
