// Covariances, against the textbook formulas for straight lines and means.
#include <fstream>
#include <sstream>

#include "fit/support.hpp"
#include "support/scratch_file.hpp"

namespace fit_test {
namespace {

// y = a + b t at t = 0 to 4 has a = 1.4 and b = 0.8, with a sum of squares of 3.6.
const std::vector<Numbers> kLine = {{1, 0}, {1, 1}, {1, 2}, {1, 3}, {1, 4}};
const Numbers kData = {1, 3, 2, 5, 4};

TEST(Covariance, OfAStraightLine) {
  Solver solver = linear_fit(kLine, kData);
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, {1.4, 0.8}));
  EXPECT_EQ(solver.residual_variance().degrees_of_freedom, 3);
  EXPECT_NEAR(solver.residual_variance().variance, 1.2, 1e-12);
  EXPECT_TRUE(near(solver.covariance(Indices{1, 0}), {0.12, -0.24, -0.24, 0.72}));
  EXPECT_TRUE(near(solver.standard_errors(all(2)), {std::sqrt(0.72), std::sqrt(0.12)}));
  EXPECT_TRUE(near(solver.correlations(all(2)), {1, -std::sqrt(2 / 3.0), -std::sqrt(2 / 3.0), 1}));
  EXPECT_TRUE(solver.find_undetermined().empty());
  solver.set_number_option("residual_variance", 10);
  EXPECT_TRUE(near(solver.covariance(all(2)), {6, -2, -2, 1}));
}

TEST(Covariance, IsTheSameHoweverTheResidualsAreGiven) {
  const Decay decay;
  Solver first = decay.solver();
  ASSERT_TRUE(solves(first));
  for (const Way way : kWays) {
    Solver solver = decay.solver(way);
    ASSERT_TRUE(solves(solver));
    EXPECT_TRUE(near(solver.covariance(all(3)), first.covariance(all(3)), 1e-6));
  }
}

TEST(Covariance, AResidualOfWeightZeroIsNoObservation) {
  std::vector<Numbers> rows = kLine;
  Numbers data = kData;
  rows.push_back({1, 9});
  data.push_back(100);
  Solver solver = linear_fit(rows, data);
  solver.set_residual_weights(Numbers{4, 4, 4, 4, 4, 0});
  ASSERT_TRUE(solves(solver));
  EXPECT_NEAR(solver.residual_variance().variance, 4.8, 1e-10);
  EXPECT_TRUE(near(solver.covariance(all(2)), {0.72, -0.24, -0.24, 0.12}));
}

// With b held at 0.5, a is the mean of y - b t, which is 2 with a sum of squares of 4.5.
TEST(Covariance, AnActiveBoundHoldsItsVariableAndAnInactiveOneDoesNot) {
  for (const char* method : {"lm", "regsqp", "pdsqp"}) {
    Solver solver = linear_fit(kLine, kData);
    solver.set_option("method", method);
    solver.set_variable_bounds(Numbers{1.99, -kNone}, Numbers{kNone, 0.5});
    ASSERT_TRUE(solves(solver));
    EXPECT_EQ(solver.residual_variance().degrees_of_freedom, 4);
    EXPECT_TRUE(near(solver.covariance(all(2)), {4.5 / 4 / 5, 0, 0, 0}, 1e-6)) << method;
    EXPECT_EQ(solver.correlations(all(2)), (Numbers{1, 0, 0, 1}));
  }
}

// With a = b, the model is a (1 + t): a = 53 / 55, and the sum of squares 55 - 53^2 / 55.
TEST(Covariance, ActiveConstraintsCountOnceAndInactiveOnesNotAtAll) {
  Solver solver = linear_fit(kLine, kData, 3);
  const auto x = solver.variables();
  solver.set_constraint_expressions({x[0] - x[1], 3 * x[1] - 3 * x[0], x[0] * x[1]});
  solver.set_constraint_bounds(Numbers{-kNone, 0, -kNone}, Numbers{0, kNone, 1});
  ASSERT_TRUE(solves(solver));
  const double variance = (55 - 53.0 * 53 / 55) / 4 / 55;
  EXPECT_TRUE(near(solver.covariance(all(2)), Numbers(4, variance), 1e-6));
}

// A chain of equations makes all the variables one, which is then the mean of the data.
TEST(Covariance, ManyConstraintsStaySparse) {
  constexpr std::int64_t kSize = 1500;
  Solver solver(kSize, kSize - 1);
  const auto x = solver.variables();
  std::vector<Expression> links;
  std::vector<Expression> residuals;
  for (std::int64_t j = 0; j < kSize; ++j) {
    if (j > 0) links.push_back(x[j] - x[j - 1]);
    if (j % 300 == 0) residuals.push_back(x[j] - kData[j / 300]);
  }
  solver.set_constraint_expressions(links);
  solver.set_residual_expressions(residuals);
  ASSERT_TRUE(solves(solver));
  EXPECT_EQ(solver.residual_variance().degrees_of_freedom, 4);
  EXPECT_TRUE(near(solver.covariance(Indices{7, kSize - 1}), Numbers(4, 10.0 / 4 / 5), 1e-6));
}

