#include <gtest/gtest.h>

#include "methods/pdsqp/guard.hpp"
#include "problems/harness.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"

namespace keel::test {
namespace {

void expect_right(const Problems& problems, const std::string& options = "",
                  Form form = Form::kMatrices) {
  for (const TestProblem& problem : problems) {
    const Result result = solve(problem, "method=pdsqp " + options, form);
    EXPECT_EQ(fault(problem, result), "") << problem.name << " " << options;
    EXPECT_EQ(result.method, "pdsqp");
  }
}

TEST(PdSqp, SolvesHockSchittkowskiProblems) {
  for (const Problems& problems : {hs_equality(), hs_general(), hs_box()}) {
    for (const char* nu : {"pdsqp_nu=0", "pdsqp_nu=1", "pdsqp_nu=10"}) expect_right(problems, nu);
    expect_right(problems, "", Form::kNoHessian);
  }
}

TEST(PdSqp, SolvesDegenerateProblems) { expect_right(degenerate_problems()); }
TEST(PdSqp, SolvesAwkwardProblems) { expect_right(awkward_problems()); }
TEST(PdSqp, RecognizesInfeasibleProblems) { expect_right(infeasible_problems()); }
TEST(PdSqp, RecognizesUnboundedProblems) { expect_right(unbounded_problems()); }

TEST(PdSqp, SolvesControlProblemsWithManyActiveBounds) {
  expect_right({oscillator_control(1000), pde_control(2, 20)});
}

TEST(PdSqp, AQuadraticProgramTakesOneIteration) {
  for (const int number : {21, 28, 35, 48, 76}) {
    EXPECT_EQ(solve(hs(number), "method=pdsqp")["iterations"], 1) << number;
  }
}

TEST(PdSqp, TakesFullStepsOnTheMaratosExample) {
  const Result result = solve(maratos(), "method=pdsqp");
  EXPECT_EQ(fault(maratos(), result), "");
  EXPECT_LE(result["iterations"], 8);
}

TEST(PdSqp, RestartedAtASolutionTakesNoIteration) {
  for (const TestProblem& problem : {hs(71), hs(100), named("dependent_rows")}) {
    Harness harness(problem, "method=pdsqp warm_start=yes");
    ASSERT_GT(harness.solve()["iterations"], 0);
    const Result again = harness.solve();
    EXPECT_EQ(fault(problem, again), "");
    EXPECT_EQ(again["iterations"], 0) << problem.name;
  }
}

void expect_quick_resolve(Harness& harness) {
  TestProblem& problem = harness.problem();
  problem.best_objective = kNaN;
  problem.solution.clear();
  harness.send_bounds();
  const Result result = harness.solve();
  EXPECT_EQ(fault(problem, result), "") << problem.name;
  EXPECT_GE(result["iterations"], 1) << problem.name;
  EXPECT_LE(result["iterations"], 3) << problem.name;
}

TEST(PdSqp, ASmallChangeOfBoundsTakesAtMostThreeIterations) {
  for (const TestProblem& problem : {hs(43), hs(71), hs(78), hs(100)}) {
    Harness harness(problem, "method=pdsqp warm_start=yes");
    harness.solve();
    for (Vector* bounds :
         {&harness.problem().lower, &harness.problem().row_lower, &harness.problem().row_upper}) {
      for (double& bound : *bounds) bound += 0.01;
    }
    expect_quick_resolve(harness);
  }
}

TEST(PdSqp, ASmallChangeOfDataTakesAtMostThreeIterations) {
  double price = 0;
  const TestProblem base = hs(71);
  TestProblem problem = base;
  problem.objective = [&](const double* x) { return base.objective(x) + price * x[1]; };
  problem.gradient = [&](const double* x, double* g) {
    base.gradient(x, g);
    g[1] += price;
  };
  Harness harness(problem, "method=pdsqp warm_start=yes");
  harness.solve();
  price = 0.05;
  expect_quick_resolve(harness);
}

TEST(PdSqp, AControllerReplansInAtMostThreeIterations) {
  Harness harness(oscillator_control(66), "method=pdsqp warm_start=yes");
  Vector plan = harness.solve().x;
  for (int tick = 0; tick < 20; ++tick) {
    advance_oscillator(harness.problem(), plan, 0.01);
    expect_quick_resolve(harness);
    keel_get_solution(harness.handle(), plan.data(), nullptr, nullptr);
  }
}

// The errors of the iterates, from a start at the given distance from the solution.
Vector errors_from_nearby(const TestProblem& problem, double distance) {
  Harness harness(problem, "method=pdsqp warm_start=yes tol=1e-12");
  Result start = harness.solve();
  for (Index j = 0; j < problem.n; ++j) start.x[j] += distance * std::cos(j);
  for (Index i = 0; i < problem.m; ++i) start.y[i] += distance * std::cos(i);
  harness.set_start(start.x, start.y);
  Vector errors;
  const auto record = [](const keel_solver* solver, void* user) {
    double violation = 0;
    double stationarity = 0;
    keel_get_statistic(solver, "violation", &violation);
    keel_get_statistic(solver, "stationarity", &stationarity);
    static_cast<Vector*>(user)->push_back(std::max(violation, stationarity));
    return KEEL_OK;
  };
  keel_set_iteration_callback(harness.handle(), record, &errors);
  EXPECT_EQ(fault(problem, harness.solve()), "") << problem.name;
  return errors;
}

// The second row vanishes with the first, but their linearizations contradict each other.
TestProblem circle_and_its_square() {
  return small_case("circle_and_its_square", {-2, -1}, 2, {.objective = -2, .solution = {-1, -1}},
                    [](X x) -> Formulas {
                      const auto c = x[0] * x[0] + x[1] * x[1] - 2;
                      return {x[0] + x[1], c, c - c * c};
                    });
}

TEST(PdSqp, ConvergesQuadraticallyWithDependentConstraints) {
  for (const TestProblem& problem : {repeat_row(hs(78), 0), repeat_row(hs(71), 0),
                                     equations_as_pairs(hs(40)), circle_and_its_square()}) {
    const Vector errors = errors_from_nearby(problem, 1e-2);
    ASSERT_GE(errors.size(), 3U) << problem.name;
    EXPECT_LE(errors.size(), 6U) << problem.name;
    for (std::size_t k = 1; k < errors.size(); ++k) {
      EXPECT_LE(errors[k], std::max(200 * errors[k - 1] * errors[k - 1], 1e-10))
          << problem.name << " iteration " << k;
    }
  }
}

TEST(DualRegularization, RisesOnlyToRestrainTheMultipliers) {
  pdsqp::DualRegularization delta;
  const double first = delta.value();
  EXPECT_FALSE(delta.restrain(10, 1, 0.1));
  EXPECT_EQ(delta.value(), first);

  // Linearized constraints that miss by 1e-3.
  EXPECT_TRUE(delta.restrain(1e-3 / first, 1, 0.1));
  EXPECT_GT(1e-3 / delta.value(), 1);
  EXPECT_LT(1e-3 / delta.value(), 10);

  EXPECT_TRUE(delta.restrain(kInfinity, 1, 0.1));
  EXPECT_EQ(delta.value(), 0.1);
}

TEST(DualRegularization, FallsFarFromASolutionOnlyIfItHoldsTheStepBack) {
  pdsqp::DualRegularization delta;
  const double first = delta.value();
  delta.lower({.alpha = 1, .violation_before = 1, .violation_predicted = 0, .violation = 1});
  EXPECT_EQ(delta.value(), first);
  delta.lower({.alpha = 1, .violation_before = 1, .violation_predicted = 0.5, .violation = 1});
  EXPECT_LT(delta.value(), first / 2);
}

TEST(Damping, FollowsShortStepsAndVanishesAfterFullOnes) {
  pdsqp::Damping rho;
  rho.update(1, 0, 3);
  EXPECT_EQ(rho.value(), 0);
  rho.update(0.01, 0, 3);
  EXPECT_GT(rho.value(), 3);
  for (int k = 0; k < 20; ++k) rho.update(1, rho.value(), 3);
  EXPECT_EQ(rho.value(), 0);
}

TEST(EstimateGuard, FreezesWithoutRecordsAndThawsAtOne) {
  const pdsqp::StepReport same{.alpha = 0.5, .violation = 1, .stationarity = 1e-3};
  pdsqp::StepReport more_feasible = same;
  more_feasible.violation = 0.4;
  pdsqp::StepReport minimized = same;
  minimized.alpha = 1;
  for (const pdsqp::StepReport& progress : {more_feasible, minimized}) {
    pdsqp::EstimateGuard guard;
    for (int k = 0; k < 10; ++k) guard.observe(same);
    EXPECT_FALSE(guard.frozen());
    for (int k = 0; k < 100; ++k) guard.observe(same);
    EXPECT_TRUE(guard.frozen());
    guard.observe(progress);
    EXPECT_FALSE(guard.frozen());
  }
}

TEST(InfeasibilityWatch, WaitsWhileTheViolationFalls) {
  pdsqp::InfeasibilityWatch watch;
  double violation = 1;
  const auto stuck_within = [&](int steps, double factor) {
    bool stuck = false;
    for (int k = 0; k < steps && !stuck; ++k, violation *= factor) {
      stuck = watch.stuck({1, violation, factor * violation, factor * violation});
    }
    return stuck;
  };
  EXPECT_FALSE(stuck_within(100, 0.95));
  EXPECT_TRUE(stuck_within(20, 1));
}

}  // namespace
}  // namespace keel::test
