#include <gtest/gtest.h>

#include "krylov/dense_system.hpp"
#include "linalg/krylov/least_norm.hpp"
#include "linalg/krylov/least_squares.hpp"
#include "methods/regsqp/iterative_step.hpp"
#include "support/allocations.hpp"

namespace keel::test {
namespace {

using Solve = KrylovResult (*)(GolubKahan&, const KrylovSystem&, const KrylovStop&, Span, Span);

KrylovResult plain_lnlq(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop,
                        Span p, Span q) {
  return lnlq(process, system, stop, 0, p, q);
}

struct Solver {
  const char* name;
  Solve solve;
  bool least_squares;
};

constexpr Solver kSolvers[] = {{"lsqr", lsqr, true},
                               {"lsmr", lsmr, true},
                               {"craig", craig, false},
                               {"lnlq", plain_lnlq, false}};
constexpr KrylovStop kTight{.relative = 1e-13};

struct Case {
  Case(Index m, Index n, unsigned seed)
      : random(seed),
        matrix(m, n, random),
        process(n, m, reducer),
        w(random_vector(n, random)),
        z(random_vector(m, random)),
        p(n, kNaN),
        q(m, kNaN) {}

  void add_weight() { matrix.m_diagonal = random_vector(length(p), random, 0.2, 5); }
  void add_preconditioner() { matrix.p_diagonal = random_vector(length(q), random, 0.2, 5); }
  KrylovSystem system() { return {matrix, delta, w, z}; }
  KrylovResult run(Solve solve, const KrylovStop& stop) {
    return solve(process, system(), stop, p, q);
  }

  std::pair<double, double> errors() {
    const Vector exact = matrix.solve(delta, w, z);
    return {distance(p, exact, matrix.m_diagonal),
            distance(q, View(exact).subspan(p.size()), matrix.p_diagonal)};
  }
  double error() { return errors().first + errors().second; }

  double residual() {
    Vector r(q.size());
    matrix.multiply(p, r);
    axpy(-delta, q, r);
    return distance(r, z, matrix.p_diagonal, -1);
  }

  // Makes the last row of J a copy of the first.
  void repeat_row() {
    for (Index j = 0; j < length(p); ++j) matrix.at(length(q) - 1, j) = matrix.at(0, j);
  }

