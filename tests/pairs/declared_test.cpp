// The kinds of declared pair, and how a solve with pairs ends.
#include <fstream>
#include <sstream>

#include "pairs/support.hpp"
#include "support/contains.hpp"
#include "support/scratch_file.hpp"

namespace pairs_test {
namespace {

using keel::test::contains;

// One variable that complements c = x - shift, with no objective.
Solver single(double lower, double upper, double row_lower, double row_upper, double shift) {
  Solver solver(1, 1);
  solver.set_constraint_expressions({solver.variable(0) - shift});
  solver.set_variable_bounds(Numbers{lower}, Numbers{upper});
  solver.set_constraint_bounds(Numbers{row_lower}, Numbers{row_upper});
  solver.set_complementarity(Indices{0}, Indices{0});
  return solver;
}

// minimize f(a, b), where 0 <= a complements b >= 0.
template <class Objective>
Solver corner(Objective objective) {
  Solver solver(2, 1);
  const auto x = solver.variables();
  solver.set_objective_expression(objective(x[0], x[1]));
  solver.set_constraint_expressions({x[1]});
  solver.set_variable_bounds(Numbers{0, -kNone}, {});
  solver.set_constraint_bounds(Numbers{0}, {});
  solver.set_complementarity(Indices{0}, Indices{0});
  return solver;
}

TEST(DeclaredPairs, EachKindOfBoundsHasAmplsMeaning) {
  struct Case {
    double lower, upper, row_lower, row_upper, shift, x;
  };
  for (const Case& c :
       std::initializer_list<Case>{// A mixed pair projects the root of c on the bounds of x.
                                   {1, 4, 0, 0, -3, 1},
                                   {1, 4, 0, 0, 2, 2},
                                   {1, 4, 0, 0, 9, 4},
                                   {1, 4, -kNone, kNone, 9, 4},
                                   {1, 4, 1, 1, 2, 3},
                                   {-kNone, kNone, -kNone, kNone, 2, 2},
                                   {3, 3, 0, 0, 7, 3},
                                   // Two single bounds.
                                   {1, kNone, 0, kNone, -3, 1},
                                   {1, kNone, 0, kNone, 2, 2},
                                   {-kNone, 4, -kNone, 0, 9, 4},
                                   {-kNone, 4, -kNone, 1, 2, 3},
                                   {1, 9, 0, kNone, -3, 1},
                                   // A free variable, which is zero unless c is at a bound.
                                   {-kNone, kNone, -1, 1, 0.5, 0},
                                   {-kNone, kNone, -1, 1, 3, 2},
                                   {-kNone, kNone, -1, 1, -3, -2}}) {
    Solver solver = single(c.lower, c.upper, c.row_lower, c.row_upper, c.shift);
    ASSERT_TRUE(solves(solver)) << c.x;
    EXPECT_TRUE(near(solver.solution().x, {c.x}, 1e-9));
    EXPECT_TRUE(near(solver.constraint_values(), {c.x - c.shift}, 1e-9));
  }
}

TEST(DeclaredPairs, BadInputIsRefusedAndTheHandleStaysUsable) {
  Solver solver = single(0, 5, -1, 1, 2);
  const auto refusal = [&](const auto& call) -> std::string {
    try {
      call();
    } catch (const keel::Error& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_TRUE(contains(refusal([&] { solver.solve(); }), {"variable 0", "two different bounds"}));
  EXPECT_TRUE(contains(refusal([&] { solver.set_complementarity(Indices{1}, Indices{0}); }),
                       {"pair 0 has variable 1"}));
  EXPECT_TRUE(contains(refusal([&] { solver.set_complementarity(Indices{0}, Indices{-1}); }),
                       {"constraint -1"}));
  EXPECT_TRUE(contains(refusal([&] {
                         solver.set_complementarity(Indices{0, 0}, Indices{0, 0});
                       }),
                       {"in two pairs"}));
  EXPECT_EQ(keel_set_complementarity(solver.handle(), 1, nullptr, nullptr), KEEL_ERROR_ARGUMENT);
  solver.set_constraint_bounds(Numbers{0}, {});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {2}));
}

TEST(DeclaredPairs, OneSideHoldsExactlyInAnyUnits) {
  for (const double unit : {1e-9, 1.0, 1e7}) {
    Solver solver =
        corner([&](auto a, auto b) { return square(a / unit - 1) + square(b / unit - 2); });
    solver.set_start(Numbers{unit, unit});
    ASSERT_TRUE(solves(solver)) << unit;
    EXPECT_EQ(solver.solution().x[0], 0);
    EXPECT_NEAR(solver.solution().x[1] / unit, 2, 1e-6);
  }
}

TEST(DeclaredPairs, ACornerFromWhichABranchDescendsIsLeft) {
  Solver solver = corner([](auto a, auto b) { return square(a - 1) + b * b * b + square(b); });
  solver.set_option("branch_search", "0");
  solver.set_option("warm_start", "yes");
  solver.set_start(Numbers{0, 0}, Numbers{0});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {1, 0}));
}

