// Questions that have no answer, or only a one-sided one.
#include "analysis/sparse_model.hpp"
#include "linalg/factor_control.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"
#include "support/allocations.hpp"
#include "support/scratch_file.hpp"

namespace keel::test {
namespace {

int ask(const Harness& harness) {
  return keel_sensitivity(harness.handle(), nullptr, nullptr, nullptr, nullptr, nullptr);
}

testing::AssertionResult refused(const Harness& harness, int code, int expected,
                                 std::initializer_list<std::string_view> words) {
  const std::string message = keel_message(harness.handle());
  if (code != expected) return testing::AssertionFailure() << code << ": " << message;
  return contains(message, words);
}

TEST(Refusals, NameWhatIsMissing) {
  Harness harness(hs(71), "max_iter=1");
  EXPECT_TRUE(refused(harness, ask(harness), KEEL_ERROR_STATE, {"no solution yet"}));
  harness.solve();
  EXPECT_TRUE(refused(harness, ask(harness), KEEL_ERROR_STATE, {"iteration_limit"}));
  harness.set("max_iter=100");
  harness.solve();
  harness.send_bounds();
  EXPECT_EQ(ask(harness), KEEL_OK);
  EXPECT_TRUE(contains(keel_message(harness.handle()), {"Solved"}));
  EXPECT_TRUE(refused(harness, keel_find_conflict(harness.handle(), nullptr, nullptr, nullptr),
                      KEEL_ERROR_STATE, {"solved"}));
  harness.problem().upper[0] = 4;
  harness.send_bounds();
  EXPECT_TRUE(refused(harness, ask(harness), KEEL_ERROR_STATE, {"changed"}));
  harness.solve();
  keel_set_hessian(harness.handle(), 0, nullptr, nullptr, nullptr, nullptr);
  EXPECT_TRUE(refused(harness, ask(harness), KEEL_ERROR_STATE, {"changed"}));

  // x = 0, at a size whose dense Jacobian is past the limit.
  TestProblem identity("identity", 1001, 1001);
  identity.objective = [](const double*) { return 0.0; };
  identity.gradient = [](const double*, double* g) { std::fill_n(g, 1001, 0); };
  identity.constraints = [](const double* x, double* c) { std::copy_n(x, 1001, c); };
  identity.jacobian_product = [](const double*, const double* v, double* out) {
    std::copy_n(v, 1001, out);
  };
  identity.jacobian_transposed_product = identity.jacobian_product;
  Harness products(identity, "", Form::kProductsNoHessian);
  products.solve();
  EXPECT_TRUE(refused(products, ask(products), KEEL_ERROR_UNSUPPORTED, {"Jacobian as a matrix"}));
  EXPECT_EQ(keel_sensitivity(nullptr, nullptr, nullptr, nullptr, nullptr, nullptr),
            KEEL_ERROR_ARGUMENT);
}

TEST(Refusals, NameABadArgument) {
  Harness harness(hs(71));
  harness.solve();
  keel_solver* const solver = harness.handle();
  const double bad[] = {0, kNaN, 0, 0};
  const std::int64_t variables[] = {1, 4};
  double out[4];
  const auto bad_argument = [&](int code, std::string_view words) {
    return refused(harness, code, KEEL_ERROR_ARGUMENT, {words});
  };
  EXPECT_TRUE(bad_argument(keel_sensitivity(solver, bad, nullptr, out, nullptr, nullptr),
                           "variable 1 is nan"));
  EXPECT_TRUE(bad_argument(keel_sensitivity(solver, nullptr, bad, out, nullptr, nullptr),
                           "constraint 1 is nan"));
  EXPECT_TRUE(bad_argument(keel_sensitivity_adjoint(solver, nullptr, out, nullptr), "`w`"));
  EXPECT_TRUE(bad_argument(keel_inverse_reduced_hessian(solver, 2, variables, out), "variable 4"));
  EXPECT_TRUE(bad_argument(keel_inverse_reduced_hessian(solver, -1, variables, out), "-1"));
  EXPECT_TRUE(bad_argument(keel_inverse_reduced_hessian(solver, 1, variables, nullptr), "matrix"));
  EXPECT_TRUE(bad_argument(keel_write_report(solver, nullptr), "`path`"));
  EXPECT_EQ(keel_inverse_reduced_hessian(solver, 0, nullptr, nullptr), KEEL_OK);
  keel_set_index_base(solver, 1);
  ASSERT_EQ(keel_inverse_reduced_hessian(solver, 2, variables, out), KEEL_OK);
  EXPECT_EQ(out[0], 0);  // the first variable is at its bound
  EXPECT_GT(out[3], 0);
}

TEST(Refusals, ASingularReducedHessianIsNamed) {
  const TestProblem problems[] = {
      small_case("line", {3, 1}, 0, {}, [](X x) -> Formulas { return {sq(x[0] + 2 * x[1] - 1)}; }),
      small_case("curve", {3, 1}, 0, {}, [](X x) -> Formulas { return {sq(x[0] * x[1] - 1)}; }),
      small_case("quartic", {3, 1}, 0, {},
                 [](X x) -> Formulas { return {sq(sq(x[0] - 1)) + sq(x[1] - 2)}; }),
      small_case("edge", {3, 1}, 1, {.inequalities = 1, .lower = {0}},
                 [](X x) -> Formulas {
                   return {x[0] + x[1], x[0] + x[1] - 1};
                 }),
      small_case("circle", {3, 1}, 1, {},
                 [](X x) -> Formulas {
                   return {0, sq(x[0]) + sq(x[1]) - 1};
                 }),
      small_case("repeats", {3, 1, 2}, 2, {}, [](X x) -> Formulas {
        return {sq(x[0] + x[1]), x[2] - 1, 2 * x[2] - 2};
      })};
  for (const TestProblem& problem : problems) {
    for (const char* options : {"method=regsqp", "method=regsqp factorization=suitesparse"}) {
      if (!has_gpl_libraries() && std::string_view(options).ends_with("suitesparse")) continue;
      Harness harness(problem, options);
      ASSERT_LE(harness.solve().status, KEEL_ACCEPTABLE) << problem.name;
      EXPECT_TRUE(
          refused(harness, ask(harness), KEEL_ERROR_UNSUPPORTED, {"reduced Hessian is singular"}))
          << problem.name << " with " << options;
    }
  }
}

TEST(Refusals, AnIllConditionedFitIsNotCalledSingular) {
  Harness harness(small_case("close", {3, 1}, 0, {}, [](X x) -> Formulas {
    return {sq(x[0] + x[1] - 2) / 2 + sq(1e-5 * (x[0] - x[1])) / 2};
  }));
  ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
  const std::int64_t first = 0;
  double variance = 0;
  ASSERT_EQ(keel_inverse_reduced_hessian(harness.handle(), 1, &first, &variance), KEEL_OK);
  EXPECT_NEAR(variance, 2.5e9, 1e-4 * 2.5e9);
}

TEST(Refusals, RepeatedRowsMustBeShiftedAlike) {
  for (const Index n : {3, 100}) {
    SparseModel model(n);
    model.track(Vector(n, 2));
    model.rows.assign(2, {{{0, 0.3}, {1, 0.7}}, 1, 1});
    Harness harness(model.problem());
    ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
    Vector dx(n);
    const auto shift_by = [&](const Vector& shift) {
      return keel_sensitivity(harness.handle(), nullptr, shift.data(), dx.data(), nullptr, nullptr);
    };
    EXPECT_TRUE(refused(harness, shift_by({1, 0}), KEEL_ERROR_ARGUMENT, {"constraint", "depends"}));
    ASSERT_EQ(shift_by({1, 1}), KEEL_OK);
    EXPECT_NEAR(dx[0], 0.3 / 0.58, 1e-10);
  }
}

TEST(Refusals, AParameterWithUndefinedDerivativesCannotBeShifted) {
  Harness harness(small_case("root", {1, 0, 1}, 0, {.lower = {-9, 0, 1}, .upper = {9, 0, 1}},
                             [](X x) -> Formulas { return {sq(x[0] - x[1] - x[2])}; }));
  harness.intercept = [&](Call call, View, Span out) {
    const Triplets& pattern = harness.problem().hessian_pattern;
    for (Index k = 0; call == Call::kHessian && k < pattern.size(); ++k) {
      if (pattern.rows[k] == 1 && pattern.columns[k] == 0) out[k] = kNaN;
    }
    return KEEL_OK;
  };
  ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
  const double first[] = {0, 1, 0};
  const double second[] = {0, 0, 1};
  double dx[3];
  double dz[3];
  EXPECT_TRUE(refused(harness, keel_sensitivity(harness.handle(), first, nullptr, dx, nullptr, dz),
                      KEEL_ERROR_UNSUPPORTED, {"variable 1", "undefined"}));
  ASSERT_EQ(keel_sensitivity(harness.handle(), second, nullptr, dx, nullptr, dz), KEEL_OK);
  EXPECT_NEAR(dx[0], 1, 1e-12);
  EXPECT_TRUE(std::isnan(dz[1]));
}

// The unconstrained minimizer lies on the lower bound of x0 and on the first row. The bound on x3
// is strongly active, and the second row inactive.
TEST(WeaklyActive, BoundsAreReportedAfterEveryMethod) {
  SparseModel model(4);
  model.track(Vector{1, 2, 3, 4});
  model.lower[0] = 1;
  model.upper[3] = 3;
  model.rows = {{{{1, 1}, {2, 1}}, -kInfinity, 5}, {{{1, 1}, {3, 1}}, 0, 9}};
  for (const char* method : {"regsqp", "pdsqp", "pdbcl", "pdlcl", "s2qp", "ssqp_ir"}) {
    SCOPED_TRACE(method);
    Harness harness(model.problem(), std::string("method=") + method);
    ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
    ASSERT_EQ(ask(harness), KEEL_OK);
    EXPECT_TRUE(contains(keel_message(harness.handle()),
                         {"weakly active", "constraint 0 <= 5, variable 0 >= 1."}));
    std::int64_t count = 0;
    std::vector<int> variables(4, -1);
    std::vector<int> rows(2, -1);
    ASSERT_EQ(keel_find_weakly_active(harness.handle(), &count, variables.data(), rows.data()),
              KEEL_OK);
    EXPECT_EQ(count, 2);
    EXPECT_EQ(variables, (std::vector{KEEL_LOWER_BOUND, 0, 0, 0}));
    EXPECT_EQ(rows, (std::vector{KEEL_UPPER_BOUND, 0}));
  }
}

TEST(WeaklyActive, RepeatedRowsNeitherHideThemNorInflateTheMultipliers) {
  SparseModel model(2);
  model.track(Vector{-6, 5});
  model.upper = {0, 2};
  model.rows = {{{{0, -2}, {1, 1}}, -kInfinity, 2}, {{{0, -2}, {1, 1}}, 2, 2}};
  for (const char* method : {"regsqp", "pdsqp", "pdbcl", "pdlcl", "s2qp", "ssqp_ir"}) {
    SCOPED_TRACE(method);
    Harness harness(model.problem(), std::string("method=") + method);
    const Result result = harness.solve();
    ASSERT_EQ(result.status, KEEL_SOLVED);
    EXPECT_LT(norm_inf(result.y), 3.1);
    std::vector<int> variables(2);
    ASSERT_EQ(keel_find_weakly_active(harness.handle(), nullptr, variables.data(), nullptr),
              KEEL_OK);
    EXPECT_EQ(variables, (std::vector{KEEL_UPPER_BOUND, KEEL_UPPER_BOUND}));
    for (const double shift : {-1.0, 1.0}) {
      Vector dx(2);
      Vector dz(2);
      ASSERT_EQ(keel_sensitivity(harness.handle(), Vector{shift, 0}.data(), nullptr, dx.data(),
                                 nullptr, dz.data()),
                KEEL_OK);
      const double pressed = shift < 0 ? 1 : 0;
      EXPECT_NEAR(dx[0], -pressed, 1e-8);
      EXPECT_NEAR(dx[1], -2 * pressed, 1e-8);
      EXPECT_NEAR(dz[0], 5 * pressed, 1e-7);
    }
  }
}

// Each bound is inactive, active or weakly active by construction. The first two are often nearly
// the third. The one-sided derivative is compared with an exact solve after a short shift.
TEST(WeaklyActive, PlantedBoundsAreToldApartAndPressedOn) {
  constexpr Index kSize = 6;
  for (int seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Vector x = random.vector(kSize);
    const Vector a = random.vector(kSize);
    const Vector exponents = random.vector(kSize);
    SparseModel model(kSize);
    Row row;
    Vector target = x;
    std::vector<int> weak(kSize);
    for (Index j = 0; j < kSize; ++j) {
      const double amount = std::pow(10, -2 + 1.5 * exponents[j]);
      const int kind = j < 4 ? (seed / (j + 1) + j) % 3 : 0;
      model.upper[j] = x[j] + (kind == 0 ? amount : 0);
      target[j] += a[j] + (kind == 1 ? amount : 0);
      weak[j] = kind == 2 ? KEEL_UPPER_BOUND : 0;
      row.terms.push_back({j, a[j]});
    }
    model.track(target);
    row.lower = row.upper = dot(a, x);
    model.rows = {row};
    Harness harness(model.problem());
    ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
    std::vector<int> found(kSize);
    ASSERT_EQ(keel_find_weakly_active(harness.handle(), nullptr, found.data(), nullptr), KEEL_OK);
    EXPECT_EQ(found, weak);

    const Vector shift = random.vector(kSize);
    Vector dx(kSize);
    ASSERT_EQ(
        keel_sensitivity(harness.handle(), shift.data(), nullptr, dx.data(), nullptr, nullptr),
        KEEL_OK);
    constexpr double kShort = 1e-6;
    axpy(kShort, shift, model.upper);
    const Result moved = solve(model.problem(), "method=pdsqp tol=1e-13");
    for (Index j = 0; j < kSize; ++j) EXPECT_NEAR((moved.x[j] - x[j]) / kShort, dx[j], 1e-4);
  }
}

TEST(Callbacks, MayStopAnAnalysisButNotChangeTheHandle) {
  Harness harness(hs(71), "max_wall_time=1000");
  harness.solve();
  int calls = 0;
  harness.intercept = [&](Call, View, Span) {
    ++calls;
    EXPECT_EQ(keel_solve(harness.handle()), KEEL_ERROR_STATE);
    EXPECT_EQ(ask(harness), KEEL_ERROR_STATE);
    return KEEL_STOP;
  };
  EXPECT_TRUE(refused(harness, ask(harness), KEEL_ERROR_STATE, {"stopped"}));
  EXPECT_EQ(calls, 1);
  harness.intercept = [](Call call, View, Span) {
    return call == Call::kHessian ? KEEL_UNDEFINED : KEEL_OK;
  };
  EXPECT_TRUE(refused(harness, ask(harness), KEEL_ERROR_UNSUPPORTED, {"Hessian", "undefined"}));
  harness.intercept = nullptr;
  EXPECT_EQ(ask(harness), KEEL_OK);
}

TEST(Callbacks, MayDestroyTheHandle) {
  const AllocationWatch watch;
  {
    Harness harness(hs(71));
    harness.solve();
    keel_solver* const solver = harness.release();
    harness.intercept = [&](Call, View, Span) { return keel_destroy(solver), KEEL_OK; };
    EXPECT_EQ(keel_find_dependent_constraints(solver, nullptr, nullptr), KEEL_ERROR_STATE);
  }
  EXPECT_EQ(watch.live_bytes(), 0);
}

TEST(Memory, AnyAllocationOfAnAnalysisMayFail) {
  const ScratchFile file("");
  SparseModel model(3);
  model.track(Vector(3, 2));
  model.rows.assign(2, {{{0, 1}, {1, 2}}, 1, 1});
  const TestProblem problem = model.problem();
  for (int k = 1;; ++k) {
    AllocationWatch watch;
    {
      Harness harness(problem, "hessian=lbfgs");
      harness.solve();
      const auto analyse = [&] {
        return std::min({ask(harness),
                         keel_find_dependent_constraints(harness.handle(), nullptr, nullptr),
                         k % 16 == 0 ? keel_write_report(harness.handle(), file.path()) : KEEL_OK});
      };
      watch.fail_at(watch.count() + k, k % 2 == 0);
      const int code = analyse();
      watch.stop_failing();
      if (watch.failures() == 0) return;
      ASSERT_TRUE(code == KEEL_OK || code == KEEL_ERROR_MEMORY) << k;
      ASSERT_EQ(analyse(), KEEL_OK) << k;
    }
    ASSERT_EQ(watch.live_bytes(), 0) << k;
  }
}

}  // namespace
}  // namespace keel::test
