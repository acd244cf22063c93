// The option check_derivatives, as a user meets it.
#include <gtest/gtest.h>

#include "problems/harness.hpp"
#include "problems/jet.hpp"
#include "problems/problems.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

constexpr const char* kCheck = "check_derivatives=yes max_iter=0 print_level=1";

Result check_with_error(const TestProblem& problem, Form form, Call wrong, Index entry,
                        double factor) {
  Harness harness(problem, kCheck, form);
  harness.intercept = [=](Call call, View, Span out) {
    if (call == wrong) out[entry] *= factor;
    return KEEL_OK;
  };
  return harness.solve();
}

// Takes the last entry out of a pattern, and out of the function that fills it.
template <class... Inputs>
void drop_last(Triplets& pattern, std::function<void(Inputs...)>& function) {
  function = [whole = function, size = pattern.size()](Inputs... inputs) {
    std::tuple arguments(inputs...);
    Vector values(size);
    double* out = std::exchange(std::get<sizeof...(Inputs) - 1>(arguments), values.data());
    std::apply(whole, arguments);
    std::copy_n(values.begin(), size - 1, out);
  };
  pattern.rows.pop_back();
  pattern.columns.pop_back();
}

TEST(DerivativeCheck, PassesRightModelsWithoutLeavingTheBounds) {
  Problems all = all_small_problems();
  all.insert(all.end(), {oscillator_control(300), pde_control(3, 6)});
  for (const double size : {1e-12, 1e-6, 1e6, 1e12}) {
    all.push_back(rescale(hs(77), {size, 1, size, 1, 1}, {}));
    all.push_back(rescale(hs(71), {1, size, 1, 1}, {size, 1 / size}));
  }
  for (const TestProblem& problem : all) {
    for (const Form form : {Form::kMatrices, Form::kNoDerivatives, Form::kProducts}) {
      Harness harness(problem, kCheck, form);
      harness.intercept = [&](Call, View x, Span) {
        for (Index j = 0; j < std::min(problem.n, 10); ++j) {
          EXPECT_EQ(x[j], project(x[j], problem.lower[j], problem.upper[j])) << problem.name;
        }
        return KEEL_OK;
      };
      const Result result = harness.solve();
      EXPECT_GE(result.status, 0) << problem.name << ": " << result.message;
    }
  }
}

TEST(DerivativeCheck, SaysWhatItChecked) {
  EXPECT_TRUE(contains(solve(hs(71), kCheck).log,
                       {"gradient agrees", "Jacobian agrees", "Hessian of the objective",
                        "Hessian of the constraints"}));
}

TEST(DerivativeCheck, NamesAnEntryThatIsATenthOfAPercentWrong) {
  const std::tuple<Form, Call, Index, const char*, const char*> cases[] = {
      {Form::kMatrices, Call::kGradient, 2, "gradient", "variable 2 "},
      {Form::kMatrices, Call::kJacobian, 3, "Jacobian", "constraint 1 and variable 2 "},
      {Form::kMatrices, Call::kHessian, 0, "Hessian", "variable 0 and variable 0 "},
      {Form::kProducts, Call::kJacobianProduct, 1, "Jacobian product", "constraint 1 "},
      {Form::kProducts, Call::kTransposedProduct, 3, "transposed Jacobian product", "variable 3 "},
      {Form::kProducts, Call::kHessianProduct, 1, "Hessian product", "variable 1 "}};
  for (const auto& [form, call, entry, subject, place] : cases) {
    const Result result = check_with_error(hs(40), form, call, entry, 1.001);
    EXPECT_EQ(result.status, KEEL_ERROR_ARGUMENT) << subject;
    EXPECT_TRUE(contains(result.message, {subject, place}));
  }
}

