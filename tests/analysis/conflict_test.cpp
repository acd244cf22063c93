// Contradictions are planted, and must come back exactly; random ones are checked by solving.
#include "analysis/contradiction.hpp"
#include "analysis/null_space.hpp"
#include "analysis/sparse_model.hpp"
#include "problems/problems.hpp"

namespace keel::test {
namespace {

constexpr int kLower = KEEL_LOWER_BOUND;
constexpr int kUpper = KEEL_UPPER_BOUND;

using Sides = std::map<Index, int>;

struct Found {
  Sides variables;
  Sides rows;
  int irreducible = -1;
  std::string message;  // of the solve
};

Found solve_for_conflict(const TestProblem& problem, const std::string& options = "") {
  Harness harness(problem, options);
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_INFEASIBLE) << result.message;
  Found found{.message = result.message};
  std::vector<int> variables(problem.n);
  std::vector<int> rows(problem.m);
  EXPECT_EQ(keel_find_conflict(harness.handle(), variables.data(), rows.data(), &found.irreducible),
            KEEL_OK);
  for (const auto& [flags, sides] :
       {std::pair(&variables, &found.variables), {&rows, &found.rows}}) {
    for (Index k = 0; k < length(*flags); ++k) {
      if ((*flags)[k] != 0) (*sides)[k] = (*flags)[k];
    }
  }
  return found;
}

// Every second row is an inequality.
SparseModel ring_with_inequalities() {
  SparseModel model = ring_of_equations(10'000, 4);
  model.track(Vector(10'000, 1));
  for (Index i = 0; i < 10'000; i += 2) model.rows[i].lower = -kInfinity;
  return model;
}

TEST(Conflict, AContradictionComesBackExactlyFromTenThousandRows) {
  SparseModel model = ring_with_inequalities();
  Row sum = row_sum(row_sum(model.rows[10], 2, model.rows[4001]), 1, model.rows[9000]);
  model.rows.push_back({sum.terms, sum.upper + 1, kInfinity});
  const Found found = solve_for_conflict(model.problem());
  EXPECT_EQ(found.rows, (Sides{{10, kUpper}, {4001, kUpper}, {9000, kUpper}, {10'000, kLower}}));
  EXPECT_EQ(found.variables, Sides{});
  EXPECT_EQ(found.irreducible, 1);
  EXPECT_TRUE(contains(found.message, {"no smaller part of them conflicts: constraint 10 <= ",
                                       "constraint 10000 >= ", "absolute", "relative"}));
}

TEST(Conflict, BoundsAndFixedVariablesAreMembersToo) {
  SparseModel model(6);
  model.track(Vector(6, 1));
  fill(model.lower, 0);
  model.lower[2] = model.upper[2] = 5;
  model.rows = {{{{0, 1}, {1, 1}, {2, 1}}, -kInfinity, 6},
                {{{3, 1}, {4, 1}}, 1, 1},
                {{{0, 1}, {5, -1}}, 2, kInfinity}};
  for (const char* method : {"auto", "pdsqp", "pdbcl", "pdlcl", "s2qp", "ssqp_ir"}) {
    const Found found = solve_for_conflict(model.problem(), std::string("method=") + method);
    EXPECT_EQ(found.rows, (Sides{{0, kUpper}, {2, kLower}})) << method;
    EXPECT_EQ(found.variables, (Sides{{1, kLower}, {2, kLower}, {5, kLower}})) << method;
    EXPECT_TRUE(contains(found.message, {"variable 2 >= 5"})) << method;
  }
}

TEST(Conflict, ALongChainIsNamedInBrief) {
  constexpr Index kLinks = 400;
  SparseModel model(kLinks + 1);
  for (Index i = 0; i < kLinks; ++i) model.rows.push_back({{{i, -1}, {i + 1, 1}}, -1, 1});
  model.upper[0] = 0;
  model.lower[kLinks] = 2 * kLinks;
  const Found found = solve_for_conflict(model.problem());
  EXPECT_EQ(length(found.rows), kLinks);
  EXPECT_EQ(found.variables, (Sides{{0, kUpper}, {kLinks, kLower}}));
  EXPECT_TRUE(contains(found.message, {"and 394 more"}));
}

// The problem with no objective, and no bounds but these.
int status_with_only(SparseModel model, const Found& kept) {
  const auto keep = [](const Sides& sides, Index k, double& lower, double& upper) {
    const int side = sides.contains(k) ? sides.at(k) : 0;
    if (side != kLower) lower = -kInfinity;
    if (side != kUpper) upper = kInfinity;
  };
  for (Index j = 0; j < length(model.q); ++j)
    keep(kept.variables, j, model.lower[j], model.upper[j]);
  for (Index i = 0; i < length(model.rows); ++i) {
    keep(kept.rows, i, model.rows[i].lower, model.rows[i].upper);
  }
  return solve(model.problem()).status;
}

SparseModel random_inequalities(int seed, Index n, Index m, double offset) {
  Random random(seed);
  SparseModel model(n);
  for (Index j = 0; j < n; j += 2) model.lower[j] = random.uniform();
  for (Index i = 0; i < m; ++i) {
    const double bound = offset + random.uniform();
    model.rows.push_back({random_terms(random, n, 3), bound, i % 7 == 0 ? bound : kInfinity});
  }
  return model;
}

TEST(Conflict, OfRandomLinearModelsIsIrreducibleInAnyUnits) {
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const SparseModel model = random_inequalities(seed, 8, 30, 1);
    Random random(seed);
    Vector variables = random.factors(8);
    Vector rows = random.factors(30);
    for (Vector* factors : {&variables, &rows}) {
      for (double& factor : *factors) factor = seed % 2 == 0 ? 1 : std::abs(factor);
    }
    TestProblem problem = rescale(model.problem(), variables, rows);
    problem.linear_rows = model.problem().linear_rows;
    const Found found = solve_for_conflict(problem);
    ASSERT_EQ(found.irreducible, 1) << found.message;
    EXPECT_EQ(status_with_only(model, found), KEEL_INFEASIBLE);
    for (Sides Found::*part : {&Found::variables, &Found::rows}) {
      for (const auto& [dropped, side] : found.*part) {
        Found rest = found;
        (rest.*part).erase(dropped);
        EXPECT_EQ(status_with_only(model, rest), KEEL_SOLVED) << dropped;
      }
    }
  }
}

// From x = 0, which is no minimizer of the violation, the simplex method must pivot its way.
TEST(Conflict, TheSimplexMethodAgreesWithTheSolver) {
  int infeasible = 0;
  for (int seed = 0; seed < 40; ++seed) {
    SparseModel model = random_inequalities(seed, 10, 22, -0.3);
    fill(model.lower, -kInfinity);
    std::vector<Combination> vectors;
    std::vector<Range> ranges;
    for (const Row& row : model.rows) {
      vectors.push_back(row.terms);
      ranges.push_back({row.lower, row.upper});
    }
    Budget budget(1e8, FactorControl::none());
    auto null_space = find_null_space(vectors, 10, 1e-9, kInfinity, budget);
    ASSERT_TRUE(null_space);
    Found found;
    for (const auto& [i, weight] : find_contradiction(null_space->tableau, ranges, 1e-9, budget)) {
      found.rows[i] = weight > 0 ? kUpper : kLower;
    }
    if (found.rows.empty()) {
      EXPECT_EQ(solve(model.problem()).status, KEEL_SOLVED) << seed;
    } else {
      EXPECT_EQ(status_with_only(model, found), KEEL_INFEASIBLE) << seed;
      ++infeasible;
    }
  }
  EXPECT_GE(infeasible, 5);
  EXPECT_LE(infeasible, 35);
}

TEST(Conflict, TheSearchKeepsToItsBudget) {
  const SparseModel model = ring_of_equations(200, 1);
  std::vector<Combination> vectors;
  for (Row row : model.rows) {
    std::ranges::sort(row.terms, {}, &Weighted::index);
    vectors.insert(vectors.end(), 2, row.terms);
  }
  Budget small(1e4, FactorControl::none());
  EXPECT_FALSE(find_null_space(vectors, 200, 1e-9, 1e3, small));
  const auto partial = find_null_space(vectors, 200, 1e-9, kInfinity, small);
  ASSERT_TRUE(partial);
  EXPECT_EQ(partial->dimension, 200);
  EXPECT_LT(length(partial->tableau.relations()), 200);
}

TEST(Conflict, OfNonlinearConstraintsHoldsToFirstOrder) {
  SparseModel model(4);
  model.track(Vector(4, 1));
  model.rows = {{{{2, 1}, {3, 1}}, 1, 1},
                {{{0, 1}, {1, 1}}, -kInfinity, 1, 1},  // a disc
                {{{0, 1}, {1, 2}}, 9, kInfinity}};
  const Found found = solve_for_conflict(model.problem());
  EXPECT_EQ(found.rows, (Sides{{1, kUpper}, {2, kLower}}));
  EXPECT_EQ(found.irreducible, 0);
  EXPECT_TRUE(contains(found.message, {"To first order", "constraint 1 <= 1, constraint 2 >= 9."}));
  for (const TestProblem& problem : infeasible_problems()) {
    EXPECT_TRUE(contains(solve_for_conflict(problem).message, {"cannot hold"})) << problem.name;
  }
}

TEST(Conflict, IsNamedWhenNoVariableIsFree) {
  SparseModel model(2);
  model.lower = model.upper = {2, 3};
  model.rows = {{{{1, 1}}, 0, 3}, {{{0, 1}}, 0, 1}};
  EXPECT_TRUE(contains(solve_for_conflict(model.problem()).message,
                       {"no variable is free", "constraint 1 <= 1, variable 0 >= 2."}));
}

TEST(Conflict, CrossedBoundsAreTheirOwn) {
  TestProblem problem = hs(71);
  problem.lower[2] = 6;
  const Found found = solve_for_conflict(problem);
  EXPECT_EQ(found.variables, (Sides{{2, kLower + kUpper}}));
  EXPECT_EQ(found.irreducible, 1);
}

TEST(Conflict, IsSoughtOnlyOnRequestAfterASolveThatFactorsNothing) {
  const Found found = solve_for_conflict(named("parallel_planes"), "linear_solver=iterative");
  EXPECT_EQ(found.message.find("cannot hold"), std::string::npos);
  EXPECT_EQ(found.rows.size(), 2U);
}

TEST(Conflict, TheSearchIsCountedAndAStopInItLeavesTheEnding) {
  Harness harness(named("parallel_planes"));
  int calls = 0;
  int stop_at = -1;
  harness.intercept = [&](Call, View, Span) { return ++calls == stop_at ? KEEL_STOP : KEEL_OK; };
  const Result whole = harness.solve();
  EXPECT_EQ(calls, whole["objective_evals"] + whole["gradient_evals"] + whole["constraint_evals"] +
                       whole["jacobian_evals"] + whole["hessian_evals"]);
  stop_at = std::exchange(calls, 0);
  const Result cut = harness.solve();
  EXPECT_EQ(cut.status, KEEL_INFEASIBLE);
  EXPECT_EQ(cut.x, whole.x);
  EXPECT_EQ(calls, stop_at);
}

}  // namespace
}  // namespace keel::test
