// The three problems of section 9 of Estrin, Friedlander, Orban and Saunders (2018), by piecewise
// linear elements, from u = z = 1. The default sizes are the paper's. Evaluations allocate nothing.
//
// With A the Jacobian's square block for the state, each has the preconditioner P = A A'.
#pragma once

#include "problems/test_problem.hpp"

namespace keel::test {

enum class StateSolver {
  kExact,      // as in the paper: no singular value of P^-1/2 J is below 1
  kMultigrid,  // for large meshes; `cells` should be a power of two times a number below 50
};

// Without matrices the problem has products alone, and needs a fraction of the memory.
enum class Matrices { kYes, kNo };

// n = 2 cells and m = cells - 1.
TestProblem burgers(Index cells = 512, Matrices matrices = Matrices::kYes);

// m = (cells - 1)^2 and n = m + (cells + 1)^2, which passes a million at 720 cells.
// Nothing keeps the diffusion of inverse_poisson positive, and past 48 cells it sinks to zero.
TestProblem inverse_poisson(Index cells = 32, StateSolver solver = StateSolver::kExact,
                            Matrices matrices = Matrices::kYes);
TestProblem poisson_boltzmann(Index cells = 32, StateSolver solver = StateSolver::kExact,
                              Matrices matrices = Matrices::kYes);

// Not from the paper: -u'' + u^3 = z by differences, from zero, with rows of size 1 / h^2.
// m = cells - 1 and n = 2 m.
TestProblem semilinear(Index cells, Matrices matrices = Matrices::kYes);

TestProblem with_control_bounds(TestProblem problem, double lower, double upper);

// The factors by which a change of units multiplies each part of a problem.
struct PdeUnits {
  double state = 1;
  double control = 1;
  double rows = 1;
  double objective = 1;
};

// From products alone, with the preconditioner that a user would write in the new units.
TestProblem in_units(const TestProblem& problem, const PdeUnits& units);

}  // namespace keel::test
