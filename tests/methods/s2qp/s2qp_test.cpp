// method=s2qp through the C ABI.
#include <set>

#include "problems/jet.hpp"
#include "support/method_checks.hpp"

namespace keel::test {
namespace {

const std::string kS2qp = "method=s2qp ";

bool logged(const Result& result, const std::string& note) {
  return result.log.find(" " + note + "\n") != std::string::npos;
}

class S2qpVariant : public ::testing::TestWithParam<const char*> {};

TEST_P(S2qpVariant, SolvesHockSchittkowski) {
  for (const Problems& problems : {hs_equality(), hs_general(), hs_box()}) {
    expect_right(problems, kS2qp + GetParam());
  }
}

TEST_P(S2qpVariant, SolvesWithoutAHessian) {
  expect_right({hs(1), hs(39), hs(43), hs(65), hs(71), hs(78)}, kS2qp + GetParam(),
               Form::kNoHessian);
}

INSTANTIATE_TEST_SUITE_P(
    Options, S2qpVariant,
    ::testing::Values("s2qp_predictor=lbfgs s2qp_step=siqp s2qp_penalty_update=steering",
                      "s2qp_predictor=scalar", "s2qp_predictor=diagonal",
                      "s2qp_predictor=diagonal s2qp_bandwidth=2", "s2qp_step=seqp",
                      "s2qp_step=seqp s2qp_predictor=diagonal", "s2qp_penalty_update=sequence",
                      "s2qp_max_fails=0", "s2qp_max_fails=3", "s2qp_penalty=1000"));

TEST(S2qp, EachOptionChangesTheIterates) {
  std::set<Vector> points;
  for (const char* option :
       {"", "s2qp_predictor=scalar", "s2qp_predictor=diagonal",
        "s2qp_predictor=diagonal s2qp_bandwidth=2", "s2qp_step=seqp",
        "s2qp_penalty_update=sequence", "s2qp_penalty_update=sequence s2qp_penalty=1e-3"}) {
    EXPECT_TRUE(points.insert(solve(hs(100), kS2qp + "tol=1e-3 " + option).x).second) << option;
  }
}

// The distance to the solution (1, 0) of each point at which the objective is evaluated.
Vector maratos_errors(const std::string& options, Result& result) {
  TestProblem problem = maratos();
  problem.start = {cos(0.1), sin(0.1)};
  Harness harness(problem, kS2qp + "print_level=2 " + options);
  Vector errors;
  harness.intercept = [&](Call call, View x, Span /*out*/) {
    if (call == Call::kObjective) errors.push_back(std::hypot(x[0] - 1, x[1]));
    return KEEL_OK;
  };
  result = harness.solve();
  EXPECT_EQ(fault(problem, result), "");
  return errors;
}

TEST(S2qp, TakesFullStepsOnTheMaratosExample) {
  for (const char* step : {"s2qp_step=siqp", "s2qp_step=seqp"}) {
    Result result;
    const Vector errors = maratos_errors(step, result);
    EXPECT_TRUE(logged(result, "trust")) << result.log;
    EXPECT_FALSE(logged(result, "reject") || logged(result, "back")) << result.log;
    ASSERT_GE(errors.size(), 3U);
    for (std::size_t k = 1; k < errors.size(); ++k) {
      EXPECT_LE(errors[k], 2 * errors[k - 1] * errors[k - 1] + 1e-9) << step << ", step " << k;
    }
  }
}

TEST(S2qp, AMonotoneMeritRejectsThoseSteps) {
  Result nonmonotone;
  Result monotone;
  maratos_errors("", nonmonotone);
  maratos_errors("s2qp_max_fails=0", monotone);
  EXPECT_TRUE(logged(monotone, "reject")) << monotone.log;
  EXPECT_GT(monotone["objective_evals"], nonmonotone["objective_evals"]);
}

TEST(S2qp, SolvesAConvexQpInOneStep) {
  const Result result = solve(hs(76), kS2qp + "s2qp_penalty=10");
  EXPECT_EQ(fault(hs(76), result), "");
  EXPECT_EQ(result["objective_evals"], 2);
}

// Off the circle, the cubic falls faster than any multiple of the violation rises.
TEST(S2qp, BothPenaltyRulesSurviveAnUnboundedMerit) {
  TestProblem problem = small_problem("cubic", {2, 1}, 1, [](X x) -> Formulas {
    return {-10 * pow(x[0], 3), sq(x[0]) + sq(x[1]) - 1};
  });
  problem.solution = {1, 0};
  expect_right({problem}, kS2qp + "s2qp_penalty=1e-3 s2qp_penalty_update=steering");
  expect_right({problem}, kS2qp + "s2qp_penalty=1e-3 s2qp_penalty_update=sequence");
}

TEST(S2qp, SteeringLowersAPenaltyThatIsFarTooLarge) {
  const Result result = solve(hs(27), kS2qp + "s2qp_penalty=1e8");
  EXPECT_EQ(fault(hs(27), result), "");
  EXPECT_LE(result["objective_evals"], 40);
}

TEST(S2qp, SolvesHardCases) {
  Problems degenerate = degenerate_problems();
  std::erase_if(degenerate,
                [](const TestProblem& problem) { return problem.name == "no_multiplier"; });
  expect_right(degenerate, kS2qp);

  // With no multiplier, no finite penalty is exact: the method only comes close.
  EXPECT_NEAR(solve(named("no_multiplier"), kS2qp).x[0], 1, 1e-3);
  expect_right(awkward_problems(), kS2qp);
  expect_right({equations_as_pairs(hs(78)), repeat_row(hs(71), 1)}, kS2qp);
}

TEST(S2qp, ReportsInfeasibleAndUnboundedProblems) {
  expect_right(infeasible_problems(), kS2qp + "max_iter=200");
  expect_right(infeasible_problems(), kS2qp + "max_iter=200 s2qp_penalty_update=sequence");
  expect_right(unbounded_problems(), kS2qp);
}

TEST(S2qp, SolvesTenThousandVariablesInProportionalMemory) { expect_memory_in_proportion(kS2qp); }

}  // namespace
}  // namespace keel::test
