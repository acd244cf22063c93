// RegSQP as published: the rules of the paper, checked from the iterates, and its local rate.
#include <gtest/gtest.h>

#include <sstream>

#include "api/every_method.hpp"
#include "problems/small_case.hpp"
#include "support/method_checks.hpp"

namespace keel::test {
namespace {

const std::string kPaper = "method=regsqp regsqp_globalization=paper ";

// An iteration: its row of the table, and the two parts of F from the problem's own functions.
struct Row {
  double delta = 0;
  std::string note;
  double dual = 0;
  double primal = 0;

  double norm() const { return std::hypot(dual, primal); }
  double star_norm() const { return dual + primal; }
};

Row residual_at(const TestProblem& problem, const keel_solver* solver) {
  Vector x(problem.n);
  Vector y(problem.m);
  keel_get_solution(solver, x.data(), y.data(), nullptr);
  Vector g(problem.n);
  Vector c(problem.m);
  const Triplets& pattern = problem.jacobian_pattern;
  Vector jacobian(pattern.size());
  problem.gradient(x.data(), g.data());
  problem.constraints(x.data(), c.data());
  problem.jacobian(x.data(), jacobian.data());
  for (Index k = 0; k < pattern.size(); ++k)
    g[pattern.columns[k]] += jacobian[k] * y[pattern.rows[k]];
  axpy(-1, problem.row_lower, c);
  return {.dual = norm2(g), .primal = norm2(c)};
}

std::vector<Row> trace(const TestProblem& problem, const std::string& options = "",
                       Form form = Form::kMatrices) {
  constexpr std::size_t kDeltaColumn = 56;
  constexpr std::size_t kNoteColumn = 85;
  Harness harness(problem, kPaper + "scaling=none print_level=2 " + options, form);
  std::vector<Row> rows;
  auto record = [&] {
    rows.push_back(residual_at(problem, harness.handle()));
    return KEEL_OK;
  };
  on_iteration(harness.handle(), record);
  const Result result = harness.solve();
  EXPECT_EQ(fault(problem, result), "") << problem.name;

  std::istringstream lines(result.log);
  for (std::string line; std::getline(lines, line);) {
    std::size_t k = 0;
    if (!line.starts_with(' ') || !(std::istringstream(line) >> k) || k == 0) continue;
    rows.at(k).delta = std::stod(line.substr(kDeltaColumn));
    if (line.size() > kNoteColumn) rows[k].note = line.substr(kNoteColumn);
  }
  return rows;
}

// The second row is the first in another form, so J has rank 1 everywhere. The solution satisfies
// the second-order condition.
TestProblem dependent_circle() {
  return small_case("dependent_circle", {-0.9, -1.2, 0.1}, 2, {-2, {-1, -1, 0}},
                    [](X x) -> Formulas {
                      const Jet c = sq(x[0]) + sq(x[1]) + sq(x[2]) - 2;
                      return {x[0] + x[1], c, c - sq(c) / 4};
                    });
}

TEST(RegSqpPaper, SolvesEquationsFromMatricesAndFromProducts) {
  expect_right(hs_equality(), kPaper);
  for (const Form form : {Form::kNoHessian, Form::kProductsNoHessian}) {
    expect_right(hs_equality(), kPaper + "tol=1e-6", form);  // the paper's tolerance
  }
}

TEST(RegSqpPaper, TheFirstStepSolvesAQuadraticProblem) {
  const Result result = solve(hs(28), kPaper);
  EXPECT_EQ(fault(hs(28), result), "");
  EXPECT_EQ(result["objective_evals"], 2);
}

// The table shows delta to two digits.
TEST(RegSqpPaper, FollowsTheRuleForDeltaAndTests14And15) {
  int extrapolations = 0;
  int inner_sequences = 0;
  for (const TestProblem& problem : hs_equality()) {
    const std::vector<Row> rows = trace(problem);
    std::size_t outer = rows.size() > 1 && rows[1].note == "start" ? 1 : 0;
    double delta = std::min(0.1, rows[outer].norm());
    for (std::size_t k = outer + 1; k < rows.size(); ++k) {
      if (rows[k].note == "inner") continue;
      SCOPED_TRACE(testing::Message() << problem.name << ", iteration " << k);
      delta = std::max(delta, 1e-8);
      EXPECT_LE(rows[k].star_norm(), 0.99 * rows[outer].star_norm() + 10.6 * delta);
      const double cuts = std::log10(delta / rows[k].delta);
      EXPECT_NEAR(cuts, rows[k].note.empty() ? 0 : std::abs(std::round(cuts)), 0.05);
      ++(rows[k].note.empty() ? extrapolations : inner_sequences);
      const bool falling = rows[k].star_norm() <= 0.99 * rows[outer].star_norm();
      const double last = rows[k].delta;
      const double rule = std::min(0.9 * last, std::pow(last, 1.1));
      delta = std::min(rows[k].norm(), std::max(rule, falling ? std::min(1e-3, last) : 0));
      outer = k;
    }
  }
  EXPECT_GE(extrapolations, 50);
  EXPECT_GE(inner_sequences, 5);
}

// Theorem 6, with beta = 1.
TEST(RegSqpPaper, ConvergesQuadraticallyOnDependentRows) {
  const std::vector<Row> rows = trace(dependent_circle(), "tol=1e-12");
  int checked = 0;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const double before = rows[k - 1].norm();
    if (before > 0.2) continue;
    EXPECT_LE(rows[k].norm(), 3 * before * std::max(before, 1e-8) + 1e-15) << k;
    EXPECT_EQ(rows[k].note, "") << k;
    ++checked;
  }
  EXPECT_GE(checked, 3);
}

// Theorem 6, with beta = 1/2. The Hessian is I, which L-BFGS has exactly, so the rate is that of
// the inexact solves. Every row is there twice.
TEST(RegSqpPaper, InexactStepsConvergeSuperlinearlyOnDependentRows) {
  constexpr Index kRank = 40;
  TestProblem problem("scaled_rows", kRank + 1, 2 * kRank);
  const auto weight = [](Index i) { return 1 + 0.05 * (i % kRank); };
  for (Index i = 0; i < problem.m; ++i) problem.jacobian_pattern.add(i, i % kRank);
  fill(problem.row_lower, 1);
  fill(problem.row_upper, 1);
  problem.objective = [](const double* x) {
    return dot(View(x, kRank + 1), View(x, kRank + 1)) / 2;
  };
  problem.gradient = [](const double* x, double* g) { std::copy_n(x, kRank + 1, g); };
  problem.constraints = [=](const double* x, double* c) {
    for (Index i = 0; i < 2 * kRank; ++i) c[i] = weight(i) * x[i % kRank];
  };
  problem.jacobian = [=](const double*, double* values) {
    for (Index i = 0; i < 2 * kRank; ++i) values[i] = weight(i);
  };

  const std::vector<Row> rows = trace(problem, "tol=1e-10", Form::kProductsNoHessian);
  ASSERT_GE(rows.size(), 5U);
  for (std::size_t k = 2; k < rows.size(); ++k) {
    EXPECT_LE(rows[k].norm(), std::pow(rows[k - 1].norm(), 1.5) + 1e-13) << k;
  }
}

// The start passes test (15) at once for as long as 10 delta exceeds a hundredth of its residual.
TEST(RegSqpPaper, LowersDeltaWhileOnlyEpsilonLetsIteratesPass) {
  expect_right({pde_control(2, 4, false)}, kPaper);
}

TEST(RegSqpPaper, RefusesBoundsAndInequalitiesAndTheHandleStaysUsable) {
  for (const char* method : {"method=regsqp", "method=auto"}) {
    Harness harness(hs(71), kPaper + method);
    const Result refused = harness.solve();
    EXPECT_EQ(refused.status, KEEL_ERROR_UNSUPPORTED);
    EXPECT_TRUE(contains(refused.message, {"regsqp_globalization=paper", "only equations"}));
    harness.set("regsqp_globalization=filter");
    EXPECT_EQ(fault(hs(71), harness.solve()), "");
  }
}

TEST(RegSqpPaper, TheOptionMayChangeBetweenSolves) {
  Harness harness(hs(39), "method=regsqp");
  const Result filter = harness.solve();
  harness.set("regsqp_globalization=paper");
  const Result paper = harness.solve();
  EXPECT_TRUE(identical(paper, solve(hs(39), kPaper)));
  EXPECT_NE(paper.x, filter.x);
}

TEST(RegSqpPaper, ReportsContradictingRows) {
  expect_right({named("parallel_planes"), named("imaginary_circle")}, kPaper);
}

}  // namespace
}  // namespace keel::test
