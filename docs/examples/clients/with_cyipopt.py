"""The point of a disc that is nearest to (3, 4)."""

import keel.ipopt  # noqa: F401 (before cyipopt)

import cyipopt
import numpy as np

target = np.array([3.0, 4.0])
result = cyipopt.minimize_ipopt(
    lambda x: (x - target) @ (x - target), [0.0, 0.0], jac=lambda x: 2 * (x - target),
    constraints={"type": "ineq", "fun": lambda x: 1 - x @ x, "jac": lambda x: -2 * x},
    options={"keel.method": "auto"})  # Ipopt itself would refuse this option of Keel's
print(result.success, result.x.round(4))
