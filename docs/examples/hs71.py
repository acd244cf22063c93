"""Problem 71 of Hock and Schittkowski, as in hs71.c, through scipy.optimize.minimize."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, NonlinearConstraint, minimize

import keel

Vector = NDArray[np.float64]


def objective(x: Vector) -> float:
    return float(x[0] * x[3] * x[:3].sum() + x[2])


def gradient(x: Vector) -> list[float]:
    return [x[3] * (x[0] + x[:3].sum()), x[0] * x[3], x[0] * x[3] + 1, x[0] * x[:3].sum()]


result = minimize(
    objective, [1, 5, 5, 1], jac=gradient, method=keel.minimize, bounds=Bounds(1, 5),
    constraints=[NonlinearConstraint(np.prod, 25, np.inf, jac=lambda x: np.prod(x) / x),
                 NonlinearConstraint(lambda x: x @ x, 40, 40, jac=lambda x: 2 * x)])
if not result.success:
    raise SystemExit(result.message)

multipliers = np.concatenate(result.v)
for name, values in ("f", [result.fun]), ("x", result.x), ("y", multipliers), ("z", result.z):
    print(name, "=", *(f"{value:.6f}" for value in values))
