"""Problem 71 of Hock and Schittkowski, as expressions. Keel finds every derivative."""

import numpy as np

import keel

solver = keel.Solver(4, 2)
x = solver.variables()
solver.set_objective_expression(x[0] * x[3] * x[:3].sum() + x[2])
solver.set_constraint_expressions([x.prod(), x @ x])
solver.set_constraint_bounds([25, 40], [np.inf, 40])
solver.set_variable_bounds(1, 5)
solver.set_start([1, 5, 5, 1])
if not solver.solve().success:
    raise SystemExit(solver.message())
print("x =", *(f"{value:.6f}" for value in solver.solution().x))
