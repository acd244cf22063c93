// The catalogue of test problems. To write another small one, see jet.hpp.
#pragma once

#include "problems/test_problem.hpp"

namespace keel::test {

using Problems = std::vector<TestProblem>;

// ---- From Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981) ----

Problems hs_equality();  // 6 7 26 27 28 39 40 46 48 61 77 78 79: equations, free variables
Problems hs_general();   // 10 11 12 14 21 35 43 65 71 76 100: with inequalities
Problems hs_box();       // 1 3 4 38 45 110: bounds alone
TestProblem hs(int number);

// ---- Hard cases ----

// Powell's example, where a full Newton step from the circle raises both f and the violation.
TestProblem maratos();

// Each has a solution: dependent_rows, surplus_rows, vanishing_gradient, no_multiplier (HS13),
// complementarity, emptied_row, all_fixed, circle_centre, saddle_start, waechter_biegler.
Problems degenerate_problems();

// parallel_planes, imaginary_circle, distant_discs, row_beyond_box.
Problems infeasible_problems();

// linear_descent, parabola_descent.
Problems unbounded_problems();

// Each has a solution: undefined_step, undefined_start, pole_on_bound, tiny_variable,
// huge_variable, huge_row, narrow_bounds.
Problems awkward_problems();

// Any problem above, by its name: "HS71", "dependent_rows".
TestProblem named(const std::string& name);
Problems all_small_problems();

// ---- Scalable problems, whose evaluations allocate nothing ----

// Steers the Van der Pol oscillator to rest over 5 time units with a force of at most 0.75, by
// Euler steps. The variables are (position, velocity, force) for each step, then the last state:
// n = 3 steps + 2 and m = 2 steps. The first state is fixed by its bounds, at (1, 0).
TestProblem oscillator_control(Index steps);

// Model-predictive control: fixes the first state where the plan x puts the second, plus a
// disturbance of its velocity. Only the bounds change.
void advance_oscillator(TestProblem& problem, View x, double disturbance);

// Tracks a target with the state y of -Laplace(y) + y^3 = u on the unit square (dimension 2) or
// cube (3), with `side` inner grid points along an edge: m = side^dimension and n = 2 m, states
// first. If `bounded`, the control u has bounds, and many are active.
TestProblem pde_control(int dimension, Index side, bool bounded = true);

// ---- Transformations, which keep the objective and carry the solution along ----

TestProblem repeat_row(const TestProblem& problem, Index row);
TestProblem equations_as_pairs(const TestProblem& problem);  // c = b as c >= b and c <= b

// The new variable j is variables[j] * x[j], and the new row i is rows[i] * c[i]. A factor may be
// negative, and an empty vector means ones.
TestProblem rescale(const TestProblem& problem, const Vector& variables, const Vector& rows);

// Multiplies f by a positive factor.
TestProblem times_objective(TestProblem problem, double factor);

// The new variable j is x[j] + origins[j].
TestProblem shift(const TestProblem& problem, const Vector& origins);

// The new variable j is the old variables[j], and the new row i the old rows[i].
TestProblem permute(const TestProblem& problem, const std::vector<Index>& variables,
                    const std::vector<Index>& rows);

}  // namespace keel::test
