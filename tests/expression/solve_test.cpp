// Solves of expressions: with parameters, with the user's functions, and beside callbacks.

#include "../../capi/handle.hpp"
#include "expression/dense_evaluation.hpp"
#include "support/allocations.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

void solve(v1::Solver& solver) {
  ASSERT_EQ(solver.solve(), v1::Status::kSolved) << solver.message();
}

void expect_near(const Vector& found, const Vector& expected, double tolerance) {
  ASSERT_EQ(found.size(), expected.size());
  for (Index k = 0; k < length(found); ++k) EXPECT_NEAR(found[k], expected[k], tolerance) << k;
}

// Problem 71 of Hock and Schittkowski, with a row that is not active. One bound holds x[0].
class Parametric : public testing::Test {
 protected:
  Parametric() {
    for (const double value : values) p.push_back(solver.parameter(value));
    solver.set_objective_expression(p[0] * x[0] * x[3] * (x[0] + x[1] + x[2]) + pow(x[2], p[1]));
    const Expression squares = x[0] * x[0] + p[3] * x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
    solver.set_constraint_expressions({product(x) - p[2] * p[2], squares, x[1] + sqrt(p[3] - 0.5)});
    solver.set_constraint_bounds(Vector{0, 40, 0}, Vector{kInfinity, 40, kInfinity});
    solver.set_variable_bounds(Vector(4, 1), Vector(4, 5));
    solver.set_start(Vector{1, 5, 5, 1});
    solver.set_number_option("tol", 1e-11);
  }

  Solution solution_at(double step, const Vector& direction) {
    for (int k = 0; k < 4; ++k) solver.set_parameter(p[k], values[k] + step * direction[k]);
    solve(solver);
    return solver.solution();
  }

  v1::Solver solver{4, 3};
  Expressions x = solver.variables(), p;
  Vector values = {1, 1, 5, 1};
};

TEST_F(Parametric, SensitivitiesAgreeWithDifferencesOfSolves) {
  const Vector dp = {0.3, -0.7, 0.5, 0.2}, w = {1, 2, -3, 0.5};
  solve(solver);
  EXPECT_NEAR(solver.statistic("objective"), 17.0140173, 1e-6);
  const SolutionChange change = solver.parameter_sensitivity(p, dp);
  EXPECT_NEAR(dot(solver.parameter_sensitivity_adjoint(w, p), dp), dot(w, change.dx), 1e-9);
  const auto slopes = [](Vector above, const Vector& below) {
    axpy(-1, below, above);
    scale(1 / 2e-4, above);
    return above;
  };
  const Solution above = solution_at(1e-4, dp), below = solution_at(-1e-4, dp);
  expect_near(change.dx, slopes(above.x, below.x), 1e-5);
  expect_near(change.dy, slopes(above.y, below.y), 1e-5);
  expect_near(change.dz, slopes(above.z, below.z), 1e-5);
  EXPECT_GT(std::abs(change.dz[0]), 0.01);
}

TEST_F(Parametric, AChangeEndsTheLastSolveButRebuildsNothing) {
  const Vector direction = {1, 0, 1, 0};
  solver.set_option("warm_start", "yes");
  solve(solver);
  const double cold = solver.statistic("iterations");
  solution_at(0.01, direction);
  solver.set_parameter(p[2], 5.02);
  EXPECT_EQ(keel_sensitivity(solver.handle(), nullptr, nullptr, nullptr, nullptr, nullptr),
            KEEL_ERROR_STATE);
  const AllocationWatch watch;
  const v1::Status status = solver.solve();
  EXPECT_EQ(watch.count(), 0);
  EXPECT_EQ(status, v1::Status::kSolved);
  EXPECT_LT(solver.statistic("iterations"), cold);
  EXPECT_NEAR(solver.evaluate(product(x)), 5.02 * 5.02, 1e-9);
}

TEST_F(Parametric, TheHessianIsPreparedWhenItIsFirstNeeded) {
  const Vector dp = {1, 0, 0, 0};
  solver.set_option("hessian", "lbfgs");
  solver.set_number_option("tol", 1e-8);
  solve(solver);
  solver.find_dependent_constraints();
  EXPECT_FALSE(solver.handle()->solver.problem.hessian);
  const Vector dx = solver.parameter_sensitivity(p, dp).dx;
  solve(solver);
  EXPECT_EQ(solver.statistic("hessian_evals"), 0);
  solver.set_option("hessian", "auto");
  solver.set_option("threads", "2");
  solve(solver);
  EXPECT_GT(solver.statistic("hessian_evals"), 0);
  expect_near(dx, solver.parameter_sensitivity(p, dp).dx, 1e-5);
}

