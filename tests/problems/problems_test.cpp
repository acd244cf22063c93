// The test problems are right: their derivatives, by plain differences that owe nothing to the
// library, and their stated answers.
#include "problems/problems.hpp"

#include <gtest/gtest.h>

#include "problems/harness.hpp"

namespace keel::test {
namespace {

Problems every_problem() {
  Problems all = all_small_problems();
  all.insert(all.end(),
             {oscillator_control(7), pde_control(2, 4), pde_control(3, 3), repeat_row(hs(71), 1),
              equations_as_pairs(hs(71)), rescale(hs(71), {2, -3, 0.5, 7}, {-10, 0.1}),
              permute(hs(71), {2, 0, 3, 1}, {1, 0})});
  return all;
}

// f, c and the gradient of weight * f + y'c, then the derivative of them all along one variable.
class Stack {
 public:
  explicit Stack(const TestProblem& problem) : p_(problem), y_(problem.m) {
    for (Index i = 0; i < p_.m; ++i) y_[i] = std::cos(i + 1.0);
  }

  Vector values(const Vector& x) const {
    Vector out(1 + p_.m + p_.n);
    out[0] = p_.objective(x.data());
    p_.constraints(x.data(), &out[1]);
    const Span gradient = Span(out).subspan(1 + p_.m);
    p_.gradient(x.data(), gradient.data());
    scale(kWeight, gradient);
    const Vector entries = jacobian(x);
    for (Index k = 0; k < length(entries); ++k) {
      gradient[p_.jacobian_pattern.columns[k]] += entries[k] * y_[p_.jacobian_pattern.rows[k]];
    }
    return out;
  }

  Vector derivative(const Vector& x, Index j) const {
    Vector out(1 + p_.m + p_.n);
    Vector g(p_.n);
    p_.gradient(x.data(), g.data());
    out[0] = g[j];
    Vector entries = jacobian(x);
    for (Index k = 0; k < length(entries); ++k) {
      if (p_.jacobian_pattern.columns[k] == j) out[1 + p_.jacobian_pattern.rows[k]] += entries[k];
    }
    const Triplets& at = p_.hessian_pattern;
    entries.resize(at.size());
    p_.hessian(x.data(), kWeight, y_.data(), entries.data());
    for (Index k = 0; k < at.size(); ++k) {
      EXPECT_GE(at.rows[k], at.columns[k]);
      if (at.rows[k] != j && at.columns[k] != j) continue;
      out[1 + p_.m + at.rows[k] + at.columns[k] - j] += entries[k];
    }
    return out;
  }

 private:
  static constexpr double kWeight = 0.7;

  Vector jacobian(const Vector& x) const {
    Vector entries(p_.jacobian_pattern.size());
    p_.jacobian(x.data(), entries.data());
    return entries;
  }

  const TestProblem& p_;
  Vector y_;
};

TEST(Problems, DerivativesAgreeWithDifferences) {
  for (const TestProblem& problem : every_problem()) {
    const Stack stack(problem);
    Vector x = problem.start;
    for (Index j = 0; j < problem.n; ++j) {
      x[j] = (x[j] == 0 ? 0.4 : x[j]) * (1 + 0.05 * std::sin(j + 1.0));
    }
    for (Index j = 0; j < problem.n; ++j) {
      const Vector claimed = stack.derivative(x, j);
      const double h = 1e-5 * std::abs(x[j]);
      Vector moved = x;
      moved[j] = x[j] + h;
      const Vector ahead = stack.values(moved);
      moved[j] = x[j] - h;
      const Vector behind = stack.values(moved);
      for (Index i = 0; i < length(claimed); ++i) {
        const double rounding = 1e-14 * (1 + std::abs(ahead[i])) / h;
        EXPECT_NEAR(claimed[i], (ahead[i] - behind[i]) / (2 * h),
                    1e-6 * std::abs(claimed[i]) + rounding)
            << problem.name << ": value " << i << ", variable " << j;
      }
    }
  }
}

TEST(Problems, KnownSolutionsAreFeasibleAndHaveTheKnownObjective) {
  for (const TestProblem& problem : every_problem()) {
    if (problem.solution.empty()) continue;
    const Result known{KEEL_SOLVED, problem.solution, Vector(problem.m), Vector(problem.n)};
    EXPECT_LE(kkt_errors(problem, known).violation, 1e-4) << problem.name;
    EXPECT_NEAR(problem.objective(problem.solution.data()), problem.best_objective,
                1e-6 * (1 + std::abs(problem.best_objective)))
        << problem.name;
  }
}

// HS35 has g = (-2, -2, -4) / 9 at its solution, where its row is at its lower bound.
TEST(Problems, TheCheckOfAnAnswerNoticesEachKindOfError) {
  const TestProblem problem = hs(35);
  const Result right{KEEL_SOLVED, problem.solution, {-2.0 / 9}, {0, 0, 0}};
  EXPECT_EQ(fault(problem, right), "");

  Result wrong = right;
  wrong.y[0] = 2.0 / 9;
  EXPECT_NEAR(kkt_errors(problem, wrong).stationarity, 8.0 / 9, 1e-12);
  EXPECT_NEAR(kkt_errors(problem, wrong).complementarity, 2.0 / 9, 1e-12);
  EXPECT_NE(fault(problem, wrong), "");

  wrong = right;
  wrong.x[0] += 0.5;
  EXPECT_NEAR(kkt_errors(problem, wrong).violation, 0.5, 1e-12);
  wrong.x[0] = kNaN;
  EXPECT_NE(fault(problem, wrong), "");

  wrong = right;
  wrong.status = KEEL_STALLED;
  EXPECT_NE(fault(problem, wrong), "");
}

}  // namespace
}  // namespace keel::test
