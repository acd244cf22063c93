// The operators of <keel/expression.hpp> give what the same formulas give for numbers.
#include <gtest/gtest.h>

#include <cmath>
#include <keel/keel.hpp>

namespace {

template <class T>
T formula(T a, T b) {
  using namespace std;
  T total = 0;
  total += sqrt(a) + 2 * exp(a) + 3 * expm1(a) + 4 * log(a) + 5 * log1p(a) + 6 * log10(a);
  total -= sin(a) + 2 * cos(a) + 3 * tan(a) + 4 * asin(a) + 5 * acos(a) + 6 * atan(a);
  total *= sinh(a) + 2 * cosh(a) + 3 * tanh(a) + 4 * asinh(a) + 5 * acosh(b) + 6 * atanh(a);
  total /= erf(a) + 2 * abs(-a) + 3 * floor(b) + 4 * ceil(b) + 5 * round(b) + 6 * trunc(-b);
  return total + pow(a, b) - 2 * atan2(a, b) + 3 * fmod(b, a) / (+min(a, b) - 4 * max(a, b));
}

TEST(Expression, OneTemplateServesNumbersAndExpressions) {
  keel::Solver solver(2, 0);
  const auto x = solver.variables();
  const std::array at = {0.3, 1.7};
  EXPECT_NEAR(solver.evaluate(formula(x[0], x[1]), at), formula(0.3, 1.7), 1e-12);
  EXPECT_NEAR(solver.evaluate(formula<keel::Expression>(0.3, 1.7)), formula(0.3, 1.7), 1e-12);
}

TEST(Expression, ConditionsChoose) {
  keel::Solver solver(1, 0);
  const keel::Expression x = solver.variable(0);
  std::vector<keel::Expression> choices;
  for (const keel::Condition condition :
       {x<1, x <= 1, x == 1, x != 1, x >= 1, x> 1, 0 < x && x < 1, x < 0 || x > 0, !(x < 0)}) {
    choices.push_back(where(condition, x, 0));
  }
  EXPECT_EQ(solver.evaluate(choices, std::array{1.0}),
            (std::vector<double>{0, 1, 1, 0, 1, 0, 0, 1, 1}));
  static_assert(!std::is_convertible_v<keel::Condition, bool> &&
                !std::is_convertible_v<keel::Condition, keel::Expression> &&
                !std::is_constructible_v<double, keel::Expression>);
}

TEST(Expression, AnErrorIsThrownWhereTheModelIsSet) {
  keel::Solver solver(1, 0), other(1, 0);
  const keel::Expression mixed = sin(solver.variable(0) + other.variable(0)) * 2;
  EXPECT_THROW(solver.set_objective_expression(mixed), keel::Error);
  EXPECT_EQ(solver.message(), "argument 1 belongs to another solver");
  EXPECT_THROW(solver.set_constraint_expressions({mixed}), keel::Error);
}

}  // namespace
