// Seeded random problems, against the smooth problems that they stand for. KEEL_PAIR_SEEDS sets how
// many there are.
#include <cstdlib>
#include <numeric>

#include "pairs/support.hpp"

namespace pairs_test {
namespace {

int seeds() {
  const char* const given = std::getenv("KEEL_PAIR_SEEDS");
  return given != nullptr ? std::stoi(given) : 60;
}

Expression affine(std::mt19937& engine, std::span<const Expression> x) {
  Expression sum = draw(engine);
  for (const Expression& term : x) sum += draw(engine) * term;
  return sum;
}

// The least sum, or the least maximum, of |r_i|: as it reads, or as a linear program.
double fit(int seed, bool minimax, bool as_program) {
  std::mt19937 engine(seed);
  const int n = 1 + seed % 4;
  const int count = n + 2 + seed % 23;
  const int bounds = !as_program ? 0 : minimax ? 1 : count;
  Solver solver(n + bounds, as_program ? 2 * count : 0);
  const auto x = solver.variables();
  std::vector<Expression> terms;
  std::vector<Expression> rows;
  for (int i = 0; i < count; ++i) {
    const Expression r = std::pow(10, seed % 5 - 2) * affine(engine, std::span(x).first(n));
    terms.push_back(as_program ? x[n + i % bounds] : abs(r));
    rows.insert(rows.end(), {terms.back() - r, terms.back() + r});
  }
  solver.set_objective_expression(Expression::apply(
      minimax ? KEEL_OP_MAX : KEEL_OP_SUM, std::span(terms).first(as_program ? bounds : count)));
  if (as_program) {
    solver.set_constraint_expressions(rows);
    solver.set_constraint_bounds(Numbers(rows.size()), {});
  }
  EXPECT_TRUE(solves(solver));
  return solver.statistic("objective");
}

TEST(PairProperties, FitsAgreeWithTheirLinearPrograms) {
  for (int seed = 0; seed < seeds(); ++seed) {
    for (const bool minimax : {false, true}) {
      SCOPED_TRACE(seed);
      EXPECT_NEAR(fit(seed, minimax, false) / fit(seed, minimax, true), 1, 1e-7) << minimax;
    }
  }
}

// A convex objective, with 0 <= x_k complementing c_k >= 0. With whole numbers as data, many
// solutions are at corners.
class Program {
 public:
  explicit Program(int seed) : pairs(2 + seed % 4), solver(pairs + 2, pairs) {
    std::mt19937 engine(seed);
    const auto number = [&] {
      return seed % 2 == 0 ? draw(engine) : std::round(1.6 * draw(engine));
    };
    const auto x = solver.variables();
    Expression f = 0;
    std::vector<Expression> rows(pairs);
    for (const Expression& term : x) f += square(term - 2 * number());
    for (Expression& row : rows) {
      row = number() + 0 * x[0];
      for (const Expression& term : x) row += number() * term;
    }
    solver.set_objective_expression(f);
    solver.set_constraint_expressions(rows);
  }

  // Bit k of `branch` closes the constraint of pair k, and else its variable; -1 closes neither.
  void bound(int branch) {
    Numbers lower(pairs + 2, -kNone);
    Numbers upper(pairs + 2, kNone);
    Numbers row_upper(pairs, kNone);
    for (int k = 0; k < pairs; ++k) {
      lower[k] = 0;
      if (branch >= 0) ((branch >> k & 1) != 0 ? row_upper : upper)[k] = 0;
    }
    solver.set_variable_bounds(lower, upper);
    solver.set_constraint_bounds(Numbers(pairs), row_upper);
  }

  int pairs;
  Solver solver;
};

TEST(PairProperties, NoBranchThroughASolutionIsLower) {
  int feasible = 0;
  int global = 0;
  for (int seed = 0; seed < seeds(); ++seed) {
    SCOPED_TRACE(seed);
    Program whole(seed);
    Indices all(whole.pairs);
    std::iota(all.begin(), all.end(), 0);
    whole.bound(-1);
    whole.solver.set_complementarity(all, all);
    const Status status = whole.solver.solve();
    const Numbers x = whole.solver.solution().x;
    const Numbers c = whole.solver.constraint_values();
    const double f = whole.solver.statistic("objective");

    // A branch is convex, so it descends from one of its points unless that is its minimum.
    Program part(seed);
    double least = kNone;
    int through = 0;
    for (int branch = 0; branch < 1 << part.pairs; ++branch) {
      part.bound(branch);
      if (part.solver.solve() > Status::kAcceptable) continue;
      least = std::min(least, part.solver.statistic("objective"));
      const auto holds = [&](int k) {
        return std::abs((branch >> k & 1) != 0 ? c[k] : x[k]) <= 1e-8;
      };
      if (status != Status::kSolved || !std::ranges::all_of(all, holds)) continue;
      ++through;
      EXPECT_NEAR(part.solver.statistic("objective"), f, 1e-7 * (1 + f)) << branch;
    }
    EXPECT_EQ(status, least < kNone ? Status::kSolved : Status::kInfeasible)
        << whole.solver.message();
    EXPECT_EQ(through > 0, status == Status::kSolved);
    feasible += least < kNone ? 1 : 0;
    global += status == Status::kSolved && f <= least + 1e-4 * (1 + least) ? 1 : 0;
  }
  EXPECT_GE(global, 0.9 * feasible);
  EXPECT_GE(feasible, seeds() / 2);
}

}  // namespace
}  // namespace pairs_test