TEST(Sensitivity, ByAParameterWithNoDerivativeIsRefusedAndLeavesTheOthers) {
  v1::Solver solver(1, 0);
  const Expression a = solver.parameter(2), b = solver.parameter(0), unused = solver.parameter(1);
  solver.set_objective_expression(square(solver.variable(0) - 3 * a - sqrt(b)));
  solve(solver);
  EXPECT_NEAR(solver.parameter_sensitivity({a, b}, Vector{1, 0}).dx[0], 3, 1e-9);
  EXPECT_THROW(solver.parameter_sensitivity({b}, Vector{1}), v1::Error);
  EXPECT_TRUE(contains(solver.message(), {"undefined for variable 0"}));
  const Vector gradient = solver.parameter_sensitivity_adjoint(Vector{1}, {a, b, unused});
  EXPECT_NEAR(gradient[0], 3, 1e-9);
  EXPECT_TRUE(std::isnan(gradient[1]));
  EXPECT_EQ(gradient[2], 0);
}

// The point of x0 + 2 x1 = 5 that is nearest to the origin.
class Mixed : public testing::Test {
 protected:
  void set_objective_callbacks() {
    solver.set_objective([](Input v) { return dot(v, v); },
                         [](Input v, Output g) { g[0] = 2 * v[0], g[1] = 2 * v[1]; });
  }
  void set_hessian_callback() {
    solver.set_hessian(diagonal, diagonal, [this](Input, double weight, Input, Output h) {
      ++hessian_calls;
      fill(h, 2 * weight);
    });
  }
  void expect_solved(bool with_hessian, bool with_callback) {
    hessian_calls = 0;
    solve(solver);
    expect_near(solver.solution().x, {1, 2}, 1e-6);
    EXPECT_EQ(solver.statistic("hessian_evals") > 0, with_hessian);
    EXPECT_EQ(hessian_calls > 0, with_callback);
  }

  v1::Solver solver{2, 1};
  Expressions x = solver.variables();
  Expression objective = square(x[0]) + square(x[1]), row = x[0] + 2 * x[1] - 5;
  std::vector<std::int64_t> diagonal = {0, 1};
  int hessian_calls = 0;
};

TEST_F(Mixed, TheLastCallDecidesEachFunctionAndWhoGivesTheHessian) {
  solver.set_objective_expression(objective);
  solver.set_constraint_expressions({row});
  expect_solved(true, false);
  set_objective_callbacks();
  expect_solved(false, false);
  set_hessian_callback();
  expect_solved(true, true);
  solver.set_objective_expression(objective);
  expect_solved(true, false);
  set_hessian_callback();
  expect_solved(true, true);
  solver.set_hessian({}, {}, {});
  expect_solved(true, false);
  solver.set_constraints([](Input v, Output c) { c[0] = v[0] + 2 * v[1] - 5; });
  expect_solved(false, false);
  EXPECT_TRUE(solver.handle()->solver.problem.linear_rows.empty());
  solver.set_constraint_expressions({row});
  expect_solved(true, false);
}

TEST_F(Mixed, ExpressionsTakeNoJacobian) {
  solver.set_constraint_expressions({row});
  EXPECT_EQ(keel_set_jacobian(solver.handle(), 0, nullptr, nullptr, nullptr, nullptr),
            KEEL_ERROR_STATE);
  EXPECT_TRUE(contains(solver.message(), {"constraints are expressions", "keel_set_constraints"}));
  EXPECT_EQ(keel_set_linear_constraints(solver.handle(), 0, nullptr), KEEL_ERROR_STATE);
  solve(solver);
  EXPECT_NEAR(solver.evaluate(row), 0, 1e-8);
  set_objective_callbacks();
  expect_solved(false, false);
}

