// Hessians by coloured differences, patterns by probing, and one callback for f and c.
#include <gtest/gtest.h>

#include <atomic>

#include "problems/harness.hpp"
#include "problems/problems.hpp"

namespace keel::test {
namespace {

bool has(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

// sum (x_j - j / n)^2, plus 100 (x_0 - x_last + 0.5)^2 where that is negative, as it is not at
// first.
TestProblem late_coupling(Index n) {
  TestProblem problem("late_coupling", n, 0);
  const auto excess = [n](const double* x) { return std::min(0.0, x[0] - x[n - 1] + 0.5); };
  problem.objective = [=](const double* x) {
    double sum = 100 * std::pow(excess(x), 2);
    for (Index j = 0; j < n; ++j) sum += std::pow(x[j] - 1.0 * j / n, 2);
    return sum;
  };
  problem.gradient = [=](const double* x, double* g) {
    for (Index j = 0; j < n; ++j) g[j] = 2 * (x[j] - 1.0 * j / n);
    g[0] += 200 * excess(x);
    g[n - 1] -= 200 * excess(x);
  };
  return problem;
}

// min |x - (4, 0)|^2 with max(0, x_0 - 1)^2 + x_1 = 0. At the start, c does not depend on x_0.
TestProblem late_row() {
  TestProblem problem("late_row", 2, 1);
  problem.objective = [](const double* x) { return std::pow(x[0] - 4, 2) + x[1] * x[1]; };
  problem.constraints = [](const double* x, double* c) {
    c[0] = std::pow(std::max(0.0, x[0] - 1), 2) + x[1];
  };
  problem.jacobian_pattern = {{0, 0}, {0, 1}};
  problem.gradient = [](const double* x, double* g) {
    g[0] = 2 * (x[0] - 4);
    g[1] = 2 * x[1];
  };
  problem.jacobian = [](const double* x, double* values) {
    values[0] = 2 * std::max(0.0, x[0] - 1);
    values[1] = 1;
  };
  problem.solution = {2, -1};
  return problem;
}

TEST(HessianByDifferences, SolvesInAboutAsManyIterationsAsTheExactOne) {
  double exact = 0;
  double differenced = 0;
  for (const Problems& problems : {hs_equality(), hs_general(), hs_box()}) {
    for (const TestProblem& problem : problems) {
      const Result result = solve(problem, "hessian=differences", Form::kNoHessian);
      EXPECT_EQ(fault(problem, result), "") << problem.name;
      differenced += result["iterations"];
      exact += solve(problem)["iterations"];
    }
  }
  EXPECT_LE(differenced, 1.2 * exact);
}

TEST(HessianByDifferences, IsChosenForALargeSparseModelAndNotForASmallOne) {
  const TestProblem problem = oscillator_control(300);
  const Result result = solve(problem, "print_level=2", Form::kNoHessian);
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_TRUE(has(result.log, "by differences"));
  EXPECT_LE(result["iterations"], solve(problem)["iterations"] + 2);
  EXPECT_LE(result["gradient_evals"], 100 + 6 * result["hessian_evals"]);
  EXPECT_EQ(solve(hs(71), "", Form::kNoHessian)["hessian_evals"], 0);
  EXPECT_EQ(solve(problem, "hessian=lbfgs", Form::kNoHessian)["hessian_evals"], 0);
}

TEST(HessianByDifferences, ADenseOneIsRecognizedFromThreeGradients) {
  TestProblem problem("dense", 200, 0);
  const auto sum = [](const double* x) { return norm1(View(x, 200)); };
  fill(problem.start, 1);
  problem.objective = [=](const double* x) { return std::pow(sum(x) - 400, 2); };
  problem.gradient = [=](const double* x, double* g) { fill(Span(g, 200), 2 * (sum(x) - 400)); };
  const Result result = solve(problem, "", Form::kNoHessian);
  EXPECT_EQ(result["hessian_evals"], 0);
  EXPECT_EQ(result["gradient_evals"],
            solve(problem, "hessian=lbfgs", Form::kNoHessian)["gradient_evals"] + 3);
}

TEST(HessianByDifferences, UsesAGivenPattern) {
  const TestProblem problem = hs(71);
  Harness harness(problem);
  const Triplets& at = problem.hessian_pattern;
  ASSERT_EQ(
      keel_set_hessian_pattern(harness.handle(), at.size(), at.rows.data(), at.columns.data()),
      KEEL_OK);
  harness.intercept = [](Call call, View, Span) {
    return call == Call::kHessian ? KEEL_STOP : KEEL_OK;
  };
  const Result result = harness.solve();
  EXPECT_EQ(fault(problem, result), "");
  EXPECT_GT(result["hessian_evals"], 0);

  const std::int64_t outside = 4;
  EXPECT_EQ(keel_set_hessian_pattern(harness.handle(), 1, &outside, &outside), KEEL_ERROR_ARGUMENT);
  EXPECT_EQ(fault(problem, harness.solve()), "");
}

TEST(HessianByDifferences, IsRefusedWithoutAJacobianMatrix) {
  const Result result = solve(hs(71), "hessian=differences", Form::kProducts);
  EXPECT_EQ(result.status, KEEL_ERROR_UNSUPPORTED);
  EXPECT_TRUE(has(result.message, "needs a Jacobian matrix"));
}

TEST(HessianByDifferences, MendsAPatternThatABranchHid) {
  const Result result = solve(late_coupling(120), "print_level=2", Form::kNoHessian);
  ASSERT_EQ(result.status, KEEL_SOLVED) << result.message;
  EXPECT_TRUE(has(result.log, "lacked entries"));
  EXPECT_NEAR(result.x[0], (119.0 / 120 - 0.5) * 100 / 201, 1e-8);
  EXPECT_LE(result["iterations"], 12);
}

TEST(FindPatterns, SavesEvaluationsOfAModelThatGivesOnlyValues) {
  const TestProblem problem = oscillator_control(60);
  const Result found =
      solve(problem, "find_patterns=yes hessian=lbfgs print_level=2", Form::kValuesOnly);
  EXPECT_EQ(fault(problem, found), "");
  EXPECT_LT(5 * found["constraint_evals"],
            solve(problem, "", Form::kValuesOnly)["constraint_evals"]);

  const Result both = solve(problem, "find_patterns=yes print_level=2", Form::kValuesOnly);
  EXPECT_EQ(fault(problem, both), "");
  EXPECT_TRUE(has(both.log, "in one triangle, by differences")) << both.log;
}

TEST(FindPatterns, DropsTheZerosOfDenseDerivatives) {
  const Result result = solve(hs(35), "find_patterns=yes print_level=2");
  EXPECT_EQ(fault(hs(35), result), "");
  EXPECT_TRUE(has(result.log, "Hessian: 5 nonzeros")) << result.log;
  const Result rows = solve(hs(100), "find_patterns=yes print_level=2");
  EXPECT_EQ(fault(hs(100), rows), "");
  EXPECT_TRUE(has(rows.log, "Jacobian: 19 nonzeros")) << rows.log;
}

TEST(FindPatterns, NoSolutionIsClaimedWithAPatternThatIsWrongThere) {
  for (const Form form : {Form::kValuesOnly, Form::kNoHessian}) {
    const Result result = solve(late_row(), "find_patterns=yes print_level=2", form);
    EXPECT_EQ(fault(late_row(), result), "");
    EXPECT_TRUE(has(result.log, "lacked entries"));
  }
}

TEST(FindPatterns, AStopDuringTheSearchEndsTheSolve) {
  Harness harness(oscillator_control(20), "find_patterns=yes", Form::kValuesOnly);
  int calls = 0;
  harness.intercept = [&](Call, View, Span) { return ++calls == 5 ? KEEL_STOP : KEEL_OK; };
  EXPECT_EQ(harness.solve().status, KEEL_STOPPED);
  EXPECT_EQ(calls, 5);
  EXPECT_EQ(fault(harness.problem(), harness.solve()), "");
}

struct Simulator {
  TestProblem problem = hs(71);
  std::atomic<int> runs = 0;
  double offset = 0;

  static int run(const double* x, double* out, void* user) {
    Simulator& self = *static_cast<Simulator*>(user);
    ++self.runs;
    out[0] = self.problem.objective(x) + self.offset;
    self.problem.constraints(x, out + 1);
    return KEEL_OK;
  }
};

TEST(OneCallback, RunsOnceForEachPoint) {
  Simulator simulator;
  Harness harness(simulator.problem, "", Form::kValuesOnly);
  const Result apart = harness.solve();
  ASSERT_EQ(
      keel_set_objective_and_constraints(harness.handle(), Simulator::run, nullptr, &simulator),
      KEEL_OK);
  const Result result = harness.solve();
  EXPECT_EQ(fault(simulator.problem, result), "");
  EXPECT_EQ(simulator.runs, std::max(result["objective_evals"], result["constraint_evals"]));
  EXPECT_LT(simulator.runs, 0.6 * (apart["objective_evals"] + apart["constraint_evals"]));

  simulator.offset = 1;
  harness.set("warm_start=yes");
  EXPECT_NEAR(harness.solve()["objective"], result["objective"] + 1, 1e-7);
  EXPECT_EQ(keel_set_objective_and_constraints(harness.handle(), nullptr, nullptr, nullptr),
            KEEL_ERROR_ARGUMENT);
}

TEST(OneCallback, ServesSeveralThreads) {
  Simulator simulator;
  Harness harness(simulator.problem, "multistart=8", Form::kValuesOnly);
  keel_set_objective_and_constraints(harness.handle(), Simulator::run, nullptr, &simulator);
  keel_set_thread_safe(harness.handle(), 1);
  const Result alone = harness.solve();
  harness.set("threads=2");
  const Result shared = harness.solve();
  EXPECT_EQ(fault(simulator.problem, shared), "");
  EXPECT_EQ(shared.x, alone.x);
}

TEST(Messages, SayThatAHessianWasNeverUsable) {
  Harness harness(hs(71));
  harness.intercept = [](Call call, View, Span) {
    return call == Call::kHessian ? KEEL_UNDEFINED : KEEL_OK;
  };
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_TRUE(has(result.message, "never usable")) << result.message;
}

// A second difference of 3,000 points has a condition number of four million.
TEST(Messages, SayThatProductsNeedAPreconditioner) {
  constexpr Index kSize = 3000;
  TestProblem problem("string", kSize, kSize);
  for (Index i = 0; i < kSize; ++i) problem.row_lower[i] = problem.row_upper[i] = 1 + i % 7;
  const auto bend = [](const double*, const double* v, double* out) {
    for (Index i = 0; i < kSize; ++i)
      out[i] = 2 * v[i] - (i > 0 ? v[i - 1] : 0) - (i + 1 < kSize ? v[i + 1] : 0);
  };
  problem.objective = [](const double*) { return 0.0; };
  problem.gradient = [](const double*, double* g) { fill(Span(g, kSize), 0); };
  problem.constraints = [=](const double* x, double* c) { bend(x, x, c); };
  problem.jacobian_product = problem.jacobian_transposed_product = bend;
  Harness harness(problem, "print_level=1", Form::kProductsNoHessian);
  int products = 0;
  harness.intercept = [&](Call call, View, Span) {
    return call == Call::kJacobianProduct && ++products == 15000 ? KEEL_STOP : KEEL_OK;
  };
  const Result result = harness.solve();
  EXPECT_TRUE(has(result.log, "has taken 5000 Jacobian products")) << result.log;
  EXPECT_TRUE(has(result.message, "keel_set_preconditioner")) << result.message;
}

}  // namespace
}  // namespace keel::test
