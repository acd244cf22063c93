#include "problems/pde_problems.hpp"

#include <gtest/gtest.h>

#include "krylov/dense_system.hpp"
#include "linalg/krylov/least_norm.hpp"
#include "problems/pde/square_mesh.hpp"

namespace keel::test {
namespace {

std::vector<TestProblem> small_problems() {
  return {burgers(9), inverse_poisson(5), poisson_boltzmann(6)};
}

class AtPoint : public KrylovOperator {
 public:
  AtPoint(const TestProblem& problem, Vector x) : problem_(problem), x_(std::move(x)) {}

  void multiply(View v, Span out) override {
    problem_.jacobian_product(x_.data(), v.data(), out.data());
  }
  void multiply_transposed(View v, Span out) override {
    problem_.jacobian_transposed_product(x_.data(), v.data(), out.data());
  }
  bool preconditioned() const override { return true; }
  void precondition(View v, Span out) override {
    problem_.preconditioner(x_.data(), v.data(), out.data());
  }

 private:
  const TestProblem& problem_;
  Vector x_;
};

// f, c and the gradient of weight * f + y'c.
Vector stack(const TestProblem& p, const Vector& x, double weight, const Vector& y) {
  Vector out(1 + p.m + p.n);
  Vector g(p.n);
  out[0] = p.objective(x.data());
  p.constraints(x.data(), &out[1]);
  p.jacobian_transposed_product(x.data(), y.data(), &out[1 + p.m]);
  p.gradient(x.data(), g.data());
  axpy(weight, g, Span(out).last(p.n));
  return out;
}

TEST(PdeProblems, HaveThePapersSizes) {
  EXPECT_EQ(burgers().n, 1024);
  EXPECT_EQ(burgers().m, 511);
  for (const TestProblem& problem : {inverse_poisson(), poisson_boltzmann()}) {
    EXPECT_EQ(problem.n, 2050);
    EXPECT_EQ(problem.m, 961);
  }
}

TEST(PdeProblems, ProductsAgreeWithDifferencesAndWithTheMatrices) {
  std::mt19937 random(1);
  for (const TestProblem& p : small_problems()) {
    const Vector x = random_vector(p.n, random, 0.5, 2);
    const Vector y = random_vector(p.m, random);
    const Vector v = random_vector(p.n, random);
    Vector products(1 + p.m + p.n);
    Vector g(p.n);
    p.gradient(x.data(), g.data());
    products[0] = dot(g, v);
    p.jacobian_product(x.data(), v.data(), &products[1]);
    p.hessian_product(x.data(), 0.7, y.data(), v.data(), &products[1 + p.m]);

    constexpr double kStep = 1e-5;
    Vector differences(products.size());
    for (const double sign : {-1.0, 1.0}) {
      Vector moved = x;
      axpy(sign * kStep, v, moved);
      axpy(sign / (2 * kStep), stack(p, moved, 0.7, y), differences);
    }
    EXPECT_LT(distance(products, differences), 1e-8) << p.name;

    Vector by_matrices(products.size());
    by_matrices[0] = products[0];
    Vector values(std::max(p.jacobian_pattern.size(), p.hessian_pattern.size()));
    p.jacobian(x.data(), values.data());
    for (Index k = 0; k < p.jacobian_pattern.size(); ++k) {
      by_matrices[1 + p.jacobian_pattern.rows[k]] += values[k] * v[p.jacobian_pattern.columns[k]];
    }
    p.hessian(x.data(), 0.7, y.data(), values.data());
    for (Index k = 0; k < p.hessian_pattern.size(); ++k) {
      const std::int64_t i = p.hessian_pattern.rows[k];
      const std::int64_t j = p.hessian_pattern.columns[k];
      by_matrices[1 + p.m + i] += values[k] * v[j];
      if (i != j) by_matrices[1 + p.m + j] += values[k] * v[i];
    }
    EXPECT_LT(distance(products, by_matrices), 1e-13) << p.name;
  }
}

TEST(PdeProblems, BurgersIsSolvedByMinusTSquared) {
  constexpr Index kCells = 64;
  const TestProblem problem = burgers(kCells);
  Vector x(problem.n);
  for (Index i = 1; i < kCells; ++i) x[i - 1] = -1.0 * i * i / (kCells * kCells);
  Vector c(problem.m);
  problem.constraints(x.data(), c.data());
  EXPECT_LT(norm_inf(c), 2 * std::pow(kCells, -3));
  EXPECT_EQ(problem.objective(x.data()), 0);
}

TEST(PdeProblems, TheSquaresQuadratureIsExactForQuadratics) {
  const SquareMesh mesh(5);
  const Vector u = mesh.interpolate([](double s, double t) { return s + 2 * t; });
  double square = 0;
  double energy = 0;
  mesh.for_each_edge([&](const Edge& e) {
    square += e.weight * e.of(u) * e.of(u);
    energy += e.stiffness * std::pow(u[e.a.id] - u[e.b.id], 2);
  });
  EXPECT_NEAR(square, 8.0 / 3, 1e-14);
  EXPECT_NEAR(energy, 5, 1e-13);
}

KrylovResult least_norm_solve(const TestProblem& problem, double sigma) {
  std::mt19937 random(2);
  AtPoint matrix(problem, random_vector(problem.n, random, 1, 1.001));
  const Reducer reducer;
  GolubKahan process(problem.n, problem.m, reducer);
  Vector p(problem.n);
  Vector q(problem.m);
  const Vector w = random_vector(problem.n, random);
  return lnlq(process, {matrix, 0, w, {}}, {.relative = 1e-8}, sigma, p, q);
}

TEST(PdeProblems, TheExactPreconditionerLeavesNoSingularValueBelowOne) {
  for (const TestProblem& problem : small_problems()) {
    const KrylovResult result = least_norm_solve(problem, 1);
    EXPECT_TRUE(result.converged()) << problem.name;
    EXPECT_LT(result.error_p, 1e-7) << problem.name;
  }
}

TEST(PdeProblems, MultigridCostsAFewIterationsMoreThanExactSolves) {
  for (const auto make : {inverse_poisson, poisson_boltzmann}) {
    for (const Index cells : {16, 64}) {
      const auto iterations = [&](StateSolver solver) {
        return least_norm_solve(make(cells, solver, Matrices::kNo), 0).iterations;
      };
      EXPECT_LE(iterations(StateSolver::kMultigrid), iterations(StateSolver::kExact) + 8) << cells;
    }
  }
}

}  // namespace
}  // namespace keel::test