// The intercept is p q. The slope is still determined, with the error that it has in a plain line.
TEST(Covariance, NamesWhatTheDataCannotDetermine) {
  for (const bool differences : {false, true}) {
    Solver solver(4, 0);
    const auto residual = [](const auto& x, int i) { return x[0] * x[2] + x[1] * i - kData[i]; };
    std::vector<Expression> residuals;
    residuals.reserve(5);
    for (int i = 0; i < 5; ++i) residuals.push_back(residual(solver.variables(), i));
    solver.set_residual_expressions(residuals);
    if (differences) {
      solver.set_residuals(5, [&](Input x, Output r) {
        for (int i = 0; i < 5; ++i) r[i] = residual(x, i);
      });
    }
    solver.set_variable_names({"p", "slope", "q", "unused"});
    solver.set_start(Numbers{1, 1, 2, 3});
    ASSERT_TRUE(solves(solver));
    EXPECT_EQ(solver.find_undetermined(), (Indices{0, 2, 3}));
    EXPECT_TRUE(contains(solver.message(), {"variable p, variable q and variable unused"}));
    const Numbers covariance = solver.covariance(Indices{0, 1});
    EXPECT_EQ(covariance[0], kNone);
    EXPECT_TRUE(std::isnan(covariance[1]));
    EXPECT_NEAR(covariance[3], 0.12, 1e-7);
    EXPECT_EQ(solver.solution().x[3], 3);
  }
}

TEST(Covariance, NeedsDegreesOfFreedomOrAKnownVariance) {
  Solver solver = linear_fit({{1, 0}, {1, 1}}, {1, 2});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(std::isnan(solver.residual_variance().variance));
  EXPECT_TRUE(contains(refusal(KEEL_ERROR_UNSUPPORTED, [&] { solver.covariance(all(2)); }),
                       {"residual_variance"}));
  solver.set_number_option("residual_variance", 1);
  EXPECT_TRUE(near(solver.covariance(all(2)), {1, -1, -1, 2}));
}

TEST(Sensitivity, OfAFitFollowsTheDataUnderAnyLoss) {
  for (const char* loss : {"squared", "huber", "soft_l1", "cauchy"}) {
    const Decay decay(0.3);
    Solver solver = decay.solver();
    const Expression shift = solver.parameter(0);
    std::vector<Expression> residuals;
    for (std::size_t i = 0; i < Decay::kCount; ++i)
      residuals.push_back(decay.residual(solver.variables(), i) - shift * wiggle(i + 50));
    solver.set_residual_expressions(residuals);
    solver.set_residual_weights(Numbers(Decay::kCount, 2));
    solver.set_option("loss", loss);
    solver.set_number_option("loss_scale", 0.3);
    solver.set_number_option("tol", 1e-12);
    ASSERT_TRUE(solves(solver));
    const Numbers before = solver.solution().x;
    const Numbers predicted = solver.parameter_sensitivity({shift}, Numbers{1e-6}).dx;
    solver.set_parameter(shift, 1e-6);
    ASSERT_TRUE(solves(solver));
    Numbers moved = solver.solution().x;
    std::ranges::transform(moved, before, moved.begin(), std::minus());
    EXPECT_TRUE(near(predicted, moved, 1e-3)) << loss;
  }
}

TEST(Sensitivity, TheInverseHessianOfCallbacksHoldsTheSecondOrderTerm) {
  const Decay decay(1);
  Solver callbacks = decay.solver();
  Solver expressions = decay.solver(Way::kExpressions);
  ASSERT_TRUE(solves(callbacks) && solves(expressions));
  EXPECT_TRUE(near(callbacks.inverse_reduced_hessian(all(3)),
                   expressions.inverse_reduced_hessian(all(3)), 1e-5));
}

TEST(Report, PlotsTheResidualsAndListsTheErrors) {
  Solver solver = linear_fit(kLine, kData);
  solver.set_variable_names({"<a>", "b"});
  ASSERT_TRUE(solves(solver));
  const keel::test::ScratchFile file("");
  solver.write_report(file.path());
  std::ostringstream page;
  page << std::ifstream(file.path()).rdbuf();
  EXPECT_TRUE(contains(page.str(), {"aria-label=\"Residuals\"", "counted by size",
                                    "3 degrees of freedom", "&#60;a&#62;", "0.849", "residual 3"}));
}

}  // namespace
}  // namespace fit_test
