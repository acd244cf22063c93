// Sensitivities against differences of re-solves, and covariances against their closed form.
#include "analysis/sparse_model.hpp"
#include "linalg/factor_control.hpp"
#include "problems/problems.hpp"
#include "support/allocations.hpp"

namespace keel::test {
namespace {

struct Shift {
  Vector variables;
  Vector rows;
};

struct Change {
  Vector x;
  Vector y;
  Vector z;
};

struct Planted {
  TestProblem problem;
  Shift shift;  // one that the repeated rows agree on
};

// Bounds around `value`, by kind: equal, active below, active above, or inactive. Returns a
// multiplier to go with them.
double place_bounds(int kind, double value, Random& random, double& lower, double& upper) {
  lower = kind <= 1 ? value : value - 1;
  upper = kind == 0 || kind == 2 ? value : value + 1;
  const double size = 1 + random.uniform() / 2;
  return kind == 1 ? -size : kind <= 2 ? size : 0;
}

// A nonlinear problem built around a strict solution, with parameters, and with each kind of bound
// on its variables and rows. With `repeats`, it also has a copy of one row and a sum of two.
Planted planted(int seed, Index n, bool inequalities, bool repeats) {
  Random random(seed);
  SparseModel model(n);
  const Vector x = random.vector(n);
  model.track(x);
  for (Index k = 0; k < n; ++k) model.residuals.push_back({random_terms(random, n, 3)});
  Vector z(n);
  for (Index j = 0; j < n / 4; ++j) {
    z[j] = place_bounds(inequalities ? j % 4 : 0, x[j], random, model.lower[j], model.upper[j]);
  }
  Vector y;
  for (Index i = 0; i < n / 3; ++i) {
    Row row{random_terms(random, n - n / 3, 3), 0, 0, 0.05};
    row.terms.push_back({n - 1 - i, 2});
    const int kind = inequalities ? i % 4 : 0;
    y.push_back(place_bounds(kind, row.value(x.data()), random, row.lower, row.upper));
    model.rows.push_back(row);
  }
  Vector g(n);
  model.problem().gradient(x.data(), g.data());
  for (Index j = 0; j < n; ++j) model.q[j] = -g[j] - z[j];
  for (Index i = 0; i < length(y); ++i) {
    const Row& row = model.rows[i];
    for (const auto& [j, weight] : row.terms) model.q[j] -= y[i] * weight * (1 + row.bend * x[j]);
  }

  Shift shift{random.vector(n), random.vector(length(y))};
  if (repeats) {
    model.rows.push_back(model.rows[1]);
    shift.rows.push_back(shift.rows[1]);
    model.rows.push_back(row_sum(model.rows[0], 2, model.rows[4]));
    shift.rows.push_back(shift.rows[0] + 2 * shift.rows[4]);
  }
  return {model.problem(), shift};
}

Change sensitivity(Harness& harness, const Shift& shift) {
  const TestProblem& problem = harness.problem();
  Change change{Vector(problem.n), Vector(problem.m), Vector(problem.n)};
  EXPECT_EQ(keel_sensitivity(harness.handle(), shift.variables.data(), shift.rows.data(),
                             change.x.data(), change.y.data(), change.z.data()),
            KEEL_OK)
      << keel_message(harness.handle());
  return change;
}

Change by_resolves(const TestProblem& problem, const Shift& shift) {
  constexpr double kStep = 1e-4;
  Change change{Vector(problem.n), Vector(problem.m), Vector(problem.n)};
  for (const double step : {kStep, -kStep}) {
    TestProblem moved = problem;
    for (Vector* side : {&moved.lower, &moved.upper}) axpy(step, shift.variables, *side);
    for (Vector* side : {&moved.row_lower, &moved.row_upper}) axpy(step, shift.rows, *side);
    const Result result = solve(moved, "tol=1e-11");
    EXPECT_EQ(result.status, KEEL_SOLVED) << result.message;
    axpy(0.5 / step, result.x, change.x);
    axpy(0.5 / step, result.y, change.y);
    axpy(0.5 / step, result.z, change.z);
  }
  return change;
}

// The largest difference, relative to the largest expected entry.
double distance(View found, View expected) {
  Vector difference(found.size());
  combine(found, -1, expected, difference);
  return all_finite(found) ? norm_inf(difference) / norm_inf(expected) : kInfinity;
}

// Between w'dx and the adjoint's prediction of it, relative to the size of its terms.
double adjoint_error(Harness& harness, const Shift& shift, View dx, View w) {
  Shift gradient = shift;
  EXPECT_EQ(keel_sensitivity_adjoint(harness.handle(), w.data(), gradient.variables.data(),
                                     gradient.rows.data()),
            KEEL_OK);
  const double predicted =
      dot(gradient.variables, shift.variables) + dot(gradient.rows, shift.rows);
  return std::abs(predicted - dot(w, dx)) / (norm_inf(w) * norm_inf(dx));
}

// The worst errors go into the XML output of the test program.
void check_against_resolves(const std::vector<const char*>& routes, bool inequalities) {
  double worst = 0;
  double worst_adjoint = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const bool repeats = seed % 2 == 1;
    const auto [problem, shift] = planted(seed, seed < 4 ? 18 : 60, inequalities, repeats);
    const Change expected = by_resolves(problem, shift);
    for (const char* options : routes) {
      SCOPED_TRACE(testing::Message() << options << ", seed " << seed);
      Harness harness(problem, options);
      ASSERT_LE(harness.solve().status, KEEL_ACCEPTABLE);
      const Change change = sensitivity(harness, shift);
      double error = std::max(distance(change.x, expected.x), distance(change.z, expected.z));
      if (!repeats) error = std::max(error, distance(change.y, expected.y));
      const double adjoint =
          adjoint_error(harness, shift, change.x, Random(seed).vector(problem.n));
      EXPECT_LE(error, 1e-5);
      EXPECT_LE(adjoint, 1e-8);
      worst = std::max(worst, error);
      worst_adjoint = std::max(worst_adjoint, adjoint);
    }
  }
  testing::Test::RecordProperty("worst_error", testing::PrintToString(worst));
  testing::Test::RecordProperty("worst_adjoint_error", testing::PrintToString(worst_adjoint));
}

TEST(Sensitivity, MatchesResolvesWithBoundsInequalitiesAndRepeatedRows) {
  check_against_resolves(
      {"method=regsqp", "method=pdsqp", "method=pdbcl", "method=pdlcl", "method=s2qp",
       "method=ssqp_ir", "hessian=lbfgs", "scaling=none",
       has_gpl_libraries() ? "factorization=suitesparse" : "factorization=builtin"},
      true);
}

TEST(Sensitivity, MatchesResolvesAfterTheMethodsForEquations) {
  check_against_resolves({"method=fletcher", "method=regsqp regsqp_globalization=paper"}, false);
}

TEST(Sensitivity, FollowsAChangeOfUnits) {
  for (int seed = 0; seed < 10; ++seed) {
    auto [problem, shift] = planted(seed, 30, true, seed % 2 == 1);
    Harness plain(problem);
    ASSERT_EQ(plain.solve().status, KEEL_SOLVED);
    const Change expected = sensitivity(plain, shift);

    Random random(seed);
    const Vector variables = random.factors(problem.n);
    const Vector rows = random.factors(problem.m);
    for (Index j = 0; j < problem.n; ++j) shift.variables[j] *= variables[j];
    for (Index i = 0; i < problem.m; ++i) shift.rows[i] *= rows[i];
    Harness other(rescale(problem, variables, rows));
    ASSERT_LE(other.solve().status, KEEL_ACCEPTABLE);
    Change change = sensitivity(other, shift);
    for (Index j = 0; j < problem.n; ++j) {
      change.x[j] /= variables[j];
      change.z[j] *= variables[j];
    }
    EXPECT_LE(distance(change.x, expected.x), 1e-6) << seed;
    EXPECT_LE(distance(change.z, expected.z), 1e-6) << seed;
  }
}

TEST(Sensitivity, OfAControlPlanToItsFirstStateTakesOneFactorizationAndThenNoMemory) {
  const TestProblem problem = oscillator_control(300);
  Shift shift{Vector(problem.n), Vector(problem.m)};
  shift.variables[0] = 0.01;
  shift.variables[1] = -0.02;
  Harness harness(problem, "print_level=2");
  const Result result = harness.solve();
  std::string log;
  const auto keep = [](int, const char* line, void* user) {
    *static_cast<std::string*>(user) += line;
  };
  keel_set_log_callback(harness.handle(), keep, &log);
  Change change = sensitivity(harness, shift);
  EXPECT_LE(distance(change.x, by_resolves(problem, shift).x), 1e-4);

  const AllocationWatch watch;
  EXPECT_EQ(keel_sensitivity(harness.handle(), shift.variables.data(), nullptr, change.x.data(),
                             nullptr, change.z.data()),
            KEEL_OK);
  EXPECT_EQ(watch.count(), 0);
  EXPECT_EQ(log, "Factorizations for the sensitivities: 1.");
  for (const auto& [name, value] : result.statistics) {
    double now = 0;
    keel_get_statistic(harness.handle(), name.c_str(), &now);
    EXPECT_EQ(now, value) << name;
  }
}

TEST(Sensitivity, OfASquareSystemNeedsNoObjective) {
  const SparseModel model = ring_of_equations(50, 1);
  const Shift shift{Vector(50), Random(1).vector(50)};
  Harness harness(model.problem());
  ASSERT_EQ(harness.solve().status, KEEL_SOLVED);
  const Change change = sensitivity(harness, shift);
  for (Index i = 0; i < 50; ++i) {
    EXPECT_NEAR(model.rows[i].value(change.x.data()), shift.rows[i], 1e-12);
  }
}

TEST(Sensitivity, LeavesTheNextSolveAsItWouldHaveBeen) {
  const auto [problem, shift] = planted(3, 60, true, true);
  Harness asked(problem, "warm_start=yes");
  Harness left(problem, "warm_start=yes");
  for (int round = 0; round < 3; ++round) {
    const Result result = asked.solve();
    EXPECT_EQ(result.x, left.solve().x);
    EXPECT_LE(distance(sensitivity(asked, shift).x, by_resolves(asked.problem(), shift).x), 1e-5);
    for (Harness* harness : {&asked, &left}) {
      harness->problem().lower[0] = harness->problem().upper[0] = result.x[0] + 0.05;
      harness->send_bounds();
    }
  }
}

// The line a + b t through noisy data, with two more variables: one held at a bound, and one that
// an equation ties to a + 3 b.
TEST(InverseReducedHessian, IsTheCovarianceOfALinearFitInAnyUnits) {
  constexpr double kPoints = 25;
  Random random(5);
  SparseModel model(4);
  double sum = 0;
  double squares = 0;
  for (int k = 0; k < kPoints; ++k) {
    const double t = 3 + 2 * random.uniform();
    model.residuals.push_back({{{0, 1}, {1, t}, {2, t * t}}, 1 + 2 * t - t * t + random.uniform()});
    sum += t;
    squares += t * t;
  }
  model.lower[2] = 0;
  model.rows.push_back({{{0, 1}, {1, 3}, {3, -1}}});
  const double determinant = kPoints * squares - sum * sum;
  const double aa = squares / determinant;
  const double ab = -sum / determinant;
  const double bb = kPoints / determinant;
  const double expected[4][4] = {{aa, ab, 0, aa + 3 * ab},
                                 {ab, bb, 0, ab + 3 * bb},
                                 {0, 0, 0, 0},
                                 {aa + 3 * ab, ab + 3 * bb, 0, aa + 6 * ab + 9 * bb}};

  double worst = 0;
  const std::int64_t order[] = {3, 0, 2, 1};
  for (const Vector& units : {Vector(4, 1), Vector{1e6, 1e-5, 1e3, -1e-2}, random.factors(4)}) {
    Harness harness(rescale(model.problem(), units, {units[1]}));
    ASSERT_LE(harness.solve().status, KEEL_ACCEPTABLE);
    double matrix[4][4];
    ASSERT_EQ(keel_inverse_reduced_hessian(harness.handle(), 4, order, &matrix[0][0]), KEEL_OK)
        << keel_message(harness.handle());
    for (int a = 0; a < 4; ++a) {
      for (int b = 0; b < 4; ++b) {
        const double known = expected[order[a]][order[b]] * units[order[a]] * units[order[b]];
        EXPECT_NEAR(matrix[a][b], known, 1e-10 * std::abs(known));
        if (known != 0) worst = std::max(worst, std::abs(matrix[a][b] / known - 1));
      }
    }
  }
  RecordProperty("worst_error", testing::PrintToString(worst));
}

}  // namespace
}  // namespace keel::test
