// Models whose values are noisy.
#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/noisy.hpp"
#include "problems/problems.hpp"

namespace keel::test {
namespace {

double distance(const Vector& a, const Vector& b) {
  Vector gap = a;
  axpy(-1, b, gap);
  return norm_inf(gap);
}

bool succeeded(const Result& result) {
  return result.status == KEEL_SOLVED || result.status == KEEL_ACCEPTABLE;
}

bool says(const Result& result, const char* words) {
  return result.message.find(words) != std::string::npos;
}

// The number that follows these words in the message.
double figure(const Result& result, const std::string& words) {
  const std::size_t at = result.message.find(words);
  return at == std::string::npos ? kNaN : std::stod(result.message.substr(at + words.size()));
}

struct Level {
  double noise;
  double distance;
};
constexpr Level kLevels[] = {{1e-9, 1e-4}, {1e-7, 1e-3}, {1e-5, 2e-2}};

// Calls are those of f. There are no more of c.
TEST(Noise, ValuesAloneGiveTheAccuracyThatTheNoiseAllows) {
  for (const int number : {71, 1, 6, 10, 11, 14, 27, 35, 39, 40, 65, 78, 79}) {
    const Vector solution = solve(hs(number), "tol=1e-12").x;
    for (const Level& level : kLevels) {
      for (int seed = 0; seed < 4; ++seed) {
        SCOPED_TRACE(testing::Message() << "HS" << number << " " << level.noise << " " << seed);
        const Result result =
            solve(with_noise(hs(number), level.noise, seed), "", Form::kValuesOnly);
        EXPECT_TRUE(succeeded(result)) << result.message;
        EXPECT_LE(distance(result.x, solution), level.distance);
        EXPECT_LE(std::max(result["objective_evals"], result["constraint_evals"]), 600);
      }
    }
  }
}

TEST(Noise, TheMessageGivesTheNoiseAndWhatItAllows) {
  const Result result = solve(with_noise(hs(71), 1e-7), "", Form::kValuesOnly);
  ASSERT_EQ(result.status, KEEL_ACCEPTABLE);
  const double deviation = 17 * 1e-7 / std::sqrt(3);
  EXPECT_GT(figure(result, "measured noise is "), deviation / 3) << result.message;
  EXPECT_LT(figure(result, "measured noise is "), deviation * 3) << result.message;
  const double allowed = figure(result, "stationarity of about ");
  EXPECT_LT(allowed, 1e-4);
  EXPECT_LT(kkt_errors(hs(71), result).stationarity, 3 * allowed);
}

TEST(Noise, SinglePrecisionIsNotTakenForAFlatFunction) {
  const Result result = solve(in_single_precision(hs(1)), "", Form::kValuesOnly);
  EXPECT_TRUE(succeeded(result)) << result.message;
  EXPECT_LE(distance(result.x, {1, 1}), 1e-3);
}

TEST(Noise, AnAdaptiveIntegratorIsFittedToItsTolerance) {
  for (const double tolerance : {1e-8, 1e-6, 1e-4}) {
    const TestProblem fit = reaction_fit(tolerance);
    const Result result = solve(fit, "", Form::kValuesOnly);
    EXPECT_TRUE(succeeded(result)) << result.message;
    EXPECT_LE(distance(result.x, fit.solution), 10 * tolerance);
    EXPECT_LE(result["objective_evals"], 600);
  }
}

// Where a line of samples meets no jump, a run may still stall.
TEST(Noise, JumpsThatStopARunAreTakenForNoise) {
  int failures = 0;
  for (const int number : {1, 71, 35}) {
    for (const double width : {1e-5, 1e-4, 1e-3, 1e-2}) {
      for (int seed = 0; seed < 3; ++seed) {
        SCOPED_TRACE(testing::Message() << "HS" << number << " " << width << " " << seed);
        const Result result =
            solve(with_jumps(hs(number), 1e-6, width, seed), "", Form::kValuesOnly);
        failures += succeeded(result) ? 0 : 1;
        EXPECT_LE(succeeded(result) ? distance(result.x, solve(hs(number)).x) : 0, 1e-2);
      }
    }
  }
  EXPECT_LE(failures, 2);
}

TEST(Noise, TheAnswerDoesNotDependOnUnits) {
  const Vector factors{1e-4, 1e3, 1, 1e-7};
  for (const double size : {1e-9, 1e6}) {
    const TestProblem problem = times_objective(rescale(hs(71), factors, {1e5, 1e-6}), size);
    Result result = solve(with_noise(problem, 1e-7), "", Form::kValuesOnly);
    EXPECT_TRUE(succeeded(result)) << result.message;
    for (Index j = 0; j < 4; ++j) result.x[j] /= factors[j];
    EXPECT_LE(distance(result.x, solve(hs(71)).x), 1e-3) << size;
  }
}

TEST(Noise, NothingIsClaimedWhereItHidesTheWholeSlope) {
  TestProblem problem = hs(1);
  problem.objective = [](const double* x) { return 1e8 + std::pow(x[0] - 1, 2) + x[1] * x[1]; };
  const Result result = solve(with_noise(problem, 1e-5), "", Form::kValuesOnly);
  EXPECT_FALSE(succeeded(result)) << result.message;
  EXPECT_TRUE(says(result, "measured noise")) << result.message;
}

TEST(Noise, IsNotBlamedOnAKinkOrAWrongDerivative) {
  for (const double level : {1e-7, 1e-5}) {
    const TestProblem noisy = with_noise(hs(100), level, 0, true);
    for (const Form form : {Form::kMatrices, Form::kNoHessian}) {
      const Result result = solve(noisy, "", form);
      EXPECT_EQ(result.status, KEEL_ACCEPTABLE) << result.message;
      EXPECT_LE(distance(result.x, solve(hs(100)).x), 2e-2);
    }
    const Result off = solve(noisy, "acceptable_tol=0");
    EXPECT_EQ(off.status, KEEL_STALLED);
    EXPECT_TRUE(says(off, "measured noise") && !says(off, "kink") && !says(off, "wrong"))
        << off.message;
  }
}

TEST(Noise, TheDerivativeCheckAllowsForItAndStillFindsErrors) {
  for (const double level : {1e-9, 1e-7, 1e-5}) {
    TestProblem problem = with_noise(hs(71), level);
    const char* const options = "check_derivatives=yes max_iter=0";
    EXPECT_TRUE(says(solve(problem, options), "check passed")) << level;
    problem.gradient = [right = problem.gradient](const double* x, double* g) {
      right(x, g);
      g[0] *= 1.2;
    };
    EXPECT_EQ(solve(problem, options).status, KEEL_ERROR_ARGUMENT) << level;
  }
}

TEST(Noise, FunctionPrecisionOverridesTheEstimate) {
  for (const Form form : {Form::kValuesOnly, Form::kMatrices}) {
    const Result declared = solve(hs(71), "function_precision=1e-6", form);
    EXPECT_EQ(declared.status, KEEL_ACCEPTABLE);
    EXPECT_NEAR(figure(declared, "function_precision, the noise is "), 17e-6, 2e-6)
        << declared.message;
    EXPECT_LE(distance(declared.x, solve(hs(71)).x), 1e-2);
  }
  const Result exact = solve(hs(71), "function_precision=1e-16", Form::kValuesOnly);
  EXPECT_EQ(exact.status, KEEL_SOLVED);
  EXPECT_LT(exact["objective_evals"], solve(hs(71), "", Form::kValuesOnly)["objective_evals"]);
}

TEST(Noise, DifferenceStepSetsTheStep) {
  Harness harness(hs(1), "difference_step=1e-3 function_precision=1e-16 max_iter=0",
                  Form::kValuesOnly);
  Vector firsts;
  harness.intercept = [&](Call, View x, Span) {
    firsts.push_back(x[0]);
    return KEEL_OK;
  };
  harness.solve();
  ASSERT_GE(firsts.size(), 3U);
  EXPECT_NEAR(firsts[1], -2 - 2e-3, 1e-12);
  EXPECT_NEAR(firsts[2], -2 + 2e-3, 1e-12);
}

}  // namespace
}  // namespace keel::test
