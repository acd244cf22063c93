// Where a model is undefined, the operation at fault is found, with the way into its domain.
#include "expression/domain.hpp"

#include "expression/dense_evaluation.hpp"

namespace keel::test {
namespace {

using expression::OutsideDomain;

class Domain : public testing::Test {
 protected:
  std::vector<OutsideDomain> faults(Expression objective, const Vector& at, Index fixed = -1) {
    solver.set_objective_expression(objective);
    return find_outside_domain(formulas(solver), at.data(), [=](Index j) { return j == fixed; });
  }

  v1::Solver solver{2, 2};
  Expressions x = solver.variables();
};

TEST_F(Domain, NamesTheRowTheArgumentAndItsGradient) {
  solver.set_constraint_expressions({x[0], 1 + log(x[0] * x[1] - 7)});
  const auto found = faults(exp(sqrt(-x[1])), {2, 3});
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0].operation, "log");
  EXPECT_EQ(found[0].row, 1);
  EXPECT_EQ(found[0].value, -1);
  EXPECT_EQ(found[0].variables, (std::vector<Index>{0, 1}));
  EXPECT_EQ(found[0].gradient, (Vector{3, 2}));
  EXPECT_EQ(found[1].operation, "sqrt");
  EXPECT_EQ(found[1].row, -1);
  EXPECT_EQ(found[1].variables, std::vector<Index>{1});
  EXPECT_EQ(found[1].gradient, Vector{-1});
}

TEST_F(Domain, GivesTheIntervalOfEachOperation) {
  const auto expect = [&](Expression e, const char* name, double value, double lower,
                          double upper) {
    const auto found = faults(e, {0, -2});
    ASSERT_EQ(found.size(), 1) << name;
    EXPECT_EQ(found[0].operation, name);
    EXPECT_EQ(found[0].value, value) << name;
    EXPECT_DOUBLE_EQ(found[0].lower, lower) << name;
    EXPECT_DOUBLE_EQ(found[0].upper, upper) << name;
  };
  expect(sqrt(x[0]), "sqrt", 0, 0, kInfinity);
  expect(x[1] / x[0], "quotient", 0, 0, kInfinity);
  expect(pow(x[1], 1.5), "power", -2, 0, kInfinity);
  expect(pow(x[0], -2), "power", 0, 0, kInfinity);
  expect(pow(x[1], x[0] + 2), "power", -2, 0, kInfinity);
  expect(pow(10, -200 * x[1]), "power", 400, -kInfinity, 700 / std::log(10));
  expect(signpow(x[0], 0.5), "signed power", 0, 0, kInfinity);
  expect(log1p(x[1]), "log1p", -2, -1, kInfinity);
  expect(asin(x[1]), "asin", -2, -1, 1);
  expect(acosh(x[0]), "acosh", 0, 1, kInfinity);
  expect(exp(-400 * x[1]), "exp", 800, -kInfinity, 700);
  expect(x[0] + log(solver.parameter(-3)), "log", -3, 0, kInfinity);
  expect(1e200 * (1e200 * x[1]), "product", -2e200, -1e150, 1e150);
}

TEST_F(Domain, PassesOverWhatDoesNotCount) {
  EXPECT_EQ(faults(where(x[1] > 0, log(x[1]), x[0]), {0, -2}).size(), 0);
  EXPECT_EQ(faults(where(x[1] < 0, log(x[1]), x[0]), {0, -2}).size(), 1);
  EXPECT_EQ(faults(where(x[1] > 0 && log(x[1]) > 1, x[1], x[0]), {0, -2}).size(), 0);
  EXPECT_EQ(faults(max(sqrt(x[0]), 1) + pow(x[1], 2), {0, -2}).size(), 0);
  EXPECT_EQ(faults(sqrt(x[0]), {0, -2}, 0).size(), 0);
  EXPECT_EQ(faults(log(x[0]), {0, -2}, 0).size(), 1);
}

TEST_F(Domain, NamesTheUsersFunctionAndAllItsVariables) {
  const DefinedFunction enthalpy = solver.define_function(
      "enthalpy", 2, 1, [](Input, Output, Output) -> double { throw Undefined(); });
  const auto found = faults(enthalpy(2 * x[0], x[1]), {1, 1});
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].operation, "enthalpy");
  EXPECT_EQ(found[0].variables, (std::vector<Index>{0, 1}));
  EXPECT_EQ(found[0].lower, -kInfinity);
}

}  // namespace
}  // namespace keel::test
