// The ending of a linear or quadratic program is the one that was planted in it.
// KEEL_PLANTED_SEEDS=5000 makes these tests long, and KEEL_PLANTED_FIRST moves them to other seeds.
#include <cstdlib>

#include "api/every_method.hpp"
#include "verdict/planted_program.hpp"

namespace keel::test {
namespace {

int setting(const char* name, int usual) {
  const char* const given = std::getenv(name);
  return given != nullptr ? std::atoi(given) : usual;
}

std::vector<int> seeds(int share = 1) {
  std::vector<int> all(std::max(1, setting("KEEL_PLANTED_SEEDS", 150) / share));
  std::iota(all.begin(), all.end(), setting("KEEL_PLANTED_FIRST", 1));
  return all;
}

TEST(Planted, ColdSolvesEndAsPlanted) {
  for (const int seed : seeds()) {
    PlantedProgram program(seed);
    for (const int ending : {KEEL_SOLVED, KEEL_UNBOUNDED, KEEL_INFEASIBLE}) {
      program.plant(ending);
      EXPECT_EQ(program.fault(solve(program.problem())), "");
    }
  }
}

// Solves a sequence of programs on one handle, each from the result of the last.
void expect_true_sequence(int seed, const std::string& options, Form form, bool must_succeed) {
  PlantedProgram program(seed);
  Harness harness(program.problem(), "warm_start=yes " + options, form);
  for (int count = 0; count < 8; ++count) {
    program.plant_any();
    TestProblem& problem = harness.problem();
    problem.lower = program.problem().lower;
    problem.upper = program.problem().upper;
    problem.row_lower = program.problem().row_lower;
    problem.row_upper = program.problem().row_upper;
    harness.send_bounds();
    EXPECT_EQ(program.fault(harness.solve(), must_succeed), "") << "solve " << count;
  }
}

TEST(Planted, WarmSolvesEndAsPlantedAfterAnyEnding) {
  for (const int seed : seeds()) expect_true_sequence(seed, "", Form::kMatrices, true);
}

class PlantedWithBounds : public EveryMethod {};

TEST_P(PlantedWithBounds, NoMethodClaimsAnotherEnding) {
  for (const int seed : seeds(25))
    expect_true_sequence(seed, GetParam().options + std::string(" max_iter=300"), GetParam().form,
                         false);
}

std::vector<Route> routes_with_bounds() {
  std::vector<Route> routes;
  std::ranges::copy_if(kRoutes, std::back_inserter(routes), &Route::takes_bounds);
  return routes;
}

INSTANTIATE_TEST_SUITE_P(, PlantedWithBounds, testing::ValuesIn(routes_with_bounds()),
                         testing::PrintToStringParamName());

// Multiplies each row that has one finite bound, after moving that bound to zero. A bound of 1e20
// or more would count as infinite.
TestProblem times_rows(TestProblem problem, double factor) {
  Vector offsets(problem.m);
  Vector factors(problem.m, 1);
  for (Index i = 0; i < problem.m; ++i) {
    double& lower = problem.row_lower[i];
    double& upper = problem.row_upper[i];
    if (lower < upper && std::isinf(lower) == std::isinf(upper)) continue;
    offsets[i] = std::isinf(lower) ? upper : lower;
    factors[i] = factor;
    lower -= offsets[i];
    upper -= offsets[i];
  }
  problem.constraints = [=, c = problem.constraints](const double* x, double* out) {
    c(x, out);
    for (Index i = 0; i < length(offsets); ++i) out[i] = factors[i] * (out[i] - offsets[i]);
  };
  problem.jacobian = [=, old = problem](const double* x, double* out) {
    old.jacobian(x, out);
    for (const std::int64_t i : old.jacobian_pattern.rows) *out++ *= factors[i];
  };
  return problem;
}

// Overflow may defeat a method, but it must return, and claim nothing false.
TEST_P(PlantedWithBounds, CoefficientsUpTo1e300EndTruly) {
  for (const int seed : seeds(25)) {
    PlantedProgram program(seed);
    program.plant_any();
    for (const double factor : {1e-300, 1e-100, 1e30, 1e100, 1e200, 1e300}) {
      Result result = load(times_objective(program.problem(), factor), "max_iter=100").solve();
      EXPECT_EQ(program.fault(result, false), "") << factor << " f";
      result = load(times_rows(program.problem(), factor), "max_iter=100").solve();
      EXPECT_EQ(program.fault(result, false), "") << factor << " c";
    }
  }
}

}  // namespace
}  // namespace keel::test
