// Bad calls that build expressions get a clear error, and leave the handle usable.
#include "expression/dense_evaluation.hpp"
#include "support/allocations.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

int zero(const double*, double* value, double*, double*, void*) {
  *value = 0;
  return KEEL_OK;
}

class Refusals : public testing::Test {
 protected:
  void expect(keel_expr result, std::initializer_list<std::string_view> words,
              int code = KEEL_ERROR_ARGUMENT) {
    EXPECT_EQ(result, code);
    EXPECT_TRUE(contains(keel_message(s), words));
    EXPECT_EQ(formulas(solver).graph.size(), size);
  }

  void TearDown() override {
    const Expressions v = solver.variables();
    solver.set_objective_expression(square(v[0]) + square(v[1]));
    solver.set_constraint_expressions({v[0] + v[1] - Expression(s, p)});
    ASSERT_EQ(solver.solve(), v1::Status::kSolved);
    EXPECT_NEAR(solver.solution().x[0], 1, 1e-8);
  }

  v1::Solver solver{2, 1};
  keel_solver* s = solver.handle();
  keel_expr x = keel_variable(s, 0);
  keel_expr p = keel_parameter(s, 2);
  keel_expr f = keel_define_function(s, "zero", 1, 2, zero, nullptr);
  Index size = formulas(solver).graph.size();
};

