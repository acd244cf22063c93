"""Two pumps feed one pipe, each through a check valve. A valve is open with no loss of head, or
closed with no flow."""

import numpy as np

import keel

solver = keel.Solver(3, 3)
x = solver.variables()
flows, head = x[:2], x[2]
weak = solver.parameter(25)  # the head of the second pump at no flow; the first has 40
total = flows.sum()
solver.set_constraint_expressions([
    head - (40 - flows[0]**2),  # the head that each valve holds back
    head - (weak - flows[1]**2),
    head - 20 - total * abs(total)])  # the pipe
solver.set_variable_bounds([0, 0, -np.inf], np.inf)
solver.set_constraint_bounds(0, [np.inf, np.inf, 0])
solver.set_complementarity(variables=[0, 1], constraints=[0, 1])
solver.set_options(warm_start=True)
for value in (25, 40):
    solver.set_parameter(weak, value)
    if not solver.solve().success:
        raise SystemExit(solver.message())
    print("flows", *(f"{q:.4f}" for q in solver.solution().x[:2]))
