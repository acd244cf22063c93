// The log's opening and summary, and the endings that need no method.
#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/problems.hpp"
#include "problems/small_case.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

TEST(Messages, TheLogOpensWithTheCountsOfTheProblem) {
  EXPECT_TRUE(contains(solve(hs(71), "print_level=2").log,
                       {": 4 variables, 1 equation, 1 inequality, 4 lower bounds, 4 upper bounds.\n"
                        "Jacobian: 8 nonzeros. Hessian: 10 nonzeros in one triangle.\n"}));
  EXPECT_TRUE(contains(solve(hs(71), "print_level=2 max_iter=0", Form::kProductsNoHessian).log,
                       {"Jacobian: products. Hessian: L-BFGS.\n"}));
  EXPECT_TRUE(contains(solve(hs(71), "print_level=2 max_iter=0", Form::kValuesOnly).log,
                       {"Jacobian: 8 nonzeros. Hessian: L-BFGS. Missing first derivatives"}));

  TestProblem changed = hs(71);
  changed.upper = {1, 5, kInfinity, kInfinity};
  changed.row_lower[0] = -kInfinity;
  changed.row_upper[0] = kInfinity;
  EXPECT_TRUE(contains(solve(changed, "print_level=2 max_iter=0").log,
                       {": 4 variables (1 is fixed), 1 equation, 0 inequalities, 1 free row, "
                        "3 lower bounds, 1 upper bound.\n"}));
}

TEST(Messages, OneOfAnythingIsSingular) {
  const TestProblem one = small_case("one", {0}, 1, {}, [](X x) -> Formulas {
    return {sq(x[0]), x[0] - 1};
  });
  EXPECT_TRUE(contains(solve(one, "print_level=2 max_iter=1").log,
                       {": 1 variable, 1 equation, 0 inequalities",
                        "Jacobian: 1 nonzero. Hessian: 1 nonzero in", "\n1 iteration, "}));
}

TEST(Messages, ADerivativeCheckWithNoIterationsSaysThatItPassed) {
  Harness harness(hs(71), "check_derivatives=yes max_iter=0");
  const Result checked = harness.solve();
  EXPECT_EQ(checked.status, KEEL_ITERATION_LIMIT);
  EXPECT_EQ(checked.message,
            "The derivative check passed. No iteration was taken, because max_iter=0.");

  harness.set("check_derivatives=no");
  EXPECT_TRUE(contains(harness.solve().message, {"Try a higher max_iter"}));
}

TEST(Messages, ACheckThatComparedNothingOrSkippedAPartHasNotPassed) {
  const char* const options = "check_derivatives=yes max_iter=0";
  EXPECT_TRUE(contains(solve(hs(71), options, Form::kValuesOnly).message, {"Iteration limit"}));

  Harness harness(hs(71), options);
  harness.intercept = [](Call call, View, Span) {
    return call == Call::kHessian ? KEEL_UNDEFINED : KEEL_OK;
  };
  EXPECT_TRUE(contains(harness.solve().message, {"Iteration limit"}));
}

// minimize x0^2 + log x1 subject to x0 x1 = 6, with x fixed at (2, x1).
TestProblem all_fixed(double x1) {
  return small_case("all fixed", {0, 1}, 1, {.lower = {2, x1}, .upper = {2, x1}},
                    [](X x) -> Formulas {
                      return {sq(x[0]) + log(x[1]), x[0] * x[1] - 6};
                    });
}

void expect_one_evaluation(const Result& result) {
  EXPECT_EQ(result["iterations"], 0);
  EXPECT_EQ(result["objective_evals"], 1);
  for (const char* name : {"constraint_evals", "gradient_evals", "jacobian_evals"})
    EXPECT_LE(result[name], 1) << name;
}

TEST(AllFixed, TheVerdictComesFromOneEvaluation) {
  const std::pair<double, int> cases[] = {{3, KEEL_SOLVED},
                                          {3 + 1e-7, KEEL_ACCEPTABLE},
                                          {4, KEEL_INFEASIBLE},
                                          {-3, KEEL_EVALUATION_FAILED}};
  for (const Form form : {Form::kMatrices, Form::kValuesOnly, Form::kProducts}) {
    for (const char* options : {"", "max_iter=0", "method=pdbcl warm_start=yes"}) {
      for (const auto& [x1, status] : cases) {
        SCOPED_TRACE(testing::Message() << x1 << " " << options << " " << static_cast<int>(form));
        const Result result = solve(all_fixed(x1), options, form);
        EXPECT_EQ(result.status, status) << result.message;
        EXPECT_EQ(result.x, (Vector{2, x1}));
        EXPECT_TRUE(contains(result.message, {x1 == 3 ? "Solved" : "no variable is free"}));
        expect_one_evaluation(result);
      }
    }
  }
}

TEST(AllFixed, TheResultHasTheValuesAndTheMultipliers) {
  const Result solved = solve(all_fixed(3));
  EXPECT_DOUBLE_EQ(solved["objective"], 4 + std::log(3));
  EXPECT_EQ(solved.y, Vector{0});
  EXPECT_DOUBLE_EQ(solved.z[0], -4);
  EXPECT_DOUBLE_EQ(solved.z[1], -1.0 / 3);

  const Result infeasible = solve(all_fixed(4));
  EXPECT_DOUBLE_EQ(infeasible["violation"], 2);
  EXPECT_TRUE(contains(infeasible.message, {"constraint 0 by 2"}));
}

TEST(AllFixed, AVariableCanBeFreedForTheNextSolve) {
  Harness harness(all_fixed(4), "warm_start=yes");
  ASSERT_EQ(harness.solve().status, KEEL_INFEASIBLE);
  harness.problem().lower[0] = 0;
  harness.send_bounds();
  const Result result = harness.solve();
  ASSERT_EQ(result.status, KEEL_SOLVED) << result.message;
  EXPECT_NEAR(result.x[0], 1.5, 1e-8);
}

TEST(AllFixed, AProblemWithNoVariablesGetsAVerdictToo) {
  for (const double c : {0, 1}) {
    TestProblem empty("empty", 0, 1);
    empty.objective = [](const double*) { return 5; };
    empty.gradient = empty.jacobian = [](const double*, double*) {};
    empty.constraints = [c](const double*, double* out) { *out = c; };
    const Result result = solve(empty, "", Form::kNoHessian);
    EXPECT_EQ(result.status, c == 0 ? KEEL_SOLVED : KEEL_INFEASIBLE) << result.message;
    EXPECT_EQ(result["objective"], 5);
    expect_one_evaluation(result);
  }
}

}  // namespace
}  // namespace keel::test
