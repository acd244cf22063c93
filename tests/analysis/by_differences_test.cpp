// Sensitivities of models that lack derivatives.
#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/noisy.hpp"
#include "problems/problems.hpp"

namespace keel::test {
namespace {

struct Answer {
  int code = KEEL_OK;
  Vector dx;
  double stated_error = 0;
};

// For a shift of every row by 1, or else of variable 0.
Answer sensitivity(const TestProblem& problem, Form form, bool of_variable = false) {
  Harness harness(problem, "", form);
  harness.solve();
  Answer answer;
  answer.dx.resize(problem.n);
  Vector by_variable(problem.n);
  by_variable[0] = of_variable ? 1 : 0;
  const Vector by_row(problem.m, of_variable ? 0 : 1);
  answer.code = keel_sensitivity(harness.handle(), by_variable.data(), by_row.data(),
                                 answer.dx.data(), nullptr, nullptr);
  const std::string message = keel_message(harness.handle());
  const std::string words = "relative error of about ";
  if (const std::size_t at = message.find(words); at != std::string::npos)
    answer.stated_error = std::stod(message.substr(at + words.size()));
  return answer;
}

double error(Answer answer, const Answer& exact) {
  axpy(-1, exact.dx, answer.dx);
  return norm_inf(answer.dx) / norm_inf(exact.dx);
}

TEST(SensitivitiesByDifferences, AgreeWithTheExactOnesAsStated) {
  for (const int number : {71, 100, 77, 43}) {
    const Answer exact = sensitivity(hs(number), Form::kMatrices);
    EXPECT_EQ(exact.stated_error, 0);
    for (const Form form :
         {Form::kNoHessian, Form::kNoDerivatives, Form::kValuesOnly, Form::kProducts}) {
      const Answer answer = sensitivity(hs(number), form);
      ASSERT_EQ(answer.code, KEEL_OK) << number;
      EXPECT_LT(answer.stated_error, form == Form::kNoHessian ? 1e-7 : 1e-4) << number;
      EXPECT_LT(error(answer, exact), 10 * answer.stated_error + 1e-6) << number;
    }
  }
}

TEST(SensitivitiesByDifferences, StateALargerErrorUnderNoise) {
  const Answer answer = sensitivity(with_noise(hs(71), 1e-7), Form::kValuesOnly);
  ASSERT_EQ(answer.code, KEEL_OK);
  EXPECT_GT(answer.stated_error, 1e-6);
  EXPECT_LT(answer.stated_error, 0.1);
  EXPECT_LT(error(answer, sensitivity(hs(71), Form::kMatrices)), 10 * answer.stated_error);
}

TEST(SensitivitiesByDifferences, ShiftAFixedVariableOnlyWithFirstDerivatives) {
  const TestProblem problem = oscillator_control(30);
  const Answer answer = sensitivity(problem, Form::kNoHessian, true);
  ASSERT_EQ(answer.code, KEEL_OK);
  EXPECT_LT(error(answer, sensitivity(problem, Form::kMatrices, true)), 1e-6);
  EXPECT_EQ(sensitivity(problem, Form::kNoDerivatives, true).code, KEEL_ERROR_UNSUPPORTED);
}

}  // namespace
}  // namespace keel::test
