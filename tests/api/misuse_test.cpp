// Null pointers, bad arguments, and calls at the wrong time.
#include "api/every_method.hpp"
#include "support/allocations.hpp"
#include "support/scratch_file.hpp"

namespace keel::test {
namespace {

using Indices = std::vector<std::int64_t>;

int evaluation(const double*, double*, void*) { return KEEL_STOP; }
int hessian(const double*, double, const double*, double*, void*) { return KEEL_STOP; }
int product(const double*, const double*, double*, void*) { return KEEL_STOP; }

// Every call that changes a handle, each with arguments that are good for HS71.
std::vector<int> change_everything(keel_solver* s) {
  const ScratchFile file("max_iter 1");
  const Indices zeros(5, 0);
  const Vector ones(4, 1);
  return {keel_set_variable_bounds(s, nullptr, nullptr),
          keel_set_constraint_bounds(s, nullptr, nullptr),
          keel_set_start(s, ones.data(), nullptr, nullptr),
          keel_set_objective(s, evaluation, nullptr, nullptr),
          keel_set_constraints(s, evaluation, nullptr),
          keel_set_jacobian(s, 1, zeros.data(), zeros.data(), evaluation, nullptr),
          keel_set_jacobian_csc(s, zeros.data(), zeros.data(), evaluation, nullptr),
          keel_set_hessian(s, 1, zeros.data(), zeros.data(), hessian, nullptr),
          keel_set_hessian_csc(s, zeros.data(), zeros.data(), hessian, nullptr),
          keel_set_jacobian_products(s, product, product, nullptr),
          keel_set_hessian_product(s, nullptr, nullptr),
          keel_set_preconditioner(s, product, nullptr),
          keel_set_new_point_callback(s, nullptr, nullptr),
          keel_set_linear_constraints(s, 1, zeros.data()),
          keel_set_thread_safe(s, 1),
          keel_set_index_base(s, 1),
          keel_set_scaling(s, 2, nullptr, nullptr),
          keel_set_variable_names(s, nullptr),
          keel_set_constraint_names(s, nullptr),
          keel_set_iteration_callback(s, nullptr, nullptr),
          keel_set_log_callback(s, nullptr, nullptr),
          keel_set_reduction(s, 0, nullptr, nullptr),
          keel_set_option(s, "max_iter", "1"),
          keel_set_number_option(s, "max_iter", 1),
          keel_read_options(s, file.path())};
}

void expect_all(const std::vector<int>& codes, int expected) {
  EXPECT_EQ(codes, std::vector<int>(codes.size(), expected));
}

// After the test's refused calls, the handle must solve as if they had never been made.
class Refusals : public testing::Test {
 protected:
  void TearDown() override { EXPECT_TRUE(identical(harness.solve(), solve(hs(71)))); }

  testing::AssertionResult refused(int code, std::initializer_list<std::string_view> parts) const {
    if (code == KEEL_ERROR_ARGUMENT) return contains(keel_message(s), parts);
    return testing::AssertionFailure() << "returned " << code << ": " << keel_message(s);
  }

  int set_jacobian(const Indices& rows, const Indices& columns) const {
    return keel_set_jacobian(s, length(rows), rows.data(), columns.data(), evaluation, nullptr);
  }

  int set_hessian(const Indices& rows, const Indices& columns) const {
    return keel_set_hessian(s, length(rows), rows.data(), columns.data(), hessian, nullptr);
  }