TEST(DerivativeCheck, NamesTheWorstEntryByTheUsersName) {
  Harness harness(hs(71), kCheck);
  const char* names[] = {"width", "depth", "height", "angle"};
  ASSERT_EQ(keel_set_variable_names(harness.handle(), names), KEEL_OK);
  harness.intercept = [](Call call, View, Span out) {
    if (call == Call::kGradient) out[0] *= 1.01, out[2] *= -1, out[3] *= 1.1;
    return KEEL_OK;
  };
  const Result result = harness.solve();
  EXPECT_TRUE(contains(result.message, {"gradient", "variable height"}));
  EXPECT_TRUE(contains(result.log, {"variable width", "variable height", "variable angle"}));

  harness.intercept = nullptr;
  harness.set("max_iter=100");
  EXPECT_EQ(fault(hs(71), harness.solve()), "");
}

TEST(DerivativeCheck, FindsEntriesMissingFromAPattern) {
  TestProblem problem = hs(71);
  drop_last(problem.jacobian_pattern, problem.jacobian);
  EXPECT_TRUE(contains(solve(problem, kCheck).message,
                       {"Jacobian", "constraint 1 and variable 3 is missing from the pattern"}));
  EXPECT_TRUE(contains(solve(problem, kCheck, Form::kNoDerivatives).message,
                       {"constraint 1 and variable 3 is missing from the pattern"}));

  problem = hs(71);
  drop_last(problem.hessian_pattern, problem.hessian);
  drop_last(problem.hessian_pattern, problem.hessian);
  EXPECT_TRUE(contains(solve(problem, kCheck).log,
                       {"Hessian", "variable 3 and variable 2 is missing from the pattern"}));
}

TEST(DerivativeCheck, ChecksProductsThatAreGivenBesideTheMatrix) {
  Harness harness(hs(6), kCheck);
  const auto wrong = [](const double*, const double* v, double* out, void*) {
    return *out = *v, KEEL_OK;
  };
  ASSERT_EQ(keel_set_jacobian_products(harness.handle(), wrong, wrong, nullptr), KEEL_OK);
  const Result result = harness.solve();
  EXPECT_TRUE(contains(result.log, {"Jacobian agrees"}));
  EXPECT_TRUE(contains(result.message, {"Jacobian product"}));
}

TEST(DerivativeCheck, FindsAHessianThatIgnoresItsWeight) {
  TestProblem problem = hs(1);
  problem.hessian = [right = problem.hessian](const double* x, double, const double* y,
                                              double* out) { right(x, 1, y, out); };
  EXPECT_TRUE(contains(solve(problem, kCheck).message, {"Hessian of the objective"}));
}

TEST(DerivativeCheck, FindsErrorsThatVanishAtTheStartOrAreTiny) {
  const TestProblem at_zero =
      small_problem("bowl", {0, 0}, 0, [](X x) -> Formulas { return {sq(x[0]) + sq(x[1] - 1)}; });
  EXPECT_TRUE(contains(check_with_error(at_zero, Form::kMatrices, Call::kGradient, 0, 2).message,
                       {"gradient", "variable 0"}));
  const TestProblem tiny = rescale(hs(71), {}, {1e-12, 1});
  EXPECT_TRUE(contains(check_with_error(tiny, Form::kMatrices, Call::kJacobian, 0, 2).message,
                       {"constraint 0 and variable 0"}));
}

TEST(DerivativeCheck, FindsOneEntryOfALargeModelInAFewHundredEvaluations) {
  Harness harness(oscillator_control(5000), kCheck);
  int evaluations = 0;
  harness.intercept = [&](Call call, View, Span out) {
    if (call == Call::kJacobian) out[7 * 4321 + 4] *= 1.01;
    evaluations += call == Call::kConstraints ? 1 : 0;
    return KEEL_OK;
  };
  EXPECT_TRUE(contains(harness.solve().message, {"constraint 8643 and variable 12964 "}));
  EXPECT_LT(evaluations, 600);
}

}  // namespace
}  // namespace keel::test