// Scholtes's example, `copies` times. No multipliers have the right signs at its solution, the
// origin. With `linked`, an active row joins the copies, so that their branches must be searched
// together.
Solver without_strong_stationarity(int copies, bool linked) {
  Solver solver(3 * copies + 1, 3 * copies + 1);
  const auto x = solver.variables();
  Expression f = 0;
  Expression link = x.back();
  std::vector<Expression> rows;
  Numbers lower(x.size(), -kNone);
  Indices variables;
  Indices constraints;
  for (int k = 0; k < 3 * copies; k += 3) {
    f += x[k] + x[k + 1] - x[k + 2];
    rows.insert(rows.end(), {x[k + 1], 4 * x[k] - x[k + 2], 4 * x[k + 1] - x[k + 2]});
    if (linked) link -= x[k];
    lower[k] = 0;
    variables.push_back(k);
    constraints.push_back(k);
  }
  rows.push_back(link);
  Numbers upper(rows.size(), kNone);
  upper.back() = 0;
  solver.set_objective_expression(f);
  solver.set_constraint_expressions(rows);
  solver.set_variable_bounds(lower, {});
  solver.set_constraint_bounds(Numbers(rows.size()), upper);
  solver.set_complementarity(variables, constraints);
  return solver;
}

TEST(DeclaredPairs, ASolutionNeedsNoMultipliersOfTheRightSigns) {
  for (const int copies : {1, 40}) {
    Solver solver = without_strong_stationarity(copies, false);
    ASSERT_TRUE(solves(solver));
    EXPECT_TRUE(contains(solver.message(), {"no branch through x descends"}));
    EXPECT_NEAR(solver.statistic("objective"), 0, 1e-9);
  }
}

TEST(DeclaredPairs, TooManyBranchesToSearchEndAsAcceptable) {
  Solver solver = without_strong_stationarity(12, true);
  EXPECT_EQ(solver.solve(), Status::kAcceptable);
  EXPECT_TRUE(contains(solver.message(), {"x solves its branch", "could not be established"}));
  EXPECT_NEAR(solver.statistic("objective"), 0, 1e-9);
}

TEST(DeclaredPairs, OnlyAnUnboundedBranchIsUnbounded) {
  Solver bounded = corner([](auto a, auto b) { return square(a - 1) + square(b) - 50 * a * b; });
  ASSERT_TRUE(solves(bounded));
  EXPECT_TRUE(near(bounded.solution().x, {1, 0}));
  Solver unbounded = corner([](auto a, auto b) { return square(a - 1) - b; });
  EXPECT_EQ(unbounded.solve(), Status::kUnbounded) << unbounded.message();
  EXPECT_EQ(unbounded.solution().x[0], 0);
}

TEST(DeclaredPairs, PairsThatCannotHoldAreInfeasible) {
  Solver solver(2, 2);
  const auto x = solver.variables();
  solver.set_constraint_expressions({x[1], x[0]});
  solver.set_variable_bounds(Numbers{0, 1}, {});
  solver.set_constraint_bounds(Numbers{0, 2}, {});
  solver.set_complementarity(Indices{0}, Indices{0});
  solver.set_variable_names({"force", "height"});
  solver.set_constraint_names({"gap", "load"});
  EXPECT_EQ(solver.solve(), Status::kInfeasible);
  EXPECT_TRUE(contains(solver.message(), {"variable force and constraint gap"}));
  EXPECT_NEAR(solver.statistic("violation"), 1, 1e-6);
}

TEST(DeclaredPairs, EveryLimitAndStopEndsHonestly) {
  const auto model = [] {
    return corner([](auto a, auto b) { return square(a - 1) + square(b - 2); });
  };
  for (int limit = 0; limit < 25; ++limit) {
    Solver limited = model();
    limited.set_number_option("max_iter", limit);
    const Status status = limited.solve();
    EXPECT_LE(limited.statistic("iterations"), limit);
    const Numbers x = limited.solution().x;
    EXPECT_TRUE(status == Status::kSolved ? x[0] * x[1] < 1e-12
                                          : status == Status::kIterationLimit);
    EXPECT_NEAR(limited.statistic("objective"), std::pow(x[0] - 1, 2) + std::pow(x[1] - 2, 2),
                1e-9);

    Solver stopped = model();
    int seen = 0;
    stopped.set_iteration_callback([&](const Solver&) { return seen++ < limit; });
    const Status ending = stopped.solve();
    EXPECT_EQ(ending, seen > limit ? Status::kStopped : Status::kSolved);
    EXPECT_LE(seen, limit + 1);
  }
}

