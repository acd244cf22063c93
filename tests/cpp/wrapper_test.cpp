#include <gtest/gtest.h>

#include <cmath>
#include <keel/keel.hpp>

namespace {

using keel::Input;
using keel::Output;
using Indices = std::vector<std::int64_t>;

// Minimize (x0^2 + x1^2) / 2 subject to x0 + 2 x1 = 5: x = (1, 2), y = -1.
keel::Solver nearest_point() {
  keel::Solver solver(2, 1);
  solver.set_objective([](Input x) { return (x[0] * x[0] + x[1] * x[1]) / 2; },
                       [](Input x, Output g) { std::ranges::copy(x, g.begin()); });
  solver.set_constraints([](Input x, Output c) { c[0] = x[0] + 2 * x[1]; });
  solver.set_constraint_bounds(std::array{5.0}, std::array{5.0});
  return solver;
}

void jacobian(Input /*x*/, Output values) {
  ASSERT_EQ(values.size(), 2U);
  values[0] = 1;
  values[1] = 2;
}

void expect_solved(keel::Solver& solver) {
  ASSERT_EQ(solver.solve(), keel::Status::kSolved) << solver.message();
  const auto [x, y, z] = solver.solution();
  EXPECT_NEAR(x[0], 1, 1e-6);
  EXPECT_NEAR(x[1], 2, 1e-6);
  EXPECT_NEAR(y[0], -1, 1e-6);
  EXPECT_NEAR(solver.constraint_values()[0], 5, 1e-6);
}

template <class Call>
std::string refusal(int code, const Call& call) {
  try {
    call();
  } catch (const keel::Error& error) {
    EXPECT_EQ(error.code(), code);
    return error.what();
  }
  ADD_FAILURE() << "the call was not refused";
  return {};
}

TEST(CppWrapper, TakesADenseJacobianByRows) {
  keel::Solver solver(3, 2);
  solver.set_objective([](Input x) { return (x[0] * x[0] + x[1] * x[1] + x[2] * x[2]) / 2; },
                       [](Input x, Output g) { std::ranges::copy(x, g.begin()); });
  solver.set_constraints([](Input x, Output c) {
    c[0] = x[0] + 2 * x[1] + 3 * x[2] - 14;
    c[1] = x[0] + x[1] - x[2];
  });
  solver.set_jacobian_dense([](Input, Output values) {
    ASSERT_EQ(values.size(), 6U);
    std::ranges::copy(std::array{1, 2, 3, 1, 1, -1}, values.begin());
  });
  ASSERT_EQ(solver.solve(), keel::Status::kSolved) << solver.message();
  for (int j = 0; j < 3; ++j) EXPECT_NEAR(solver.solution().x[j], j + 1, 1e-6);

  keel::Solver large(40'000, 40'000);
  EXPECT_NE(refusal(KEEL_ERROR_ARGUMENT, [&] { large.set_jacobian_dense({}); }).find("1600000000"),
            std::string::npos);
}

TEST(CppWrapper, TakesOneCallbackForBothAndAHessianPattern) {
  keel::Solver solver(2, 1);
  solver.set_objective_and_constraints([](Input x, Output out) {
    ASSERT_EQ(out.size(), 2U);
    out[0] = x[0] * x[0] + x[1] * x[1];
    out[1] = x[0] + 2 * x[1] - 5;
  });
  const std::array<std::int64_t, 2> diagonal{0, 1};
  solver.set_hessian_pattern(diagonal, diagonal);
  ASSERT_EQ(solver.solve(), keel::Status::kSolved) << solver.message();
  EXPECT_NEAR(solver.solution().x[1], 2, 1e-6);
  EXPECT_GT(solver.statistic("hessian_evals"), 0);
}

TEST(CppWrapper, SolvesWithMatricesAfterAMove) {
  keel::Solver first = nearest_point();
  first.set_index_base(1);
  first.set_jacobian(Indices{1, 1}, Indices{1, 2}, jacobian);
  first.set_hessian_csc(Indices{1, 2, 3}, Indices{1, 2}, [](Input, double weight, Input, Output h) {
    std::ranges::fill(h, weight);
  });
  double last_iteration = -1;
  first.set_iteration_callback([&](const keel::Solver& running) {
    last_iteration = running.statistic("iterations");
    return true;
  });
  keel::Solver moved = std::move(first);
  expect_solved(moved);
  EXPECT_GT(moved.statistic("hessian_evals"), 0);
  EXPECT_EQ(last_iteration, moved.statistic("iterations"));
}

TEST(CppWrapper, SolvesWithProducts) {
  keel::Solver solver = nearest_point();
  solver.set_jacobian_products([](Input, Input v, Output out) { out.back() = v[0] + 2 * v.back(); },
                               [](Input, Input v, Output out) {
                                 out[0] = v.back();
                                 out.back() = 2 * v.back();
                               });
  solver.set_hessian_product([](Input, double weight, Input, Input v, Output out) {
    for (std::size_t j = 0; j < v.size(); ++j) out[j] = weight * v[j];
  });
  solver.set_preconditioner([](Input, Input v, Output out) { out.back() = v.back() / 5; });
  expect_solved(solver);
  EXPECT_GT(solver.statistic("preconditioner_products"), 0);
}

TEST(CppWrapper, ThrowsACallbacksExceptionAgainAndStaysUsable) {
  keel::Solver solver = nearest_point();
  solver.set_jacobian(Indices{0, 0}, Indices{0, 1}, jacobian);
  int points = 0;
  solver.set_new_point_callback([&](Input) {
    if (++points == 2) throw std::domain_error("mine");
  });
  EXPECT_THROW(solver.solve(), std::domain_error);
  EXPECT_EQ(points, 2);
  expect_solved(solver);

  solver.set_option("print_level", "2");
  solver.set_log_callback([](int, std::string_view) { throw std::length_error("log"); });
  EXPECT_THROW(solver.solve(), std::length_error);
}

TEST(CppWrapper, UndefinedShortensTheStep) {
  keel::Solver solver(1, 0);
  solver.set_objective(
      [](Input x) { return x[0] > 0 ? x[0] - std::log(x[0]) : throw keel::Undefined(); },
      [](Input x, Output g) { g[0] = 1 - 1 / x[0]; });
  solver.set_hessian(Indices{0}, Indices{0}, [](Input x, double weight, Input, Output h) {
    h[0] = weight / (x[0] * x[0]);
  });
  solver.set_start(std::array{10.0});
  ASSERT_EQ(solver.solve(), keel::Status::kSolved);
  EXPECT_NEAR(solver.solution().x[0], 1, 1e-6);
}

TEST(CppWrapper, RefusalsNameTheCauseAndChangeNothing) {
  keel::Solver solver = nearest_point();
  solver.set_jacobian(Indices{0, 0}, Indices{0, 1}, jacobian);
  EXPECT_EQ(refusal(KEEL_ERROR_ARGUMENT, [&] { solver.set_start(std::array{1.0}); }),
            "x has 1 entries, not 2");
  EXPECT_EQ(refusal(KEEL_ERROR_ARGUMENT,
                    [&] {
                      solver.set_jacobian_csc(Indices{0, 1, 2}, Indices{0});
                    }),
            "rows has 1 entries, not 2");
  refusal(KEEL_ERROR_ARGUMENT, [&] { solver.set_jacobian(Indices{7}, Indices{0}); });
  refusal(KEEL_ERROR_OPTION, [&] { solver.set_option("tol", "much"); });
  refusal(KEEL_ERROR_ARGUMENT, [] { const keel::Solver negative(-1, 0); });
  expect_solved(solver);
}

TEST(CppWrapper, StopsAndUsesNames) {
  keel::Solver solver = nearest_point();
  solver.set_iteration_callback([](const keel::Solver&) { return false; });
  EXPECT_EQ(keel::name(solver.solve()), "stopped");

  solver.set_iteration_callback({});
  solver.set_variable_bounds({}, std::array{1.0, 1.0});
  solver.set_constraint_names({"budget"});
  EXPECT_EQ(solver.solve(), keel::Status::kInfeasible);
  EXPECT_NE(solver.message().find("budget"), std::string::npos);
}

keel::Solver nearest_point_with_matrices() {
  keel::Solver solver = nearest_point();
  solver.set_jacobian(Indices{0, 0}, Indices{0, 1}, jacobian);
  solver.set_hessian(Indices{0, 1}, Indices{0, 1},
                     [](Input, double weight, Input, Output h) { h[0] = h[1] = weight; });
  return solver;
}

TEST(CppWrapper, DifferentiatesTheSolution) {
  keel::Solver solver = nearest_point_with_matrices();
  refusal(KEEL_ERROR_STATE, [&] { solver.sensitivity({}); });
  expect_solved(solver);
  const auto [dx, dy, dz] = solver.sensitivity({}, std::array{5.0});
  EXPECT_NEAR(dx[1], 2, 1e-12);
  EXPECT_NEAR(dy[0], -1, 1e-12);
  EXPECT_NEAR(solver.sensitivity_adjoint(std::array{0.0, 1.0}).by_constraint_shift[0], 0.4, 1e-12);
  EXPECT_NEAR(solver.inverse_reduced_hessian(Indices{1, 0})[3], 0.8, 1e-12);
  EXPECT_EQ(solver.find_weakly_active().variables, (std::vector{0, 0}));
  refusal(KEEL_ERROR_ARGUMENT, [&] { solver.sensitivity(std::array{1.0}); });

  solver.set_constraints([](Input, Output) { throw std::domain_error("mine"); });
  EXPECT_THROW(solver.find_dependent_constraints(), std::domain_error);
}

TEST(CppWrapper, ListsTheSolutionsThatThreadsFind) {
  keel::Solver solver(1, 0);
  solver.set_index_base(1);
  solver.set_objective([](keel::Input x) { return -x[0] * x[0]; });
  solver.set_variable_bounds(std::array{-2.0}, std::array{1.0});
  solver.set_thread_safe(true);
  solver.set_option("threads", "2");
  solver.set_option("multistart", "12");
  ASSERT_EQ(solver.solve(), keel::Status::kSolved);
  const std::vector<keel::LocalSolution> found = solver.local_solutions();
  ASSERT_EQ(found.size(), 2U);
  EXPECT_NEAR(found[0].objective, -4, 1e-6);
  EXPECT_NEAR(found[1].x[0], 1, 1e-6);
  EXPECT_NEAR(found[1].z[0], 2, 1e-6);
  EXPECT_EQ(found[0].times_found + found[1].times_found, 12);
}

TEST(CppWrapper, SaysWhyAModelFails) {
  keel::Solver solver = nearest_point_with_matrices();
  solver.set_index_base(1);
  solver.set_variable_bounds(std::array{1.0, 1.0}, std::array{1.0, 1.0});
  const auto [redundant, groups] = solver.find_dependent_constraints();
  ASSERT_EQ(groups.size(), 1U);
  EXPECT_EQ(groups[0].rows, Indices{redundant});
  ASSERT_EQ(solver.solve(), keel::Status::kInfeasible);
  const keel::Conflict conflict = solver.find_conflict();
  EXPECT_EQ(conflict.variables, (std::vector{KEEL_UPPER_BOUND, KEEL_UPPER_BOUND}));
  EXPECT_EQ(conflict.constraints, std::vector{KEEL_LOWER_BOUND});
  EXPECT_FALSE(conflict.irreducible);  // the row is not marked as linear
  EXPECT_NE(refusal(KEEL_ERROR_ARGUMENT, [&] { solver.write_report(""); }).find("cannot write"),
            std::string::npos);
}

}  // namespace