TEST(Functions, MayBeUndefinedLackAHessianChangeTheirDataAndThrow) {
  for (const int order : {1, 2}) {
    v1::Solver solver(1, 0);
    double weight = 2;
    const DefinedFunction logarithm =
        solver.define_function("ln", 1, order, [&](Input a, Output gradient, Output hessian) {
          EXPECT_TRUE(order == 2 || hessian.empty());
          if (weight < 0) throw std::domain_error("planned");
          if (a[0] <= 0) throw Undefined();
          if (!gradient.empty()) gradient[0] = weight / a[0];
          if (!hessian.empty()) hessian[0] = -weight / (a[0] * a[0]);
          return weight * std::log(a[0]);
        });
    const Expression x = solver.variable(0);
    solver.set_objective_expression(x - logarithm(x));
    solver.set_start(Vector{30});
    solver.set_option("warm_start", "yes");
    for (const double next : {2.0, 3.0, -1.0, 4.0}) {
      weight = next;
      if (weight < 0) {
        EXPECT_THROW(solver.solve(), std::domain_error);
        EXPECT_THROW(solver.evaluate(logarithm(1)), std::domain_error);
        continue;
      }
      solve(solver);
      EXPECT_NEAR(solver.solution().x[0], weight, 1e-6);
      EXPECT_EQ(solver.statistic("hessian_evals") > 0, order == 2);
    }
  }
}

TEST(Functions, MayDestroyTheHandleThatEvaluatesThem) {
  keel_solver* s = nullptr;
  ASSERT_EQ(keel_create(&s, 1, 0), KEEL_OK);
  const auto destroy = [](const double*, double* value, double*, double*, void* user) {
    auto* const handle = static_cast<keel_solver*>(user);
    *value = static_cast<double>(keel_constant(handle, 1));
    keel_destroy(handle);
    return KEEL_OK;
  };
  const keel_expr call = keel_call(s, keel_define_function(s, "f", 0, 2, destroy, s), 0, nullptr);
  double value = 0;
  EXPECT_EQ(keel_evaluate(s, nullptr, 1, &call, &value), KEEL_OK);
  EXPECT_EQ(value, KEEL_ERROR_STATE);
}

class Threads : public testing::Test {
 protected:
  bool can_be_copied() {
    solver.solve();
    const Problem& problem = solver.handle()->solver.problem;
    EXPECT_FALSE(problem.thread_safe);
    Problem copy = problem;
    return problem.for_thread(copy) && copy.objective.user != problem.objective.user;
  }

  v1::Solver solver{2, 1};
  Expressions x = solver.variables();
};

TEST_F(Threads, ShareTheStartsOfExpressionsAndFindTheSameSolutions) {
  const Expression p = solver.parameter(1);
  solver.set_objective_expression(sin(p * x[0]) * cos(3 * x[1]) + (square(x[0]) + x[1]) / 10);
  solver.set_constraint_expressions({square(x[0]) + square(x[1]) - 9});
  solver.set_variable_bounds(Vector(2, -4), Vector(2, 4));
  solver.set_parameter(p, 3);
  solver.set_option("multistart", "30");
  const auto objectives = [&](const char* threads) {
    solver.set_option("threads", threads);
    solve(solver);
    Vector found;
    for (const auto& solution : solver.local_solutions()) found.push_back(solution.objective);
    return found;
  };
  const Vector alone = objectives("1");
  EXPECT_GT(alone.size(), 3);
  EXPECT_EQ(objectives("3"), alone);
  EXPECT_TRUE(can_be_copied());
}

TEST_F(Threads, RunTheUsersCodeOnlyIfItIsDeclaredSafe) {
  const DefinedFunction function = solver.define_function("f", 2, 2, square_times_sine);
  solver.set_objective_expression(square(x[0] - 1) + square(x[1]));
  solver.set_constraint_expressions({function(x[0], x[1])});
  EXPECT_FALSE(can_be_copied());
  solver.set_constraints([](Input v, Output c) { c[0] = v[1]; });
  EXPECT_FALSE(can_be_copied());
  solver.set_thread_safe(true);
  EXPECT_TRUE(can_be_copied());
}

TEST(Hooks, TheProblemListsWhatIsUndefined) {
  v1::Solver solver(1, 0);
  solver.set_objective_expression(solver.variable(0) - log(2 * solver.variable(0) + 1));
  solve(solver);
  const auto& hook = solver.handle()->solver.problem.domain_errors;
  std::vector<DomainError> errors;
  hook.function(Vector{-2}.data(), errors, hook.user);
  ASSERT_EQ(errors.size(), 1);
  EXPECT_EQ(errors[0].operation, "log");
  EXPECT_EQ(errors[0].value, -3);
  EXPECT_EQ(errors[0].lower, 0);
  EXPECT_EQ(errors[0].gradient, Vector{2});
}

}  // namespace
}  // namespace keel::test
