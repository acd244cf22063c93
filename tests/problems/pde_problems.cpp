// Makes matrices, products and a preconditioner from a PDE that tells its derivatives by entries.
#include "problems/pde_problems.hpp"

#include <memory>

#include "problems/pde/burgers.hpp"
#include "problems/pde/semilinear.hpp"
#include "problems/pde/square_control.hpp"
#include "problems/pde/state_solver.hpp"

namespace keel::test {
namespace {

// Passes on the entries that do not touch the boundary.
template <class Add>
auto interior(Add add) {
  return [add](Index i, Index j, double value) {
    if (i != kBoundary && j != kBoundary) add(i, j, value);
  };
}

template <class Pde>
void add_products(const std::shared_ptr<Pde>& pde, TestProblem& problem) {
  const Index n = problem.n;
  const Index m = problem.m;
  problem.jacobian_product = [=](const double* x, const double* v, double* out) {
    std::fill_n(out, m, 0);
    pde->jacobian(View(x, n), interior([=](Index i, Index j, double a) { out[i] += a * v[j]; }));
  };
  problem.jacobian_transposed_product = [=](const double* x, const double* v, double* out) {
    std::fill_n(out, n, 0);
    pde->jacobian(View(x, n), interior([=](Index i, Index j, double a) { out[j] += a * v[i]; }));
  };
  problem.hessian_product = [=](const double* x, double weight, const double* y, const double* v,
                                double* out) {
    std::fill_n(out, n, 0);
    pde->hessian(View(x, n), weight, View(y, m), interior([=](Index i, Index j, double a) {
                   out[i] += a * v[j];
                   if (i != j) out[j] += a * v[i];
                 }));
  };
}

template <class Pde>
void add_matrices(const std::shared_ptr<Pde>& pde, TestProblem& problem) {
  const Index n = problem.n;
  const Index m = problem.m;
  pde->jacobian(problem.start,
                interior([&](Index i, Index j, double) { problem.jacobian_pattern.add(i, j); }));
  pde->hessian(problem.start, 1, Vector(m), interior([&](Index i, Index j, double) {
                 problem.hessian_pattern.add(std::max(i, j), std::min(i, j));
               }));
  problem.jacobian = [=](const double* x, double* values) {
    pde->jacobian(View(x, n), interior([&](Index, Index, double a) { *values++ = a; }));
  };
  problem.hessian = [=](const double* x, double weight, const double* y, double* values) {
    pde->hessian(View(x, n), weight, View(y, m),
                 interior([&](Index, Index, double a) { *values++ = a; }));
  };
}

// Sets the solver up once for each x.
template <class Pde, class Solver>
void add_preconditioner(const std::shared_ptr<Pde>& pde, Solver solver, TestProblem& problem) {
  problem.preconditioner = [pde, solver = std::move(solver), at = Vector(problem.n, kNaN),
                            regular = false](const double* x, const double* v,
                                             double* out) mutable {
    if (!std::equal(at.begin(), at.end(), x)) {
      std::copy_n(x, at.size(), at.begin());
      regular = solver.assemble([&](auto add) { pde->jacobian(at, add); });
    }
    const Span result(out, pde->m());
    copy(View(v, result.size()), result);
    solver.solve(result);
    solver.solve_transposed(result);
    if (!regular) fill(result, kNaN);
  };
}

template <class Pde>
TestProblem make(const char* name, Index cells, StateSolver solver, Matrices matrices) {
  const auto pde = std::make_shared<Pde>(cells);
  const Index n = pde->n();
  const Index m = pde->m();
  TestProblem problem(name, n, m);
  fill(problem.start, 1);
  problem.objective = [=](const double* x) { return pde->objective(View(x, n)); };
  problem.gradient = [=](const double* x, double* g) { pde->gradient(View(x, n), Span(g, n)); };
  problem.constraints = [=](const double* x, double* c) {
    pde->constraints(View(x, n), Span(c, m));
  };
  add_products(pde, problem);
  if (matrices == Matrices::kYes) add_matrices(pde, problem);
  if (solver == StateSolver::kExact) {
    add_preconditioner(pde, BandedLu(m, pde->bandwidth()), problem);
  } else {
    add_preconditioner(pde, Multigrid(cells), problem);
  }
  return problem;
}

}  // namespace

TestProblem burgers(Index cells, Matrices matrices) {
  return make<Burgers>("burgers", cells, StateSolver::kExact, matrices);
}

TestProblem semilinear(Index cells, Matrices matrices) {
  TestProblem problem = make<Semilinear>("semilinear", cells, StateSolver::kExact, matrices);
  fill(problem.start, 0);
  return problem;
}

TestProblem inverse_poisson(Index cells, StateSolver solver, Matrices matrices) {
  return make<InversePoisson>("inverse_poisson", cells, solver, matrices);
}

TestProblem poisson_boltzmann(Index cells, StateSolver solver, Matrices matrices) {
  return make<PoissonBoltzmann>("poisson_boltzmann", cells, solver, matrices);
}

TestProblem with_control_bounds(TestProblem problem, double lower, double upper) {
  fill(Span(problem.lower).subspan(problem.m), lower);
  fill(Span(problem.upper).subspan(problem.m), upper);
  return problem;
}

TestProblem in_units(const TestProblem& problem, const PdeUnits& units) {
  const Index n = problem.n;
  const Index m = problem.m;
  const auto times = [=](const double* v, double state, double control, double* out) {
    for (Index j = 0; j < n; ++j) out[j] = v[j] * (j < m ? state : control);
    return out;
  };
  const auto room = std::make_shared<Vector>(2 * n);
  const auto old = [=](const double* v, Index slot) {
    return times(v, 1 / units.state, 1 / units.control, room->data() + slot);
  };
  const auto by_variables = [=](double factor, double* out) {
    times(out, factor / units.state, factor / units.control, out);
  };

  TestProblem result(problem.name + "_in_units", n, m);
  times(problem.lower.data(), units.state, units.control, result.lower.data());
  times(problem.upper.data(), units.state, units.control, result.upper.data());
  times(problem.start.data(), units.state, units.control, result.start.data());
  result.objective = [=, f = problem.objective](const double* x) {
    return units.objective * f(old(x, 0));
  };
  result.gradient = [=, f = problem.gradient](const double* x, double* g) {
    f(old(x, 0), g);
    by_variables(units.objective, g);
  };
  result.constraints = [=, f = problem.constraints](const double* x, double* c) {
    f(old(x, 0), c);
    scale(units.rows, Span(c, m));
  };
  result.jacobian_product = [=, f = problem.jacobian_product](const double* x, const double* v,
                                                              double* out) {
    f(old(x, 0), old(v, n), out);
    scale(units.rows, Span(out, m));
  };
  result.jacobian_transposed_product = [=, f = problem.jacobian_transposed_product](
                                           const double* x, const double* v, double* out) {
    f(old(x, 0), v, out);
    by_variables(units.rows, out);
  };
  result.hessian_product = [=, f = problem.hessian_product](const double* x, double weight,
                                                            const double* y, const double* v,
                                                            double* out) {
    f(old(x, 0), weight * units.objective / units.rows, y, old(v, n), out);
    by_variables(units.rows, out);
  };
  result.preconditioner = [=, f = problem.preconditioner](const double* x, const double* v,
                                                          double* out) {
    f(old(x, 0), v, out);
    scale(std::pow(units.state / units.rows, 2), Span(out, m));
  };
  return result;
}

}  // namespace keel::test