  std::mt19937 random;
  DenseOperator matrix;
  Reducer reducer;
  GolubKahan process;
  double delta = 0;
  Vector w;
  Vector z;
  Vector p;
  Vector q;
};

class Krylov : public testing::TestWithParam<Solver> {
 protected:
  // A system with every part present.
  static void complete(Case& c) {
    c.add_weight();
    c.add_preconditioner();
    c.delta = 0.01;
  }
};

TEST_P(Krylov, MatchesTheDenseSolutionForEveryKindOfSystem) {
  for (unsigned kind = 0; kind < 32; ++kind) {
    Case c(9, 17, kind);
    if ((kind & 1U) != 0) c.add_weight();
    if ((kind & 2U) != 0) c.add_preconditioner();
    if ((kind & 4U) != 0) c.delta = 0.3;
    if ((kind & 8U) != 0) c.w.clear();
    if ((kind & 16U) != 0 || (GetParam().least_squares && c.delta == 0)) c.z.clear();
    EXPECT_TRUE(c.run(GetParam().solve, kTight).converged()) << kind;
    EXPECT_LT(c.error(), 1e-10) << kind;
  }
}

TEST_P(Krylov, RegularizesByThePreconditionerIfAsked) {
  Case c(9, 17, 13);
  complete(c);
  const KrylovSystem system{c.matrix, 0.5, c.w, c.z, true};
  EXPECT_TRUE(GetParam().solve(c.process, system, kTight, c.p, c.q).converged());
  Vector top(c.w.size());
  Vector bottom(c.z.size());
  c.matrix.multiply_transposed(c.q, top);
  c.matrix.multiply(c.p, bottom);
  for (Index j = 0; j < length(top); ++j) top[j] += c.matrix.m_diagonal[j] * c.p[j];
  for (Index i = 0; i < length(bottom); ++i) bottom[i] -= 0.5 * c.matrix.p_diagonal[i] * c.q[i];
  EXPECT_LT(distance(top, c.w) + distance(bottom, c.z), 1e-10);
}

TEST_P(Krylov, RegularizationCopesWithMoreRowsThanColumns) {
  Case c(15, 6, 1);
  complete(c);
  EXPECT_TRUE(c.run(GetParam().solve, kTight).converged());
  EXPECT_LT(c.error(), 1e-8);
}

TEST_P(Krylov, ReportsTheTrueResidualAtTheIterationLimit) {
  Case c(12, 20, 2);
  complete(c);
  for (int limit = 0; limit < 8; ++limit) {
    const KrylovResult result = c.run(GetParam().solve, {.max_iterations = limit});
    EXPECT_EQ(result.outcome, KrylovOutcome::kIterationLimit);
    EXPECT_EQ(result.iterations, limit);
    EXPECT_NEAR(result.residual, c.residual(), 1e-10);
  }
}

TEST_P(Krylov, SolvesAConsistentSingularSystemWithTheShortestQ) {
  Case c(7, 12, 3);
  c.repeat_row();
  c.z.clear();
  EXPECT_TRUE(c.run(GetParam().solve, kTight).converged());
  EXPECT_LT(c.residual(), 1e-11);
  EXPECT_NEAR(c.q.front(), c.q.back(), 1e-11);
}

TEST_P(Krylov, AnExactPreconditionerNeedsOneIteration) {
  Case c(8, 8, 4);
  c.add_preconditioner();
  c.z.clear();
  fill(c.matrix.values, 0);
  for (Index i = 0; i < 8; ++i) c.matrix.at(i, i) = std::sqrt(c.matrix.p_diagonal[i]);
  EXPECT_EQ(c.run(GetParam().solve, kTight).iterations, 1);
  EXPECT_LT(c.error(), 1e-13);
}

TEST_P(Krylov, AnIndefinitePreconditionerIsABreakdown) {
  Case c(8, 12, 5);
  complete(c);
  for (Index i = 0; i < 4; ++i) c.matrix.p_diagonal[i] *= -1;
  EXPECT_EQ(c.run(GetParam().solve, kTight).outcome, KrylovOutcome::kBreakdown);
  EXPECT_TRUE(all_finite(c.p) && all_finite(c.q));
}

TEST_P(Krylov, SolvesAgainAfterAProductThrows) {
  Case c(8, 12, 6);
  complete(c);
  c.matrix.products_left = 3;
  EXPECT_THROW(c.run(GetParam().solve, kTight), std::bad_exception);
  EXPECT_TRUE(c.run(GetParam().solve, kTight).converged());
  EXPECT_LT(c.error(), 1e-10);
}

TEST_P(Krylov, WithoutConstraintsPIsW) {
  Case c(0, 5, 7);
  EXPECT_TRUE(c.run(GetParam().solve, kTight).converged());
  EXPECT_LT(distance(c.p, c.w), 1e-15);
}

TEST_P(Krylov, TakesTwoReductionsAnIteration) {
  Case c(12, 20, 8);
  complete(c);
  const auto alone = [](double*, std::int64_t, int, void*) { return KEEL_OK; };
  c.reducer = Reducer(0, alone, nullptr);
  c.run(GetParam().solve, {.max_iterations = 7});
  EXPECT_EQ(c.reducer.count(), 2 + 2 * 7);
}

TEST_P(Krylov, AllocatesNothing) {
  Case c(12, 20, 14);
  complete(c);
  const AllocationWatch watch;
  c.run(GetParam().solve, kTight);
  EXPECT_EQ(watch.count(), 0);
}

INSTANTIATE_TEST_SUITE_P(All, Krylov, testing::ValuesIn(kSolvers),
                         [](const auto& info) { return info.param.name; });

TEST(LeastNorm, AnInconsistentSystemDoesNotConverge) {
  for (const Solve solve : {craig, plain_lnlq}) {
    Case c(7, 12, 9);
    c.repeat_row();
    EXPECT_EQ(c.run(solve, kTight).outcome, KrylovOutcome::kBreakdown);
  }
}

TEST(Lsmr, ResidualFallsAndMisfitIsTheObjective) {
  Case c(14, 20, 10);
  c.add_weight();
  c.delta = 0.1;
  Lsmr method(c.process, c.system(), c.q);
  for (int k = 0; k < 10; ++k) {
    const double before = method.residual();
    ASSERT_TRUE(method.step());
    EXPECT_LT(method.residual(), before);

    Vector top(c.w.size());
    Vector bottom(c.z.size());
    c.matrix.multiply_transposed(c.q, top);
    combine(c.z, c.delta, c.q, bottom);
    const double misfit =
        std::hypot(distance(top, c.w, c.matrix.m_diagonal, -1), norm2(bottom) / std::sqrt(c.delta));
    EXPECT_NEAR(method.misfit(), misfit, 1e-11);
  }
}

// (22) and (27) of Arreckx and Orban (2016), from the one test that RegSQP's step makes.
TEST(Lsmr, RegSqpsStoppingRuleMeetsThePapersTerminationTests) {
  for (const double delta : {1.0, 1e-2, 1e-5}) {
    Case c(14, 20, 15);
    c.delta = delta;
    Lsmr method(c.process, c.system(), c.q);
    while (method.residual() > IterativeStep::kForcing * std::sqrt(delta) * method.misfit()) {
      ASSERT_TRUE(method.step());
    }
    c.process.recover(c.system(), c.q, c.p);
    Vector b(c.w.size());
    c.matrix.multiply_transposed(c.z, b);
    combine(c.w, 1 / delta, b, b);
    const double r = c.residual() / std::sqrt(delta);
    const double gamma = 0.9 * delta / (delta + dot(c.matrix.values, c.matrix.values));
    EXPECT_LE(r * r + gamma * dot(b, b), method.misfit() * method.misfit());
    EXPECT_LE(r, 0.2 * norm2(b));
    EXPECT_NEAR(dot(b, c.p) / std::pow(method.misfit(), 2), 1, IterativeStep::kForcing);
  }
}

// With J = [D  C] and P = D^2, no singular value of P^-1/2 J is below 1.
void precondition_by_a_block(Case& c) {
  c.add_preconditioner();
  for (Index i = 0; i < length(c.q); ++i) {
    for (Index j = 0; j < length(c.q); ++j) {
      c.matrix.at(i, j) = i == j ? std::sqrt(c.matrix.p_diagonal[i]) : 0;
    }
  }
}

TEST(Lnlq, ErrorBoundsHoldAndAreNotLoose) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    Case c(20, 35, seed);
    precondition_by_a_block(c);
    c.delta = seed % 2 == 0 ? 0 : 0.1;
    for (int limit = 1; limit < 12; ++limit) {
      const KrylovResult result =
          lnlq(c.process, c.system(), {.max_iterations = limit}, 1, c.p, c.q);
      const auto [error_p, error_q] = c.errors();
      EXPECT_GE(result.error_p, error_p);
      EXPECT_GE(result.error_q, error_q);
      EXPECT_LT(result.error_p, 10 * error_p);
      EXPECT_LT(result.error_q, 10 * error_q);
    }
  }
}

TEST(Lnlq, StopsOnTheRelativeError) {
  Case c(40, 50, 11);
  precondition_by_a_block(c);
  c.w.clear();
  for (const double eta : {1e-2, 1e-4, 1e-8}) {
    EXPECT_TRUE(lnlq(c.process, c.system(), {.relative = eta}, 1, c.p, c.q).converged());
    const auto [error_p, error_q] = c.errors();
    const double size = std::hypot(norm2(c.p), distance(c.q, {}, c.matrix.p_diagonal));
    EXPECT_LE(std::hypot(error_p, error_q), eta * size);
  }
}

TEST(Lnlq, ASigmaThatIsTooLargeLeavesTheResidualTest) {
  Case c(10, 15, 12);
  const KrylovResult result = lnlq(c.process, c.system(), kTight, 2, c.p, c.q);
  EXPECT_TRUE(result.converged());
  EXPECT_EQ(result.error_p, kInfinity);
  EXPECT_LT(c.error(), 1e-10);
}

}  // namespace
}  // namespace keel::test
