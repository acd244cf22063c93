// The solution of a strictly convex problem does not depend on how the problem is written.
#include "api/every_method.hpp"
#include "problems/jet.hpp"
#include "support/random.hpp"

namespace keel::test {
namespace {

constexpr Index kVariables = 6;
constexpr Index kRows = 4;
constexpr int kSeeds = 8;

// Linear equations and, with `bounds`, a ball, a range and a box. The origin is feasible.
TestProblem convex_problem(Random& random, bool bounds) {
  const Vector centre = random.vector(kVariables);
  const Vector a = random.vector(kRows * kVariables);
  TestProblem problem = small_problem("convex", random.vector(kVariables), kRows, [=](X x) {
    Formulas out;
    for (Index j = 0; j < kVariables; ++j) {
      out[0] = out[0] + sq(x[j] - 3 * centre[j]) + 0.1 * sq(sq(x[j] - x[(j + 1) % kVariables]));
      for (Index i = 0; i < kRows; ++i) {
        out[i + 1] = out[i + 1] + (bounds && i == 0 ? sq(x[j]) : a[i * kVariables + j] * x[j]);
      }
    }
    return out;
  });
  if (!bounds) return problem;
  problem.row_lower = {-kInfinity, -0.3, 0, 0};
  problem.row_upper = {2, 0.3, 0, 0};
  for (Index j = 0; j < kVariables; j += 2) problem.lower[j] = -0.4;
  for (Index j = 0; j < kVariables; j += 3) problem.upper[j] = 0.4;
  return problem;
}

class Rewriting : public EveryMethod {
 protected:
  // The transformations carry the first solution along, and fault() compares with it.
  static void expect_same_solution(TestProblem (*rewrite)(const TestProblem&, Random&)) {
    for (int seed = 1; seed <= kSeeds; ++seed) {
      Random random(seed);
      TestProblem problem = convex_problem(random, takes_bounds());
      const Result first = load(problem).solve();
      ASSERT_EQ(fault(problem, first), "") << "seed " << seed;
      problem.solution = first.x;
      problem.best_objective = first["objective"];
      const TestProblem rewritten = rewrite(problem, random);
      EXPECT_EQ(fault(rewritten, load(rewritten, "tol=1e-8").solve()), "") << "seed " << seed;
    }
  }
};

TEST_P(Rewriting, PermutingVariablesAndRows) {
  expect_same_solution([](const TestProblem& problem, Random& random) {
    const std::vector<Index> variables = random.order(kVariables);
    return permute(problem, variables, random.order(kRows));
  });
}

TEST_P(Rewriting, RescalingRows) {
  expect_same_solution([](const TestProblem& problem, Random& random) {
    return rescale(problem, {}, random.factors(kRows));
  });
}

TEST_P(Rewriting, RescalingVariables) {
  expect_same_solution([](const TestProblem& problem, Random& random) {
    return rescale(problem, random.factors(kVariables), {});
  });
}

TEST_P(Rewriting, MovingTheOrigin) {
  expect_same_solution([](const TestProblem& problem, Random& random) {
    Vector origins = random.factors(kVariables);
    scale(1e3, origins);
    return shift(problem, origins);
  });
}

TEST_P(Rewriting, RepeatingRows) {
  expect_same_solution([](const TestProblem& problem, Random& random) {
    const std::vector<Index> rows = random.order(kRows);
    return repeat_row(repeat_row(problem, rows[0]), rows[1]);
  });
}

TEST_P(Rewriting, EquationsAsPairsOrAllRowsTwice) {
  expect_same_solution([](const TestProblem& problem, Random&) {
    if (takes_bounds()) return equations_as_pairs(problem);
    TestProblem doubled = problem;
    for (Index i = 0; i < kRows; ++i) doubled = repeat_row(doubled, i);
    return doubled;
  });
}

INSTANTIATE_TEST_SUITE_P(, Rewriting, testing::ValuesIn(kRoutes),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace keel::test