  Harness harness{hs(71)};
  keel_solver* s = harness.handle();
  char text[64] = "";
  double number = 0;
};

TEST_F(Refusals, ANullHandle) {
  expect_all(change_everything(Harness(hs(71)).handle()), KEEL_OK);
  expect_all(change_everything(nullptr), KEEL_ERROR_ARGUMENT);
  expect_all(
      {keel_create(nullptr, 1, 1), keel_solve(nullptr), keel_get_size(nullptr, nullptr, nullptr),
       keel_get_option(nullptr, "tol", text, 64), keel_get_number_option(nullptr, "tol", &number),
       keel_get_solution(nullptr, nullptr, nullptr, nullptr),
       keel_get_constraint_values(nullptr, &number),
       keel_get_statistic(nullptr, "iterations", &number)},
      KEEL_ERROR_ARGUMENT);
  keel_destroy(nullptr);
  EXPECT_NE(keel_message(nullptr), nullptr);
  EXPECT_STREQ(keel_get_method(nullptr), "");
}

TEST_F(Refusals, NullArguments) {
  const Indices starts = {0, 1, 1, 1, 1};
  ASSERT_EQ(keel_solve(s), KEEL_SOLVED);
  expect_all({keel_set_jacobian(s, 1, nullptr, starts.data(), evaluation, nullptr),
              keel_set_jacobian(s, 1, starts.data(), nullptr, evaluation, nullptr),
              keel_set_jacobian_csc(s, nullptr, starts.data(), evaluation, nullptr),
              keel_set_jacobian_csc(s, starts.data(), nullptr, evaluation, nullptr),
              keel_set_hessian(s, 1, nullptr, nullptr, hessian, nullptr),
              keel_set_hessian_csc(s, nullptr, nullptr, hessian, nullptr),
              keel_set_objective(s, nullptr, evaluation, nullptr),
              keel_set_jacobian_products(s, product, nullptr, nullptr),
              keel_set_jacobian_products(s, nullptr, product, nullptr),
              keel_set_linear_constraints(s, 1, nullptr),
              keel_set_option(s, nullptr, "1"),
              keel_set_option(s, "tol", nullptr),
              keel_set_number_option(s, nullptr, 1),
              keel_read_options(s, nullptr),
              keel_get_option(s, nullptr, text, 64),
              keel_get_option(s, "tol", nullptr, 64),
              keel_get_number_option(s, nullptr, &number),
              keel_get_number_option(s, "tol", nullptr),
              keel_option_values(nullptr, text, 64),
              keel_option_values("tol", nullptr, 64),
              keel_get_constraint_values(s, nullptr),
              keel_get_statistic(s, nullptr, &number),
              keel_get_statistic(s, "iterations", nullptr)},
             KEEL_ERROR_ARGUMENT);
  EXPECT_EQ(keel_option_help(nullptr), nullptr);
  EXPECT_EQ(keel_option_name(-1), nullptr);
  EXPECT_EQ(keel_statistic_name(-1), nullptr);
}

TEST_F(Refusals, BadIndicesAreNamed) {
  EXPECT_TRUE(refused(set_jacobian({0, 1, 1, 77}, {0, 0, 1, 1}), {"Jacobian", "3", "77"}));
  EXPECT_TRUE(refused(set_jacobian({0, 1}, {0, 4}), {"Jacobian", "4"}));
  EXPECT_TRUE(refused(set_jacobian({-1}, {0}), {"-1"}));
  EXPECT_TRUE(refused(set_jacobian({1LL << 32}, {0}), {"4294967296"}));
  EXPECT_TRUE(refused(set_jacobian({INT64_MIN}, {INT64_MAX}), {"Jacobian"}));
  EXPECT_TRUE(refused(set_hessian({0, 9}, {0, 0}), {"Hessian", "9"}));
  EXPECT_TRUE(refused(keel_set_jacobian(s, -1, nullptr, nullptr, nullptr, nullptr), {"-1"}));
  EXPECT_TRUE(refused(keel_set_linear_constraints(s, 1, Indices{2}.data()), {"2"}));
  EXPECT_TRUE(refused(keel_set_index_base(s, 2), {"base"}));
  for (const Indices& starts : {Indices{1, 1, 1, 1, 1}, Indices{0, 9, 1, 1, 1}}) {
    EXPECT_TRUE(refused(
        keel_set_jacobian_csc(s, starts.data(), Indices{0}.data(), nullptr, nullptr), {"start"}));
  }

  ASSERT_EQ(keel_set_index_base(s, 1), KEEL_OK);
  EXPECT_TRUE(refused(set_jacobian({1, 0}, {1, 1}), {"Jacobian", "0"}));
  EXPECT_TRUE(refused(set_jacobian({INT64_MIN}, {1}), {"Jacobian"}));
}

TEST_F(Refusals, AFullSymmetricHessianIsNamedByItsPair) {
  EXPECT_TRUE(refused(set_hessian({0, 3, 1, 2}, {0, 2, 1, 3}), {"(3, 2)", "(2, 3)"}));
}

TEST_F(Refusals, NumbersThatMeanNothing) {
  const Vector good = {2, 2, 2, 2};
  const Vector nan = {2, kNaN, 2, 2};
  const Vector infinite = {2, kInfinity, 2, 2};
  const Vector zero = {2, 0, 2, 2};
  EXPECT_TRUE(refused(keel_set_variable_bounds(s, good.data(), nan.data()), {"variable 1"}));
  EXPECT_TRUE(refused(keel_set_constraint_bounds(s, nan.data(), good.data()), {"constraint 1"}));
  EXPECT_TRUE(refused(keel_set_start(s, infinite.data(), nullptr, nullptr), {"variable 1"}));
  EXPECT_TRUE(refused(keel_set_start(s, good.data(), nan.data(), nullptr), {"constraint 1"}));
  EXPECT_TRUE(refused(keel_set_start(s, good.data(), nullptr, nan.data()), {"variable 1"}));
  EXPECT_TRUE(refused(keel_set_scaling(s, 8, good.data(), zero.data()), {"constraint 1"}));
  EXPECT_TRUE(refused(keel_set_scaling(s, 8, infinite.data(), nullptr), {"variable 1"}));
  EXPECT_TRUE(refused(keel_set_scaling(s, -1, nullptr, nullptr), {"objective"}));
  EXPECT_TRUE(refused(keel_set_scaling(s, kNaN, nullptr, nullptr), {"objective"}));
}

TEST_F(Refusals, TextPastItsLimit) {
  const std::string name(256, 'x');
  const char* names[] = {name.c_str() + 1, nullptr};
  EXPECT_EQ(keel_set_constraint_names(s, names), KEEL_OK);
  names[1] = name.c_str();
  EXPECT_TRUE(refused(keel_set_constraint_names(s, names), {"255"}));

  std::vector<char> exact(5);
  EXPECT_EQ(keel_get_option(s, "method", exact.data(), 5), KEEL_OK);
  EXPECT_STREQ(exact.data(), "auto");
  expect_all({keel_get_option(s, "method", &exact[1], 4), keel_get_option(s, "method", text, -1),
              keel_option_values("method", exact.data(), 5)},
             KEEL_ERROR_ARGUMENT);
}

TEST_F(Refusals, BadOptions) {
  const ScratchFile file("max_iter 1\ntol 0,001\n");
  expect_all({keel_set_option(s, "tol", "-1"), keel_set_number_option(s, "max_iter", 0.5),
              keel_set_number_option(s, "tol", kNaN), keel_get_option(s, "tool", text, 64),
              keel_read_options(s, file.path())},
             KEEL_ERROR_OPTION);
  EXPECT_TRUE(contains(keel_message(s), {"line 2", "decimal comma"}));
}

TEST_F(Refusals, ResultsBeforeASolve) {
  Vector c(2);
  expect_all(
      {keel_get_solution(s, nullptr, nullptr, nullptr), keel_get_constraint_values(s, c.data())},
      KEEL_ERROR_STATE);
  EXPECT_STREQ(keel_get_method(s), "");
  EXPECT_TRUE(refused(keel_get_statistic(s, "iteration", &number), {"iteration"}));
}

TEST(Misuse, ASolveWithoutItsConstraintsIsRefused) {
  keel_solver* s = nullptr;
  ASSERT_EQ(keel_create(&s, 2, 1), KEEL_OK);
  EXPECT_EQ(keel_solve(s), KEEL_ERROR_STATE);
  EXPECT_TRUE(contains(keel_message(s), {"keel_set_constraints"}));
  EXPECT_EQ(keel_get_solution(s, nullptr, nullptr, nullptr), KEEL_ERROR_STATE);
  const auto line = [](const double* x, double* c, void*) { return *c = x[0] - 3, KEEL_OK; };
  keel_set_constraints(s, line, nullptr);
  EXPECT_EQ(keel_solve(s), KEEL_SOLVED);
  Vector x(2);
  keel_get_solution(s, x.data(), nullptr, nullptr);
  EXPECT_NEAR(x[0], 3, 1e-7);
  keel_destroy(s);
}

TEST(Misuse, AMethodThatCannotTakeTheProblemNamesOneThatCan) {
  const std::tuple<const char*, Form, const char*> cases[] = {
      {"method=fletcher", Form::kMatrices, "regsqp"},
      {"method=fletcher", Form::kProducts, "regsqp"},
      {"method=pdsqp", Form::kProducts, "regsqp"},
      {"method=s2qp", Form::kProducts, "regsqp"}};
  for (const auto& [options, form, able] : cases) {
    Harness harness(hs(71), options, form);
    const Result result = harness.solve();
    EXPECT_EQ(result.status, KEEL_ERROR_UNSUPPORTED) << options;
    EXPECT_TRUE(contains(result.message, {able}));
    harness.set(std::string("method=") + able);
    EXPECT_EQ(fault(hs(71), harness.solve()), "") << options;
  }
}

TEST_P(EveryMethod, InsideACallbackGettersWorkAndChangesAreRefused) {
  const Result clean = load(small()).solve();
  Harness harness = load(small());
  keel_solver* s = harness.handle();
  int calls = 0;
  Vector x(4);
  const auto meddle = [&] {
    EXPECT_EQ(keel_solve(s), KEEL_ERROR_STATE);
    if (++calls % 32 == 1) expect_all(change_everything(s), KEEL_ERROR_STATE);
    EXPECT_GE(statistic(s, "iterations"), 0);
    return keel_get_solution(s, x.data(), nullptr, nullptr);
  };
  harness.intercept = [&](Call, View, Span) { return meddle(), KEEL_OK; };
  auto iteration = [&] {
    EXPECT_EQ(meddle(), KEEL_OK);
    EXPECT_NEAR(statistic(s, "objective"), harness.problem().objective(x.data()), 1e-9);
    return KEEL_OK;
  };
  on_iteration(s, iteration);
  const Result result = harness.solve();
  EXPECT_TRUE(identical(result, clean));
  EXPECT_EQ(result.message, clean.message);
}

TEST_P(EveryMethod, DestroyingFromInsideACallbackStopsTheSolveAndFreesTheHandle) {
  const TestProblem problem = small();
  for (const int k : {1, 2, 9, 18}) {
    const AllocationWatch watch;
    {
      Harness harness = load(problem, k % 2 == 0 ? "" : "check_derivatives=yes");
      keel_solver* s = harness.release();
      int calls = 0;
      harness.intercept = [&](Call, View, Span) {
        if (++calls == k) keel_destroy(s);
        return KEEL_OK;
      };
      ASSERT_EQ(keel_solve(s), KEEL_STOPPED);
      ASSERT_EQ(calls, k);
    }
    EXPECT_EQ(watch.live_bytes(), 0);
  }
}

TEST_P(EveryMethod, ACallbackMaySolveWithAnotherHandle) {
  const Result clean = load(small()).solve();
  Harness outer = load(small());
  Harness inner = load(small());
  int calls = 0;
  outer.intercept = [&](Call, View, Span) {
    return ++calls % 16 != 0 || identical(inner.solve(), clean) ? KEEL_OK : KEEL_STOP;
  };
  EXPECT_TRUE(identical(outer.solve(), clean));
}

}  // namespace
}  // namespace keel::test