// minimize (u - 1)^2 + (v - 4)^2, where 0 <= v complements v + 2 - u >= 0.
TEST(DeclaredPairs, CallbacksMayGiveAnyKindOfDerivative) {
  using keel::Input;
  using keel::Output;
  for (const std::string kind : {"values", "gradients", "matrices", "products"}) {
    Solver solver(2, 1);
    const auto f = [](Input x) { return std::pow(x[0] - 1, 2) + std::pow(x[1] - 4, 2); };
    const auto g = [](Input x, Output out) { out[0] = 2 * (x[0] - 1), out[1] = 2 * (x[1] - 4); };
    solver.set_objective(f, kind == "values" ? Solver::Values() : g);
    solver.set_constraints([](Input x, Output c) { c[0] = x[1] + 2 - x[0]; });
    if (kind == "gradients" || kind == "matrices")
      solver.set_jacobian(Indices{0, 0}, Indices{1, 0},
                          [](Input, Output j) { j[0] = 1, j[1] = -1; });
    if (kind == "matrices") {
      solver.set_hessian(Indices{0, 1}, Indices{0, 1},
                         [](Input, double w, Input, Output h) { h[0] = h[1] = 2 * w; });
    }
    if (kind == "products") {
      solver.set_jacobian_products(
          [](Input, Input v, Output out) { out[0] = v[1] - v[0]; },
          [](Input, Input v, Output out) { out[0] = -v[0], out[1] = v[0]; });
      solver.set_hessian_product([](Input, double w, Input, Input v, Output out) {
        out[0] = 2 * w * v[0], out[1] = 2 * w * v[1];
      });
    }
    solver.set_variable_bounds(Numbers{-kNone, 0}, {});
    solver.set_constraint_bounds(Numbers{0}, {});
    solver.set_complementarity(Indices{1}, Indices{0});
    ASSERT_TRUE(solves(solver)) << kind;
    EXPECT_TRUE(near(solver.solution().x, {3.5, 1.5}, 1e-5)) << kind;
  }
}

TEST(DeclaredPairs, TheReportDoesNotCallAPairedEquationViolated) {
  Solver solver = single(1, 4, 0, 0, 9);
  ASSERT_TRUE(solves(solver));
  const keel::test::ScratchFile report("");
  solver.write_report(report.path());
  const std::string page = (std::ostringstream() << std::ifstream(report.path()).rdbuf()).str();
  EXPECT_TRUE(contains(page, {"No constraint is violated"}));
}

// A string sinks onto a floor as its load grows, so that more nodes touch in each solve.
TEST(DeclaredPairs, WarmStartsFollowAChangingContact) {
  constexpr int kNodes = 40;
  std::array<double, 2> iterations{};
  std::array<Numbers, 2> shapes;
  for (const int warm : {0, 1}) {
    Solver solver(kNodes, kNodes);
    const auto u = solver.variables();
    const Expression load = solver.parameter(0);
    std::vector<Expression> forces(kNodes);
    Indices all(kNodes);
    for (int k = 0; k < kNodes; ++k) {
      forces[k] = 2 * u[k] - (k > 0 ? u[k - 1] : 0) - (k + 1 < kNodes ? u[k + 1] : 0) + load;
      all[k] = k;
    }
    solver.set_constraint_expressions(forces);
    solver.set_variable_bounds(Numbers(kNodes, -1), {});
    solver.set_complementarity(all, all);
    solver.set_number_option("warm_start", warm);
    for (int step = 2; step <= 20; ++step) {
      solver.set_parameter(load, 1e-3 * step);
      ASSERT_TRUE(solves(solver)) << step;
      iterations[warm] += solver.statistic("iterations");
    }
    shapes[warm] = solver.solution().x;
  }
  EXPECT_TRUE(near(shapes[1], shapes[0]));
  EXPECT_EQ(shapes[1][kNodes / 2], -1);
  EXPECT_LT(iterations[1], iterations[0] / 2);
}

// The first solution has a = 0, and its analysis fixes a there.
TEST(DeclaredPairs, ARandomStartIsFreeOfTheBranchBefore) {
  Solver solver = corner([](auto a, auto b) { return square(a - 1) + square(b - 2); });
  solver.set_variable_bounds(Numbers{0, 0}, Numbers{9, 9});
  solver.set_option("multistart", "2");
  Numbers second;
  solver.set_constraints([&](keel::Input x, keel::Output c) {
    if (second.empty() && solver.statistic("starts") == 2) second.assign(x.begin(), x.end());
    c[0] = x[1];
  });
  ASSERT_TRUE(solves(solver));
  ASSERT_EQ(second.size(), 2U);
  EXPECT_GT(second[0], 0);
}

TEST(DeclaredPairs, AMethodThatIsAskedForRuns) {
  for (const char* method : {"regsqp", "pdsqp", "pdbcl", "pdlcl", "s2qp", "ssqp_ir"}) {
    Solver solver = corner([](auto a, auto b) { return square(a - 1) + square(b - 2); });
    solver.set_option("method", method);
    ASSERT_TRUE(solves(solver)) << method;
    EXPECT_EQ(solver.method(), method);
    EXPECT_TRUE(near(solver.solution().x, {0, 2}, 1e-6)) << method;
  }
}

}  // namespace
}  // namespace pairs_test
