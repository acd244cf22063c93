"""The largest box whose corner lies on the unit sphere: a problem that is not convex."""

import keel.ipopt  # noqa: F401

import cvxpy as cp

sides = cp.Variable(3, bounds=[0.1, 1])
problem = cp.Problem(cp.Maximize(cp.sum(cp.log(sides))), [cp.sum_squares(sides) == 1])
# Ipopt itself would refuse this option of Keel's.
problem.solve(solver=cp.IPOPT, nlp=True, print_level=0, **{"keel.method": "auto"})
print(problem.status, sides.value.round(4))