TEST_F(Refusals, OfBadNumbersAndCounts) {
  const std::array<keel_expr, 3> three = {x, x, x};
  expect(keel_variable(s, 2), {"no variable 2", "from 0"});
  expect(keel_variable(s, INT64_MIN), {"no variable"});
  expect(keel_constant(s, kNaN), {"constant is NaN"});
  expect(keel_set_parameter(s, p, kNaN), {"NaN"});
  expect(keel_apply(s, 0, 1, &x), {"no operation 0"});
  expect(keel_apply(s, KEEL_OP_NOT + 1, 1, &x), {"no operation"});
  expect(keel_apply(s, KEEL_OP_POWER, 3, three.data()), {"KEEL_OP_POWER takes 2 arguments, not 3"});
  expect(keel_apply(s, KEEL_OP_MAX, 0, nullptr), {"KEEL_OP_MAX", "not 0"});
  expect(keel_apply(s, KEEL_OP_SUM, 1'000'000'001, &x), {"to 1000000000 arguments"});
  expect(keel_apply(s, KEEL_OP_SIN, 1, nullptr), {"`arguments` is null"});
  expect(keel_linear_sum(s, 3, Vector{1, kNaN, 1}.data(), three.data()), {"coefficient 1 is NaN"});
  expect(keel_linear_sum(s, -1, nullptr, nullptr), {"`count` is -1"});
  expect(keel_call(s, f, 3, three.data()), {"zero takes 1 argument, not 3"});
  expect(keel_define_function(s, "f", 10'001, 2, zero, nullptr), {"10000"});
  expect(keel_define_function(s, "f", 1, 3, zero, nullptr), {"order is 3"});
  expect(keel_define_function(s, "f", 1, 2, nullptr, nullptr), {"`callback` is null"});
  expect(keel_define_function(s, std::string(256, 'f').c_str(), 1, 2, zero, nullptr),
         {"255 bytes"});
  expect(keel_set_constraint_expressions(s, nullptr), {"`constraints` is null"});
  EXPECT_EQ(keel_variable(nullptr, 0), KEEL_ERROR_ARGUMENT);
}

TEST_F(Refusals, OfNodesOfAnotherKindOrHandle) {
  const v1::Solver other(2, 1);
  const keel_expr foreign = keel_variable(other.handle(), 0);
  expect(keel_apply(s, KEEL_OP_SUM, 2, std::array{x, foreign}.data()),
         {"argument 1 belongs to another solver"});
  for (const keel_expr wild :
       {keel_expr{0}, keel_expr{1}, keel_expr{-99}, p + 1, f + 1, INT64_MIN}) {
    expect(keel_set_objective_expression(s, wild), {"the objective is", "not a keel_expr"});
  }
  expect(keel_set_parameter(s, x, 1), {"is a variable, but must be a parameter"});
  expect(keel_apply(s, KEEL_OP_SIN, 1, &f), {"argument 0 is a function", "keel_call"});
  expect(keel_call(s, p, 1, &x), {"is a parameter, but must be a function"});
  const keel_expr condition = keel_apply(s, KEEL_OP_EQUAL, 2, std::array{x, p}.data());
  ++size;
  expect(keel_set_constraint_expressions(s, &condition), {"constraint 0 is a condition", "bounds"});
}

TEST_F(Refusals, PassOnToTheEndWithTheirCause) {
  const keel_expr bad = keel_variable(s, 7);
  const keel_expr sine = keel_apply(s, KEEL_OP_SIN, 1, &bad);
  expect(keel_set_objective_expression(s, keel_call(s, f, 1, &sine)), {"no variable 7"});
  const v1::Solver other(1, 0);
  EXPECT_EQ(keel_set_objective_expression(other.handle(), KEEL_ERROR_MEMORY), KEEL_ERROR_MEMORY);
  EXPECT_TRUE(contains(other.message(), {"earlier call"}));
}

TEST_F(Refusals, OfAnArrayTakeBackItsNodesAndFillItsResults) {
  std::array<keel_expr, 3> results{};
  const std::array<keel_expr, 3> nodes = {x, p, 5};
  const auto expect_array = [&](int code, std::string_view words) {
    expect(code, {words});
    EXPECT_EQ(std::ranges::count(std::exchange(results, {}), KEEL_ERROR_ARGUMENT), 3);
  };
  expect_array(keel_apply_array(s, 3, KEEL_OP_SIN, 1, nodes.data(), results.data()), "argument 2");
  expect_array(keel_apply_array(s, 3, KEEL_OP_SUM, 400'000'000, nodes.data(), results.data()),
               "size * count");
  expect_array(keel_variable_array(s, 3, 0, results.data()), "no variable 2");
  expect_array(keel_parameter_array(s, 3, Vector{1, 2, kNaN}.data(), results.data()), "value 2");
  const Vector ones(3, 1);
  const auto sums = [&](std::array<std::int64_t, 4> starts) {
    return keel_linear_sum_array(s, 3, starts.data(), ones.data(), nodes.data(), results.data());
  };
  expect_array(sums({1, 1, 2, 3}), "index base 0");
  expect_array(sums({0, 2, 1, 3}), "start 2 is 1");
  expect_array(sums({0, 1, 2, 3}), "term 2");
  expect(keel_constant_array(s, INT64_MAX, ones.data(), results.data()), {"`size`"});
  expect(keel_set_parameter_array(s, 2, std::array{p, x}.data(), ones.data()),
         {"entry 1 is a variable"});
}

TEST_F(Refusals, InsideACallback) {
  solver.set_objective_expression(square(Expression(s, x) - 3));
  solver.set_constraint_expressions({solver.variable(1)});
  size = formulas(solver).graph.size();
  double seen = 0;
  solver.set_iteration_callback([&](const v1::Solver& running) {
    expect(keel_constant(s, 1), {"a solve is running"}, KEEL_ERROR_STATE);
    expect(keel_set_parameter(s, p, 1), {"a solve is running"}, KEEL_ERROR_STATE);
    seen = running.evaluate(Expression(s, x));
    return true;
  });
  solver.solve();
  EXPECT_NEAR(seen, 3, 1e-6);
  solver.set_iteration_callback({});
}

TEST(Limit, OfTheGraphIsNamed) {
  expression::Graph graph(1, 3);
  const std::array<Index, 4> operands{};
  EXPECT_THROW(graph.apply(expression::Op::kSum, operands), expression::TooLarge);
  for (int k = 0; k < 3; ++k) graph.constant(k);
  try {
    graph.parameter(1);
    ADD_FAILURE() << "it was accepted";
  } catch (const expression::TooLarge& error) {
    EXPECT_TRUE(contains(error.what(), {"at most 3 nodes"}));
  }
}

TEST(Limit, OfTheHessianIsARefusalThatLbfgsLifts) {
  v1::Solver solver(50'000, 0);
  solver.set_objective_expression(cosh(sum(solver.variables()) - 1));
  EXPECT_EQ(keel_solve(solver.handle()), KEEL_ERROR_ARGUMENT);
  EXPECT_TRUE(contains(solver.message(), {"Hessian", "hessian=lbfgs"}));
  solver.set_option("hessian", "lbfgs");
  solver.set_option("max_iter", "0");
  EXPECT_EQ(solver.solve(), v1::Status::kIterationLimit);
}

TEST(Memory, ThatFailsAnywhereIsReportedAndTheHandleGoesOn) {
  int failures = 0;
  for (int k = 1; k < 5000; ++k) {
    v1::Solver solver(2, 1);
    keel_solver* const s = solver.handle();
    Vector dx(2);
    const auto run = [&] {
      const Expression a(s, keel_variable(s, 0)), b(s, keel_variable(s, 1));
      const keel_expr p = keel_parameter(s, 4);
      const keel_expr row = (a * b - Expression(s, p)).node(s);
      const std::array start = {1.0, 2.0};
      const double shift = 1;
      int code = keel_set_objective_expression(s, (a * a + b * b).node(s));
      if (code == KEEL_OK) code = keel_set_constraint_expressions(s, &row);
      if (code == KEEL_OK) code = keel_set_start(s, start.data(), nullptr, nullptr);
      if (code == KEEL_OK) code = keel_solve(s);
      return code != KEEL_OK
                 ? code
                 : keel_parameter_sensitivity(s, 1, &p, &shift, dx.data(), nullptr, nullptr);
    };
    AllocationWatch watch;
    watch.fail_at(k);
    const int code = run();
    watch.stop_failing();
    if (watch.failures() == 0) break;
    failures += code == KEEL_ERROR_MEMORY ? 1 : 0;
    ASSERT_TRUE(code == KEEL_ERROR_MEMORY || code == KEEL_OK) << k << ": " << solver.message();
    ASSERT_EQ(run(), KEEL_OK) << k << ": " << solver.message();
    ASSERT_NEAR(dx[0], 0.25, 1e-7) << k;
  }
  EXPECT_GT(failures, 100);
}

}  // namespace
}  // namespace keel::test
